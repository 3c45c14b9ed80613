// What has been typed, on the screen, on a keyboard or by a scanner. Keys are heard wherever the
// focus is, so a scanner needs no field and no click.
import { useEffect, useState } from 'preact/hooks';
import { printedCodesIn } from '../../protocol/badge-code.js';

export const CODE_LENGTH = 16;
/** A scanner never pauses this long, so what comes after a pause may be a whole code by itself. */
const PAUSE_MS = 500;
/** An Enter or a Tab this soon after a code is the scanner's too, and presses nothing. */
const SUFFIX_MS = 150;
const ABANDONED_MS = 10_000;
const MOST_KEPT = 100;

let typed = '';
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

/** Under a Cyrillic or Greek layout, the letters meant are those on the same keys in Latin. */
function characterOf({ key, code }: KeyboardEvent): string {
  if (key === 'Dead') return '';
  return /^Key.$/.test(code) && /[^\p{Script=Latin}\P{L}]/u.test(key) ? code.slice(3) : key;
}

const US_SIGNS: Record<string, string> = { Minus: '-', NumpadSubtract: '-', BracketRight: ']' };

/** What the same key gives on a US keyboard, which a scanner takes itself for unless told otherwise. */
function usCharacterOf({ code, shiftKey }: KeyboardEvent): string {
  if (/^Key.$/.test(code)) return code.slice(3);
  return (!shiftKey && (/^(?:Digit|Numpad)(\d)$/.exec(code)?.[1] ?? US_SIGNS[code])) || ' ';
}

/**
 * Calls `signIn` for each code that ends in Enter or Tab, and for one with its dashes that just ends.
 * `keys` is what it would have been under the US layout.
 */
export function hearKeys(signIn: (scan: { code: string; keys?: string }) => void): void {
  /** The keys since the last pause. */
  let burst: KeyboardEvent[] = [];
  let endedAt = Number.NEGATIVE_INFINITY;
  let silence: ReturnType<typeof setTimeout> | undefined;
  const read = (): [string, string] => [
    burst.map(characterOf).join(''),
    burst.map(usCharacterOf).join(''),
  ];
  const endScan = (): void => {
    const [code, keys] = read();
    signIn({ code, keys });
    setTyped('');
    burst = [];
  };

  const hear = (event: KeyboardEvent): void => {
    const { key, timeStamp } = event;
    if (event.ctrlKey || event.metaKey) return;
    const pause = timeStamp - (burst.at(-1)?.timeStamp ?? 0);
    if (pause > ABANDONED_MS) burst = [];
    if (key === 'Enter' || key === 'Tab') {
      // With nothing typed, or on a key of the keypad, it is meant for the button in focus.
      const onKey = event.target instanceof Element && event.target.matches('.key:focus-visible');
      if (read().some((text) => symbolsOf(text).length >= CODE_LENGTH)) {
        endScan();
        endedAt = timeStamp;
      } else if (timeStamp - endedAt < SUFFIX_MS) {
        setTyped('');
      } else if (key === 'Enter' && typed && (burst.length > 0 || !onKey)) {
        if (keypad) keypad(typed);
        else signIn({ code: typed });
        if (!keypad) setTyped('');
      } else {
        return;
      }
      burst = [];
    } else if (key === 'Backspace') {
      setTyped(typed.replace(/.[\s-]*$/u, ''));
      burst = [];
    } else if (key === 'Dead' || (key.length === 1 && (key !== ' ' || burst.length > 0))) {
      burst = pause > PAUSE_MS ? [event] : [...burst.slice(-MOST_KEPT), event];
      setTyped(typed + characterOf(event));
      clearTimeout(silence);
      silence = setTimeout(() => read().flatMap(printedCodesIn).length > 0 && endScan(), PAUSE_MS);
    } else {
      return;
    }
    event.preventDefault();
  };
  window.addEventListener('keydown', hear, { capture: true });
}
