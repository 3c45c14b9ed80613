/** People by distance from a start: those within d are `people.subarray(0, ends[d])`. */
export interface Layers {
  people: Int32Array;
  ends: number[];
}

const NOBODY = new Int32Array(0);

/**
 * An undirected graph over person numbers, as sorted rows in one typed array. A changed tie
 * replaces the rows of its two ends and leaves the rest alone.
 */
export class Graph {
  readonly #starts: Int32Array;
  readonly #targets: Int32Array;
  readonly #changedRows = new Map<number, Int32Array>();
  /** Scratch for `layers`: who has been reached, all zero between calls, and in which order. */
  #reached: Uint8Array;
  #queue = new Int32Array(1024);

  private constructor(starts: Int32Array, targets: Int32Array) {
    this.#starts = starts;
    this.#targets = targets;
    this.#reached = new Uint8Array(starts.length - 1);
  }

  /** @param chunks Flat pairs of numbers below `size`, with each tie once, in either direction. */
  static fromPairs(size: number, chunks: ArrayLike<number>[]): Graph {
    const starts = new Int32Array(size + 1);
    for (const pairs of chunks) for (let i = 0; i < pairs.length; i++) starts[pairs[i]!]!++;
    for (let person = 1; person <= size; person++) starts[person]! += starts[person - 1]!;
    // Each row fills from its end, which leaves `starts` pointing at the beginnings.
    const targets = new Int32Array(starts[size]!);
    for (const pairs of chunks) {
      for (let i = 0; i < pairs.length; i++) targets[--starts[pairs[i]!]!] = pairs[i ^ 1]!;
    }
    for (let person = 0; person < size; person++) {
      const start = starts[person]!;
      const end = starts[person + 1]!;
      if (end - start > 1) targets.subarray(start, end).sort();
    }
    return new Graph(starts, targets);
  }

  /** In ascending order. The caller must not change the array. */
  neighbours(person: number): Int32Array {
    const changed = this.#changedRows.get(person);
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
      if (row.includes(other) === present) continue;
      if (present) {
        const longer = new Int32Array(row.length + 1).fill(other);
        longer.set(row);
        this.#changedRows.set(person, longer.sort());
      } else {
        this.#changedRows.set(
          person,
          row.filter((neighbour) => neighbour !== other),
        );
      }
    }
  }

  /** Everyone within `depth` of `start`, or `undefined` if they are more than `limit`. */
  layers(start: number, depth: number, limit = Number.POSITIVE_INFINITY): Layers | undefined {
    this.#makeRoom(start);
    const reached = this.#reached;
    let queue = this.#queue;
    let count = 1;
    queue[0] = start;
    reached[start] = 1;
    const ends = [1];
    for (let head = 0; ends.length <= depth; ends.push(count)) {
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
