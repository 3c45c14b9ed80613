import { randomFillSync } from 'node:crypto';

/** Puts seeds in random order. It reuses its memory, as fresh memory costs more than the shuffle. */
export class Shuffler {
  #random = new Uint32Array(0);
  /** A seed moves faster as two halves than as four words. */
  #result = new BigInt64Array(0);

  /** The first `near` seeds, and the rest, each shuffled. The next call overwrites the result. */
  shuffle(seeds: Int32Array, near: number): ArrayBufferView {
    const count = seeds.length >>> 2;
    if (count > this.#random.length) {
      this.#random = new Uint32Array(count);
      this.#result = new BigInt64Array(2 * count);
    }
    randomFillSync(this.#random, 0, count);
    const halves = new BigInt64Array(seeds.buffer, seeds.byteOffset, 2 * count);
    this.#fill(halves, 0, near);
    this.#fill(halves, near, count);
    return this.#result.subarray(0, halves.length);
  }

  /** Fisher-Yates, inside out. */
  #fill(halves: BigInt64Array, first: number, end: number): void {
    const random = this.#random;
    const result = this.#result;
    for (let i = first; i < end; i++) {
      const to = (first + ((random[i]! * (i - first + 1) * 2 ** -32) | 0)) << 1;
      const from = i << 1;
      result[from] = result[to]!;
      result[from + 1] = result[to + 1]!;
      result[to] = halves[from]!;
      result[to + 1] = halves[from + 1]!;
    }
  }
}
