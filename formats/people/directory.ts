// Finds the row that a manager's cell refers to, by whatever the export uses for that.
import { cellText, headingKey, nameIn } from '../headings.js';
import { cnOf, personId } from '../identifiers.js';
import { nameKey } from '../names.js';
import { TextSet, withRoom } from '../text-list.js';
import type { RosterLayout } from './layout.js';

/** Someone who has a row, but is not imported. */
export const LEFT_OUT = 2 ** 32 - 1;

/** BambooHR numbers people twice, and the two sets of numbers overlap. */
const JOINS: Record<string, string> = { supervisorid: 'employeenumber', supervisoreid: 'id' };

/** Case is ignored, and so is how a program writes a number: `0501`, `501.0`, `5.01E+02`, `５０１`. */
export function idKey(text: string): string {
  const id = personId(text).toLowerCase();
  return (
    /^\d\.\d+e\+0?[0-5]$|^[０-９]+$/.test(id) ? String(Number(id.normalize('NFKC'))) : id
  ).replace(/^0*(\d{1,40})(?:\.0+)?$/, '$1');
}

/** What is in the brackets of "Ada King (1001)", and what is before them. */
export function partsOf(text: string): string[] {
  const [, name, code] = /^([^()]+) \(([^()]+)\)$/.exec(text) ?? [];
  return name && code ? [code, name] : [];
}

/** The people who have each value of one column. */
class Index {
  readonly #values = new TextSet();
  #people: Uint32Array = new Uint32Array(64);
  /** Those after the first, by the value's number. */
  readonly #more = new Map<number, Set<number>>();

  constructor(
    readonly heading: string,
    readonly isName: boolean,
    private readonly read: (cells: string[]) => string,
  ) {}

  /** The forms of a value, the most exact first: `1` and `0001` may be two people. */
  #keysOf(text: string): string[] {
    if (this.isName)
      return [`=${text.toLowerCase()}`, nameKey(text)].slice(/[^ -~]/.test(text) ? 0 : 1);
    return /^[\d.]+$/.test(text) ? [`=${text}`, idKey(text)] : [idKey(text)];
  }

  add(cells: string[], person: number): void {
    const text = this.read(cells);
    if (text === '') return;
    for (const key of this.#keysOf(text)) {
      const known = this.#values.length;
      const at = this.#values.push(key);
      this.#people = withRoom(this.#people, at + 1);
      const earlier = this.#people[at];
      if (at >= known || earlier === LEFT_OUT) this.#people[at] = person;
      else if (earlier !== person && person !== LEFT_OUT) {
        this.#more.set(at, (this.#more.get(at) ?? new Set<number>()).add(person));
      }
    }
  }

  find(text: string): Found | undefined {
    const at = this.#keysOf(text)
      .map((key) => this.#values.indexOf(key))
      .find((one) => one >= 0);
    if (at === undefined) return undefined;
    return { people: [this.#people[at]!, ...(this.#more.get(at) ?? [])], byName: this.isName };
  }
}

export interface Found {
  /** Several if they are namesakes, or share a post. */
  people: number[];
  byName: boolean;
}

export class Directory {
  readonly #indexes: Index[];

  constructor({ header, columns }: RosterLayout) {
    const of = (column: number, isName: boolean): Index =>
      new Index(headingKey(header[column] ?? ''), isName, (cells) => cellText(cells, column));
    this.#indexes = [
      ...[...new Set([...columns.email, ...columns.id])].map((column) => of(column, false)),
      new Index('name', true, (cells) => nameIn(cells, columns)),
      ...columns.name.slice(1).map((column) => of(column, true)),
    ];
  }

  add(cells: string[], person: number): void {
    for (const index of this.#indexes) index.add(cells, person);
  }

  /** A search for the values of one column of managers, in the column that has most of `sample`. */
  finder(heading: string, sample: string[]): (text: string) => Found | undefined {
    const joined = JOINS[headingKey(heading)];
    // Where rows have distinguished names, one that is not among them is somebody else's.
    const hasDns = sample.some((text) => cnOf(text) && this.#indexes.some((one) => one.find(text)));
    const wanted = (text: string): string => (hasDns ? text : (cnOf(text) ?? text));
    const score = (index: Index): number =>
      index.heading === joined
        ? sample.length + 1
        : sample.filter((text) => index.find(wanted(text)) ?? index.find(partsOf(text)[0] ?? ''))
            .length;
    const scored = this.#indexes.map((index) => ({ index, score: score(index) }));
    const ranked = scored.sort((one, other) => other.score - one.score).map(({ index }) => index);
    const find = (text: string): Found | undefined => {
      // A number that is not in its own column means someone else in any other.
      for (const index of /^[\d.]+$/.test(text) ? ranked.slice(0, 1) : ranked) {
        const found = index.find(wanted(text));
        if (found) return found;
      }
      return undefined;
    };
    return (text) => find(text) ?? partsOf(text).map(find).find(Boolean);
  }
}
