// A Bloom filter in which each item touches one 64-bit block: three bits in each half.
// An item's token is AES(x) XOR x. Word 0 is its locator, word 1 picks the block, word 2 the bits.
import { asBytes, asWords } from './bytes.js';
import { SoPaLError } from './errors.js';
import { encryptBlocks } from './primitives.js';

/** Gives about 1.3% false positives, where the filter and the proofs together are smallest. */
const BITS_PER_ITEM = 12;
const BITS_SET_PER_ITEM = 6;

/** Items of a set, as pairs of words: the index in the set, then the locator. */
export type Selection = Int32Array;

function blockCount(items: number): number {
  return Math.ceil((items * BITS_PER_ITEM) / 64);
}

/** The size of the filter of that many items. */
export function filterBytes(items: number): number {
  return 8 * blockCount(items);
}

function threeBits(word: number): number {
  return (1 << word) | (1 << (word >>> 5)) | (1 << (word >>> 10));
}

function countBits(words: Int32Array): number {
  let total = 0;
  for (let i = 0; i < words.length; i++) {
    let word = words[i]!;
    word -= (word >>> 1) & 0x55555555;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    total += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return total;
}

/** The filter of `items`, and the locator of each. */
export function buildFilter(
  items: Buffer,
  key: Uint8Array,
): { filter: Buffer; locators: Int32Array } {
  const plain = asWords(items);
  const words = asWords(encryptBlocks(key, items));
  const count = plain.length >>> 2;
  const blocks = blockCount(count);
  const scale = blocks / 2 ** 32;
  const filter = new Int32Array(2 * blocks);
  for (let i = 0; i < count; i++) {
    const at = i << 2;
    const locator = words[at]! ^ plain[at]!;
    const block = (((words[at + 1]! ^ plain[at + 1]!) >>> 0) * scale) << 1;
    const bits = words[at + 2]! ^ plain[at + 2]!;
    filter[block]! |= threeBits(bits);
    filter[block + 1]! |= threeBits(bits >>> 15);
    // The locators overwrite tokens that have been used, which saves an allocation.
    words[i] = locator;
  }
  return { filter: asBytes(filter), locators: words.subarray(0, count) };
}

/**
 * Those of `items` that a peer's filter of `claimed` items holds.
 * @throws {SoPaLError} `overfull-filter` if it holds more than that many items can explain.
 */
export function probeFilter(
  items: Buffer,
  key: Uint8Array,
  bytes: Buffer,
  claimed: number,
): Selection {
  const blocks = blockCount(claimed);
  if (bytes.length !== filterBytes(claimed)) {
    throw new SoPaLError('malformed', "the peer's filter has the wrong size for its count");
  }
  const filter = asWords(bytes);
  if (countBits(filter) > claimed * BITS_SET_PER_ITEM) throw overfull();

  const plain = asWords(items);
  const words = asWords(encryptBlocks(key, items));
  const count = plain.length >>> 2;
  const scale = blocks / 2 ** 32;
  let end = 0;
  for (let i = 0; i < count; i++) {
    const at = i << 2;
    const block = (((words[at + 1]! ^ plain[at + 1]!) >>> 0) * scale) << 1;
    const bits = words[at + 2]! ^ plain[at + 2]!;
    const missing =
      (threeBits(bits) & ~filter[block]!) | (threeBits(bits >>> 15) & ~filter[block + 1]!);
    if (missing === 0) {
      const locator = words[at]! ^ plain[at]!;
      words[end++] = i;
      words[end++] = locator;
    }
  }
  // The bits may be few enough, and yet be crowded into some blocks so as to let many items pass.
  if (end / 2 > claimed + count / 4) throw overfull();
  return words.slice(0, end);
}

function overfull(): SoPaLError {
  return new SoPaLError('overfull-filter', "the peer's filter is fuller than its count allows");
}
