// Someone nearby, and the words that every screen and notification uses for them.

export interface Person {
  id: string;
  /** `null` unless they show it to me. */
  name: string | null;
  alias: string;
  /** 0 is my other device, and `null` is no path found. */
  length: number | null;
  common: string[];
  via: number;
  /** Set when a kiosk answers for them. `at` is in milliseconds since 1970. */
  checkedIn: { kiosk: string; at: number } | null;
}

const DIRECTION_CONTROLS = /[\u202a-\u202e\u2066-\u2069]|[^\P{Cc}\n\t]/gu;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc]/;

/** Other people's text without the controls that could reverse it or its neighbours. */
export function plain(text: string): string {
  return text.replace(DIRECTION_CONTROLS, '');
}

/** The first `most` characters of `text`, ending in an ellipsis if there were more. */
export function shortened(text: string, most: number): string {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

/** Someone's name or title, ready to stand inside a sentence of ours. */
export function inline(text: string): string {
  const short = shortened(plain(text), 60);
  return RIGHT_TO_LEFT.test(short) ? `\u2068${short}\u2069` : short;
}

export function nameOf(person: Pick<Person, 'name' | 'alias'>): string {
  return plain(person.name ?? '').trim() || plain(person.alias);
}

/** "1 tie", "2,000 ties". */
export function counted(count: number, one: string, many = `${one}s`): string {
  // The first use of a locale holds a phone's page for tens of milliseconds.
  return `${count < 1000 ? count : count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** "Ada", "Ada and Grace", "Ada, Grace and 3 others". */
export function listed(names: string[], shown = 2): string {
  const parts = names.length > shown + 1 ? names.slice(0, shown) : names;
  const words = parts.map(inline);
  if (parts.length < names.length) words.push(counted(names.length - shown, 'other'));
  const last = words.pop() ?? '';
  return words.length > 0 ? `${words.join(', ')} and ${last}` : last;
}

/** From 4 on, a shorter path may run through people whose ties nobody knows: hence "within". */
export function distanceOf(length: number | null): string {
  if (length === null) return 'No path found';
  if (length === 0) return 'Your other device';
  if (length === 1) return 'A direct tie';
  return length < 4 ? `${length} steps away` : `Within ${length} steps`;
}

/** "3", or "5–8". */
export function spanOf(from: number, to: number): string {
  return from === to ? String(to) : `${from}–${to}`;
}

/** The one sentence that says how someone is tied to me. */
export function sentenceOf({
  length,
  common,
  via,
}: Pick<Person, 'length' | 'common' | 'via'>): string {
  const distance = distanceOf(length);
  if (!length || via === 0) return distance;
  if (length === 1) return `${distance}, with ${counted(via, 'tie')} in common`;
  if (length === 2 && common.length > 0) return `You both know ${listed(common)}`;
  // `via` counts those halfway along, each of whom lies on one path or more.
  return via > 1 ? `${distance}, in at least ${counted(via, 'way')}` : distance;
}

const alphabet = new Intl.Collator();

/** Nearest first, then the stronger tie, then by name. */
export function byCloseness(a: Person, b: Person): number {
  const far = Number.MAX_SAFE_INTEGER;
  return (
    (a.length ?? far) - (b.length ?? far) ||
    b.via - a.via ||
    alphabet.compare(nameOf(a), nameOf(b)) ||
    a.id.localeCompare(b.id)
  );
}
