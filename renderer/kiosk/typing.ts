// What has been typed, on the screen, on a keyboard or by a scanner. Keys are heard wherever the
// focus is, so a scanner needs no field and no click.
import { useEffect, useState } from 'preact/hooks';

export const CODE_LENGTH = 16;
/** A scanner never pauses this long, so what comes after a pause may be a whole code by itself. */
const PAUSE_MS = 500;
const ABANDONED_MS = 10_000;
const MOST_KEPT = 100;

let typed = '';
let burst = '';
let lastKeyAt = 0;
let abandon: ReturnType<typeof setTimeout> | undefined;
/** The keypad on screen, if any, which gets what is typed in place of a sign-in. */
let keypad: ((text: string) => void) | undefined;
const watchers = new Set<(text: string) => void>();

export function symbolsOf(text: string): string {
  return text.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '');
}

export function setTyped(text: string): void {
  typed = text.slice(-MOST_KEPT);
  clearTimeout(abandon);
  if (typed && !keypad) abandon = setTimeout(setTyped, ABANDONED_MS, '');
  for (const watcher of watchers) watcher(typed);
}

export function useTyped(): string {
  const [text, setText] = useState(typed);
  useEffect(() => {
    watchers.add(setText);
    setText(typed);
    return () => void watchers.delete(setText);
  }, []);
  return text;
}

/** While its component is shown, Enter hands what was typed to `submit`. Nothing outlasts it. */
export function useKeypad(submit: (text: string) => void): void {
  useEffect(() => {
    keypad = submit;
  });
  useEffect(() => {
    setTyped('');
    return () => {
      keypad = undefined;
      setTyped('');
    };
  }, []);
}

/** Under a Cyrillic or Greek layout, a scanner's letters are those on the same keys in Latin. */
function characterOf({ key, code }: KeyboardEvent): string {
  return /^Key.$/.test(code) && /[^\p{Script=Latin}\P{L}]/u.test(key) ? code.slice(3) : key;
}

/** Calls `signIn` for each code that ends in Enter, or in Tab as some scanners have it. */
export function hearKeys(signIn: (code: string) => void): void {
  const hear = (event: KeyboardEvent): void => {
    const { key, timeStamp } = event;
    if (event.ctrlKey || event.metaKey) return;
    if (timeStamp - lastKeyAt > ABANDONED_MS) burst = '';
    const scanned = symbolsOf(burst).length >= CODE_LENGTH;
    if (key === 'Enter' || (key === 'Tab' && scanned)) {
      // With nothing typed, or on a key of the keypad, it is meant for the button in focus.
      const onKey = event.target instanceof Element && event.target.matches('.key:focus-visible');
      if (!scanned && (!typed || (onKey && !burst))) return;
      if (scanned) signIn(burst);
      else (keypad ?? signIn)(typed);
      if (scanned || !keypad) setTyped('');
      burst = '';
    } else if (key === 'Backspace') {
      setTyped(typed.replace(/.[\s-]*$/u, ''));
      burst = '';
    } else if (key.length === 1 && (key !== ' ' || burst)) {
      if (timeStamp - lastKeyAt > PAUSE_MS) burst = '';
      lastKeyAt = timeStamp;
      burst = (burst + characterOf(event)).slice(-MOST_KEPT);
      setTyped(typed + characterOf(event));
    } else {
      return;
    }
    event.preventDefault();
  };
  window.addEventListener('keydown', hear, { capture: true });
}
