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
  #last = new Uint32Array(0);
  #used = 0;

  add(a: number, b: number): void {
    if (this.#used === this.#last.length) {
      this.#last = new Uint32Array(BLOCK_LENGTH);
      this.#blocks.push(this.#last);
      this.#used = 0;
    }
    this.#last[this.#used++] = Math.min(a, b);
    this.#last[this.#used++] = Math.max(a, b);
    this.length++;
  }

  /**
   * Sorts the pairs, all of numbers below `bound`, and drops repeats. It takes linear time, lets
   * the event loop run meanwhile, and uses the list up.
   */
  async sort(bound: number): Promise<SortedPairs> {
    const blocks = this.#blocks.splice(0);
    blocks.splice(-1, 1, this.#last.subarray(0, this.#used));
    const starts = new Uint32Array(bound + 1);
    for (const block of blocks) {
      for (let at = 0; at < block.length; at += 2) starts[block[at]!]!++;
      await setImmediate();
    }
    for (let a = 1; a <= bound; a++) starts[a]! += starts[a - 1]!;
    const others = new Uint32Array(this.length);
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

/** The pairs in order, flat: a, b, a, b and so on, in batches of at most `size` pairs. */
export function* pairBatches(
  { starts, others }: SortedPairs,
  size: number,
): Generator<Uint32Array> {
  for (let from = 0, a = 0; from < others.length; from += size) {
    const count = Math.min(size, others.length - from);
    const batch = new Uint32Array(count * 2);
    for (let at = 0; at < count; at++) {
      while (starts[a + 1]! <= from + at) a++;
      batch[at * 2] = a;
      batch[at * 2 + 1] = others[from + at]!;
    }
    yield batch;
  }
}
