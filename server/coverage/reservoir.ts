import type { Random } from './random.js';

/**
 * A uniform sample, without repeats, from a stream of pairs of unknown length. It says in advance
 * how many pairs it will pass over, so these need only be counted (Li's algorithm L).
 */
export class Reservoir {
  /** How many pairs to pass over before the next `take`. The caller counts it down. */
  skip = 0;
  readonly #slots: Int32Array;
  readonly #capacity: number;
  readonly #random: Random;
  #filled = 0;
  #threshold = 1;

  constructor(capacity: number, random: Random) {
    this.#slots = new Int32Array(2 * capacity);
    this.#capacity = capacity;
    this.#random = random;
  }

  /** Flat pairs: the whole stream if it was no longer than the capacity. */
  get pairs(): Int32Array {
    return this.#slots.subarray(0, 2 * this.#filled);
  }

  take(a: number, b: number): void {
    const capacity = this.#capacity;
    const slot = this.#filled < capacity ? this.#filled++ : Math.floor(this.#random() * capacity);
    this.#slots[2 * slot] = a;
    this.#slots[2 * slot + 1] = b;
    if (this.#filled < capacity) return;
    this.#threshold *= Math.exp(Math.log(this.#random()) / capacity);
    this.skip = Math.floor(Math.log(this.#random()) / Math.log1p(-this.#threshold));
  }
}
