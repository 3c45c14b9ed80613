import { SoPaLError } from '../protocol/errors.js';

const EXAMPLES = 5;

/** The rows, or cards, of a file that gave nothing for one reason. */
export interface Skipped {
  reason: string;
  count: number;
  /** The first few of them, counted from 1. Empty where single rows are not tracked. */
  rows: number[];
}

/** What a reader has to tell besides its result, so that nothing is dropped or guessed silently. */
export class Findings {
  readonly #skipped = new Map<string, Skipped>();
  readonly #notes = new Map<string, { first: string[]; count: number }>();

  skip(reason: string, row: number): void {
    const { rows } = this.skipMany(reason, 1);
    if (rows.length < EXAMPLES) rows.push(row);
  }

  skipMany(reason: string, count: number): Skipped {
    const entry = this.#skipped.get(reason) ?? { reason, count: 0, rows: [] };
    this.#skipped.set(reason, entry);
    entry.count += count;
    return entry;
  }

  /** Notes of one `topic`, a plural phrase, are given in full a few times and then counted. */
  note(text: string, topic = text): void {
    const entry = this.#notes.get(topic) ?? { first: [], count: 0 };
    this.#notes.set(topic, entry);
    if (entry.first.includes(text)) return;
    if (++entry.count <= EXAMPLES) entry.first.push(text);
  }

  get skipped(): Skipped[] {
    return [...this.#skipped.values()].filter(({ count }) => count > 0);
  }

  get notes(): string[] {
    return [...this.#notes].flatMap(([topic, { first, count }]) =>
      count > EXAMPLES ? [...first, `${count} ${topic} in all`] : first,
    );
  }
}

/** One line for a person: "3 skipped: not attending (rows 4, 9, 12)". */
export function describeSkipped({ reason, count, rows }: Skipped, unit = 'row'): string {
  const list = [...rows, ...(count > rows.length ? ['…'] : [])].join(', ');
  const where = rows.length > 0 ? ` (${unit}${count > 1 ? 's' : ''} ${list})` : '';
  return `${count} skipped: ${reason}${where}`;
}

/** A value from a file, made safe and short for a one-line message. */
export function quote(value: string): string {
  const plain = value.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');
  return `"${plain.length > 60 ? `${plain.slice(0, 59)}…` : plain}"`;
}

export function badRow(row: number, problem: string): SoPaLError {
  return new SoPaLError('bad-row', `row ${row} ${problem}`);
}

/** "1 tie", "1,200 ties" or "3 people". */
export function counted(count: number, unit: string): string {
  const units = unit === 'person' ? 'people' : `${unit}s`;
  return `${count.toLocaleString('en')} ${count === 1 ? unit : units}`;
}
