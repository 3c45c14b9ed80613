// Finds the row that a manager's cell refers to, by whatever the export uses for that.
import { cellText, headingKey, nameIn } from '../headings.js';
import { personId } from '../identifiers.js';
import { TextSet, withRoom } from '../text-list.js';
import type { RosterLayout } from './layout.js';

/** Someone who has a row, but is not imported. */
export const LEFT_OUT = 2 ** 32 - 1;
/** A value that several people have. */
export const SEVERAL = 2 ** 32 - 2;

/** BambooHR numbers people twice, and the two sets of numbers overlap. */
const JOINS: Record<string, string> = { supervisorid: 'employeenumber', supervisoreid: 'id' };

/** Case is ignored, and so are the zeros that programs put before a number or after its point. */
function keyOf(text: string): string {
  return personId(text)
    .toLowerCase()
    .replace(/^0*(\d{1,40})(?:\.0+)?$/, '$1');
}

/** "Lovelace, Ada" is "Ada Lovelace". */
function nameKey(name: string): string {
  return name.toLowerCase().replace(/^([^,]+), ?([^,]+)$/, '$2 $1');
}

/** The people who have each value of one column. */
class Index {
  readonly #values = new TextSet();
  #people: Uint32Array = new Uint32Array(64);

  constructor(
    readonly heading: string,
    readonly read: (cells: string[]) => string,
    readonly normalise: (text: string) => string,
  ) {}

  add(cells: string[], person: number): void {
    const text = this.read(cells);
    if (text === '') return;
    const known = this.#values.length;
    const at = this.#values.push(this.normalise(text));
    this.#people = withRoom(this.#people, at + 1);
    const earlier = this.#people[at];
    if (at >= known || earlier === LEFT_OUT) this.#people[at] = person;
    else if (earlier !== person && person !== LEFT_OUT) this.#people[at] = SEVERAL;
  }

  find(text: string): number | undefined {
    return this.#people[this.#values.indexOf(this.normalise(text))];
  }
}

export class Directory {
  readonly #indexes: Index[];

  constructor({ header, columns }: RosterLayout) {
    this.#indexes = [...new Set([...columns.email, ...columns.id])].map(
      (column) =>
        new Index(headingKey(header[column] ?? ''), (cells) => cellText(cells, column), keyOf),
    );
    this.#indexes.push(new Index('name', (cells) => nameIn(cells, columns), nameKey));
  }

  add(cells: string[], person: number): void {
    for (const index of this.#indexes) index.add(cells, person);
  }

  /** A search for the values of one column of managers, in the column that has most of `sample`. */
  finder(heading: string, sample: string[]): (text: string) => number | undefined {
    const joined = JOINS[headingKey(heading)];
    const score = (index: Index): number =>
      index.heading === joined
        ? sample.length + 1
        : sample.filter((text) => index.find(text) !== undefined).length;
    const scored = this.#indexes.map((index) => ({ index, score: score(index) }));
    const ranked = scored.sort((one, other) => other.score - one.score).map(({ index }) => index);
    return (text) => {
      // A number that is not in its own column means someone else in any other.
      for (const index of /^[\d.]+$/.test(text) ? ranked.slice(0, 1) : ranked) {
        const person = index.find(text);
        if (person !== undefined) return person;
      }
      return undefined;
    };
  }
}
