/** People by distance from a start: those within d are `people.subarray(0, ends[d])`. */
export interface Layers {
  people: Int32Array;
  ends: number[];
}

const NOBODY = new Int32Array(0);
const ROWS_PER_STEP = 65_536;

/** Rows come in order already if the ties did, so each is checked first. */
function sortRows(starts: Int32Array, targets: Int32Array): void {
  for (let row = 1; row < starts.length; row++) {
    const end = starts[row]!;
    let at = starts[row - 1]! + 1;
    while (at < end && targets[at - 1]! < targets[at]!) at++;
    if (at < end) targets.subarray(starts[row - 1], end).sort();
  }
}

/**
 * An undirected graph over person numbers, as sorted rows in one typed array. A changed tie
 * replaces the rows of its two ends and leaves the rest alone.
 */
export class Graph {
  readonly #starts: Int32Array;
  readonly #targets: Int32Array;
  readonly #changedRows = new Map<number, Int32Array>();
  #ends: number;
  /** Scratch for `layers`: who has been reached, all zero between calls, and in which order. */
  #reached: Uint8Array;
  #queue = new Int32Array(1024);

  private constructor(starts: Int32Array, targets: Int32Array) {
    this.#starts = starts;
    this.#targets = targets;
    this.#ends = targets.length;
    this.#reached = new Uint8Array(starts.length - 1);
  }

  /** @param chunks Flat pairs of numbers below `size`, with each tie once, in either direction. */
  static fromPairs(size: number, chunks: ArrayLike<number>[]): Graph {
    const steps = Graph.build(size, () => chunks);
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
  }

  /** As `fromPairs`, in short steps. It goes through the chunks twice. */
  static *build(size: number, chunks: () => Iterable<ArrayLike<number>>): Generator<void, Graph> {
    // Counts go two places up. Summed, each row's start is then one place up, and filling the row
    // moves that to its end, which is where the next row starts.
    const starts = new Int32Array(size + 2);
    for (const pairs of chunks()) {
      for (let i = 0; i < pairs.length; i++) starts[pairs[i]! + 2]!++;
      yield;
    }
    for (let at = 2; at < starts.length; at++) starts[at]! += starts[at - 1]!;
    const targets = new Int32Array(starts[size + 1]!);
    for (const pairs of chunks()) {
      for (let i = 0; i < pairs.length; i++) targets[starts[pairs[i]! + 1]!++] = pairs[i ^ 1]!;
      yield;
    }
    for (let from = 0; from < size; from += ROWS_PER_STEP) {
      sortRows(starts.subarray(from, Math.min(from + ROWS_PER_STEP, size) + 1), targets);
      yield;
    }
    return new Graph(starts.subarray(0, size + 1), targets);
  }

  get tieCount(): number {
    return this.#ends / 2;
  }

  /** In ascending order. The caller must not change the array. */
  neighbours(person: number): Int32Array {
    const changed = this.#changedRows.size > 0 && this.#changedRows.get(person);
    if (changed) return changed;
    if (person >= this.#starts.length - 1) return NOBODY;
    return this.#targets.subarray(this.#starts[person], this.#starts[person + 1]);
  }

  setTie(a: number, b: number, present: boolean): void {
    this.#makeRoom(Math.max(a, b));
    for (const [person, other] of [
      [a, b],
      [b, a],
    ] as const) {
      const row = this.neighbours(person);
      const after = row.findIndex((neighbour) => neighbour >= other);
      const at = after === -1 ? row.length : after;
      if ((row[at] === other) === present) continue;
      const changed = new Int32Array(row.length + (present ? 1 : -1)).fill(other);
      changed.set(row.subarray(0, at));
      changed.set(row.subarray(present ? at : at + 1), present ? at + 1 : at);
      this.#changedRows.set(person, changed);
      this.#ends += changed.length - row.length;
    }
  }

  /** Everyone within `depth` of `start`, or `undefined` if they are more than `limit`. */
  layers(start: number, depth: number, limit = Number.POSITIVE_INFINITY): Layers | undefined {
    return this.layersAround([start], depth, limit);
  }

  /** As `layers`, from the nearest of several. At an endless depth, they end with an empty layer. */
  layersAround(starts: number[], depth: number, limit: number): Layers | undefined {
    for (const start of starts) this.#makeRoom(start);
    if (starts.length > this.#queue.length) this.#queue = new Int32Array(starts.length);
    const reached = this.#reached;
    let queue = this.#queue;
    let count = starts.length;
    queue.set(starts);
    for (const start of starts) reached[start] = 1;
    const ends = [count];
    for (let head = 0; ends.length <= depth; ends.push(count)) {
      if (head === count && depth === Number.POSITIVE_INFINITY) break;
      for (const end = count; head < end && count <= limit; head++) {
        const row = this.neighbours(queue[head]!);
        if (count + row.length > queue.length) {
          this.#queue = new Int32Array(2 * (count + row.length));
          this.#queue.set(queue);
          queue = this.#queue;
        }
        for (let i = 0; i < row.length; i++) {
          const person = row[i]!;
          queue[count] = person;
          count += reached[person]! ^ 1;
          reached[person] = 1;
        }
      }
    }
    for (let i = 0; i < count; i++) reached[queue[i]!] = 0;
    return count > limit ? undefined : { people: queue.slice(0, count), ends };
  }

  #makeRoom(person: number): void {
    if (person >= this.#reached.length) this.#reached = new Uint8Array(person + 1024);
  }
}
