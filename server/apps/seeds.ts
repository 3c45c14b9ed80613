import { asWords, fromBase64Url } from '../../protocol/bytes.js';
import type { GroupSecret } from '../../protocol/capabilities.js';

/** A member's item: their seed, and the first epoch to which it applies. */
export interface SeedItem {
  seed: string;
  from: number;
}

/** Four words of seed, then the epoch. */
const SLOT_WORDS = 5;

function grown(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(Math.ceil(length * 1.25));
  larger.set(array);
  return larger;
}

/** Everyone's seeds: those that members uploaded, over the ersatz ones. */
export class Seeds {
  readonly #secret: GroupSecret;
  /** For each person, where their slot starts, or 0 if they have none. */
  #slotOf: Int32Array = new Int32Array(0);
  #slots: Int32Array = new Int32Array(0);
  #end = SLOT_WORDS;

  constructor(secret: GroupSecret) {
    this.#secret = secret;
  }

  set(person: number, item: SeedItem | null): void {
    if (item === null) {
      if (person < this.#slotOf.length) this.#slotOf[person] = 0;
      return;
    }
    this.#slotOf = grown(this.#slotOf, person + 1);
    if (this.#slotOf[person] === 0) {
      this.#slotOf[person] = this.#end;
      this.#end += SLOT_WORDS;
      this.#slots = grown(this.#slots, this.#end);
    }
    this.#slots.set([...asWords(fromBase64Url(item.seed)), item.from], this.#slotOf[person]);
  }

  /**
   * For each epoch, in ascending order, the seeds that `people` have in it, four words each. An
   * epoch in which none of them changes shares the array of the one before.
   */
  of(people: Int32Array, epochs: number[]): Int32Array[] {
    let seeds = asWords(this.#secret.ersatzSeeds(people));
    let nextChange = 0;
    return epochs.map((epoch, i) => {
      if (epoch < nextChange) return seeds;
      if (i > 0) seeds = seeds.slice();
      nextChange = this.#overlay(seeds, people, epoch);
      return seeds;
    });
  }

  /** Puts in the uploaded seeds that apply by `epoch`. Returns when the next of the others does. */
  #overlay(seeds: Int32Array, people: Int32Array, epoch: number): number {
    const slotOf = this.#slotOf;
    const slots = this.#slots;
    let next = Number.POSITIVE_INFINITY;
    for (let i = 0; i < people.length; i++) {
      const person = people[i]!;
      const slot = person < slotOf.length ? slotOf[person]! : 0;
      if (slot === 0) continue;
      const from = slots[slot + 4]! >>> 0;
      if (from > epoch) {
        next = Math.min(next, from);
        continue;
      }
      seeds[4 * i] = slots[slot]!;
      seeds[4 * i + 1] = slots[slot + 1]!;
      seeds[4 * i + 2] = slots[slot + 2]!;
      seeds[4 * i + 3] = slots[slot + 3]!;
    }
    return next;
  }
}
