import type { Graph } from '../graph/graph.js';
import type { Pace } from './pace.js';

const PAIRS_PER_STEP = 16;

/** What the server is taken to know of a graph. */
export interface Knowledge {
  isMember: Uint8Array;
  /** It knows the ties with a member at one end if it makes ersatz people, or else at both. */
  ersatz: boolean;
}

/** One end of a search: whom it has reached, in order, of whom those from `from` on are new. */
interface End {
  people: Int32Array;
  from: number;
  count: number;
  /** The ties to look at in going one step further. */
  cost: number;
  mark: number;
}

/** Tells whether two members would find each other, by a search from both ends. */
export class KnownPaths {
  readonly #graph: Graph;
  readonly #degrees: Int32Array;
  /** Which end of which search last reached each person, so nothing needs clearing. */
  readonly #marks: Uint32Array;
  readonly #ends: [End, End];
  #lastMark = 0;

  constructor(graph: Graph, size: number) {
    const end = (): End => ({ people: new Int32Array(size), from: 0, count: 0, cost: 0, mark: 0 });
    this.#graph = graph;
    this.#degrees = new Int32Array(size).map((_, person) => graph.neighbours(person).length);
    this.#marks = new Uint32Array(size);
    this.#ends = [end(), end()];
  }

  /** Whether known ties lead from member `a` to another, `b`, in at most `length` steps. */
  joins(a: number, b: number, length: number, knowledge: Knowledge): boolean {
    const [one, other] = this.#ends;
    if (this.#lastMark > 2 ** 30) {
      this.#marks.fill(0);
      this.#lastMark = 0;
    }
    this.#begin(one, a);
    this.#begin(other, b);
    for (let left = length; left > 0 && one.cost > 0 && other.cost > 0; left--) {
      const cheaper = one.cost <= other.cost ? one : other;
      const goal = (cheaper === one ? other : one).mark;
      if (this.#step(cheaper, goal, knowledge, left === 1)) return true;
    }
    return false;
  }

  /** The percentage of flat `pairs` that {@link joins}, or `null` if there are none. */
  async share(
    pairs: Int32Array,
    length: number,
    knowledge: Knowledge,
    pace: Pace,
  ): Promise<number | null> {
    let found = 0;
    for (let i = 0; i < pairs.length; i += 2) {
      if (this.joins(pairs[i]!, pairs[i + 1]!, length, knowledge)) found++;
      if (i % (2 * PAIRS_PER_STEP) === 0 && pace.due) await pace.rest();
    }
    return pairs.length === 0 ? null : (200 * found) / pairs.length;
  }

  #begin(end: End, person: number): void {
    end.people[0] = person;
    end.from = 0;
    end.count = 1;
    end.cost = this.#degrees[person]!;
    end.mark = ++this.#lastMark;
    this.#marks[person] = end.mark;
  }

  /** Goes one step further. Returns whether that met someone marked `goal`. */
  #step(end: End, goal: number, { isMember, ersatz }: Knowledge, last: boolean): boolean {
    const marks = this.#marks;
    const { people, from, count: to, mark } = end;
    let count = to;
    let cost = 0;
    for (let i = from; i < to; i++) {
      const row = this.#graph.neighbours(people[i]!);
      const anyone = ersatz && isMember[people[i]!] === 1;
      for (let j = 0; j < row.length; j++) {
        const person = row[j]!;
        const found = marks[person]!;
        if (found === goal && (anyone || isMember[person] === 1)) return true;
        if (last || found === mark || !(anyone || isMember[person] === 1)) continue;
        marks[person] = mark;
        people[count++] = person;
        cost += this.#degrees[person]!;
      }
    }
    end.from = to;
    end.count = count;
    end.cost = cost;
    return false;
  }
}
