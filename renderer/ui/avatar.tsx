import { UserRound } from 'lucide';
import type { JSX } from 'preact';
import { Icon } from './icon.js';

/** The first letters of a name's first and last words. */
export function initialsOf(name: string): string {
  const letters = name.split(/[\s._@-]+/).flatMap((word) => word.match(/[\p{L}\p{N}]/u) ?? []);
  return (letters.length > 2 ? [letters[0], letters.at(-1)] : letters).join('').toUpperCase();
}

/** The class that sets `--tone` and `--tone-soft` to a length's colours. */
export function toneOf(length: number | null): string {
  return length === null ? 'tone-none' : `tone-${Math.min(length, 4)}`;
}

/** Initials, or a blank figure for someone who is not named. */
export function Avatar(props: { name: string | null; length: number | null }): JSX.Element {
  return (
    <span class={`avatar ${toneOf(props.length)}`} aria-hidden="true">
      {initialsOf(props.name ?? '') || <Icon of={UserRound} />}
    </span>
  );
}
