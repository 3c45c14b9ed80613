import { asWords, fromBase64Url } from '../../protocol/bytes.js';
import type { GroupSecret } from '../../protocol/capabilities.js';

/** A member's item: their seed, and the first epoch to which it applies. */
export interface SeedItem {
  seed: string;
  from: number;
}

/** Four words of seed or mask, then a seed's epoch. */
const SLOT_WORDS = 5;

function grown(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(Math.ceil(length * 1.25));
  larger.set(array);
  return larger;
}

/** A few words for some of the people, found by their numbers. */
class Slots {
  /** For each person, where their slot starts, or 0 if they have none. */
  startOf: Int32Array = new Int32Array(0);
  words: Int32Array = new Int32Array(0);
  #end = SLOT_WORDS;

  /** Returns whether that is a change. */
  set(person: number, words: number[] | null): boolean {
    const start = this.startOf[person] ?? 0;
    if (words === null) {
      if (start > 0) this.startOf[person] = 0;
      return start > 0;
    }
    if (start > 0 && words.every((word, at) => this.words[start + at] === (word | 0))) return false;
    if (start === 0) {
      this.startOf = grown(this.startOf, person + 1);
      this.startOf[person] = this.#end;
      this.#end += SLOT_WORDS;
      this.words = grown(this.words, this.#end);
    }
    this.words.set(words, this.startOf[person]);
    return true;
  }
}

/** Everyone's seeds: those that members uploaded, over the ersatz ones, each under any mask. */
export class Seeds {
  readonly #secret: GroupSecret;
  readonly #uploaded = new Slots();
  readonly #masks = new Slots();

  constructor(secret: GroupSecret) {
    this.#secret = secret;
  }

  /** Returns whether that is a change. */
  set(person: number, item: SeedItem | null): boolean {
    return this.#uploaded.set(person, item && [...asWords(fromBase64Url(item.seed)), item.from]);
  }

  /** Returns whether that is a change. */
  mask(person: number, mask: string | null): boolean {
    return this.#masks.set(person, mask === null ? null : [...asWords(fromBase64Url(mask))]);
  }

  /**
   * For each epoch, in ascending order, the seeds that `people` have in it, four words each. An
   * epoch in which none of them changes shares the array of the one before.
   */
  of(people: Int32Array, epochs: number[]): Int32Array[] {
    let seeds = asWords(this.#secret.ersatzSeeds(people));
    let nextChange = 0;
    const each = epochs.map((epoch, i) => {
      if (epoch < nextChange) return seeds;
      if (i > 0) seeds = seeds.slice();
      nextChange = this.#overlay(seeds, people, epoch);
      return seeds;
    });
    for (const distinct of new Set(each)) this.#applyMasks(distinct, people);
    return each;
  }

  #applyMasks(seeds: Int32Array, people: Int32Array): void {
    const { startOf, words } = this.#masks;
    if (startOf.length === 0) return;
    for (let i = 0; i < people.length; i++) {
      const person = people[i]!;
      const slot = person < startOf.length ? startOf[person]! : 0;
      if (slot > 0) for (let at = 0; at < 4; at++) seeds[4 * i + at]! ^= words[slot + at]!;
    }
  }

  /** Puts in the uploaded seeds that apply by `epoch`. Returns when the next of the others does. */
  #overlay(seeds: Int32Array, people: Int32Array, epoch: number): number {
    const { startOf: slotOf, words: slots } = this.#uploaded;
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
