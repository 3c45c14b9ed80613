import { setImmediate } from 'node:timers/promises';

const BLOCK_LENGTH = 2 ** 17;

/**
 * Distinct undirected pairs in order. The partners of `a` that are greater than `a` are
 * `others[starts[a]]` up to, but not including, `others[starts[a + 1]]`.
 */
export interface SortedPairs {
  starts: Uint32Array;
  others: Uint32Array;
}

/** Collects undirected pairs of numbers, at 8 bytes each. */
export class PairList {
  length = 0;
  #blocks: Uint32Array[] = [];
  #last: Uint32Array = new Uint32Array(0);
  /** A block that has been read and can be filled again. */
  #spare: Uint32Array | undefined;
  #used = 0;

  add(a: number, b: number): void {
    if (this.#used === this.#last.length) {
      this.#last = this.#spare ?? new Uint32Array(BLOCK_LENGTH);
      this.#spare = undefined;
      this.#blocks.push(this.#last);
      this.#used = 0;
    }
    this.#last[this.#used++] = Math.min(a, b);
    this.#last[this.#used++] = Math.max(a, b);
    this.length++;
  }

  /** Replaces each number by its entry in `numbers`. A pair goes if one is -1, or both are alike. */
  async renumber(numbers: Int32Array): Promise<void> {
    for (const block of this.#drain()) {
      for (let at = 0; at < block.length; at += 2) {
        const a = numbers[block[at]!]!;
        const b = numbers[block[at + 1]!]!;
        if (a >= 0 && b >= 0 && a !== b) this.add(a, b);
      }
      this.#spare = block.length === BLOCK_LENGTH ? block : undefined;
      await setImmediate();
    }
  }

  /** Empties the list, and returns what it held. */
  #drain(): Uint32Array[] {
    const blocks = this.#blocks.splice(0);
    blocks.splice(-1, 1, this.#last.subarray(0, this.#used));
    [this.#last, this.#used, this.length] = [new Uint32Array(0), 0, 0];
    return blocks;
  }

  /**
   * Sorts the pairs, all of numbers below `bound`, and drops repeats. It takes linear time, lets
   * the event loop run meanwhile, and uses the list up.
   */
  async sort(bound: number): Promise<SortedPairs> {
    const others = new Uint32Array(this.length);
    const blocks = this.#drain();
    const starts = new Uint32Array(bound + 1);
    for (const block of blocks) {
      for (let at = 0; at < block.length; at += 2) starts[block[at]!]!++;
      await setImmediate();
    }
    for (let a = 1; a <= bound; a++) starts[a]! += starts[a - 1]!;
    for (let block = blocks.pop(); block; block = blocks.pop()) {
      for (let at = block.length - 2; at >= 0; at -= 2) {
        others[--starts[block[at]!]!] = block[at + 1]!;
      }
      await setImmediate();
    }
    let kept = 0;
    for (let a = 0, pause = BLOCK_LENGTH; a < bound; a++) {
      const start = starts[a]!;
      const end = starts[a + 1]!;
      if (end - start > 1) others.subarray(start, end).sort();
      starts[a] = kept;
      for (let at = start, previous = -1; at < end; at++) {
        if (others[at] !== previous) others[kept++] = previous = others[at]!;
      }
      if (end < pause) continue;
      pause = end + BLOCK_LENGTH;
      await setImmediate();
    }
    starts[bound] = kept;
    return { starts, others: others.subarray(0, kept) };
  }
}
