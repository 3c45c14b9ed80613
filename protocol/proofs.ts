// A proof of holding x is four words: x's locator, then words 1 to 3 of AES(x) XOR x under the
// prover's key. The locator saves the receiver from computing a proof for every item it has.
import { asBytes, asWords } from './bytes.js';
import { SoPaLError } from './errors.js';
import type { Selection } from './filter.js';
import { encryptBlocks } from './primitives.js';

export const PROOF_BYTES = 16;

function computeProofs(items: Buffer, selection: Selection, key: Uint8Array): Int32Array {
  const count = selection.length >>> 1;
  if (count === 0) return new Int32Array(0);
  const plain = asWords(items);
  const chosen = new Int32Array(4 * count);
  for (let i = 0; i < count; i++) {
    const from = selection[i << 1]! << 2;
    const to = i << 2;
    chosen[to] = plain[from]!;
    chosen[to + 1] = plain[from + 1]!;
    chosen[to + 2] = plain[from + 2]!;
    chosen[to + 3] = plain[from + 3]!;
  }
  const proofs = asWords(encryptBlocks(key, asBytes(chosen)));
  for (let i = 0; i < count; i++) {
    const at = i << 2;
    proofs[at] = selection[(i << 1) + 1]!;
    proofs[at + 1]! ^= chosen[at + 1]!;
    proofs[at + 2]! ^= chosen[at + 2]!;
    proofs[at + 3]! ^= chosen[at + 3]!;
  }
  chosen.fill(0);
  return proofs;
}

/** Proofs for the selected items, by ascending locator, which hides their place in the set. */
export function prove(items: Buffer, selection: Selection, key: Uint8Array): Buffer {
  // Read as one 64-bit number, a pair has its locator on top.
  const sorted = selection.slice();
  new BigInt64Array(sorted.buffer).sort();
  return asBytes(computeProofs(items, sorted, key));
}

/** The word offset of the first proof whose locator is at least `locator`. */
function seek(proofs: Int32Array, locator: number): number {
  let low = 0;
  let high = proofs.length >>> 2;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (proofs[middle << 2]! < locator) low = middle + 1;
    else high = middle;
  }
  return low << 2;
}

/** The candidates that may be among `proofs`, going by a bitmap of its locators. */
function shortlist(candidates: Selection, proofs: Int32Array): Selection {
  const shift = Math.clz32(proofs.length);
  const bitmap = new Int32Array(2 ** (32 - shift));
  for (let at = 0; at < proofs.length; at += 4) {
    bitmap[proofs[at]! >>> shift]! |= 1 << proofs[at]!;
  }
  let end = 0;
  for (let at = 0; at < candidates.length; at += 2) {
    const locator = candidates[at + 1]!;
    if (bitmap[locator >>> shift]! & (1 << locator)) {
      candidates[end++] = candidates[at]!;
      candidates[end++] = locator;
    }
  }
  return candidates.subarray(0, end);
}

/**
 * The candidates for which `bytes` holds a valid proof. It overwrites `candidates`.
 * @throws {SoPaLError} `too-large` if there are over `most` proofs, or `truncated`.
 */
export function findProven(
  items: Buffer,
  candidates: Selection,
  key: Uint8Array,
  bytes: Buffer,
  most: number,
): Selection {
  if (bytes.length > most * PROOF_BYTES) {
    throw new SoPaLError('too-large', `the peer sent more than the ${most} proofs it can have`);
  }
  if (bytes.length % PROOF_BYTES !== 0) {
    throw new SoPaLError('truncated', "the peer's message ends inside a proof");
  }
  if (bytes.length === 0) return new Int32Array(0);

  const theirs = asWords(bytes);
  const likely = shortlist(candidates, theirs);
  const ours = computeProofs(items, likely, key);
  let end = 0;
  for (let at = 0; at < ours.length; at += 4) {
    const locator = ours[at]!;
    // Honest locators rarely collide; the bound keeps a crafted list from costing more.
    const first = seek(theirs, locator);
    for (let to = first; to < first + 32 && theirs[to] === locator; to += 4) {
      const difference =
        (theirs[to + 1]! ^ ours[at + 1]!) |
        (theirs[to + 2]! ^ ours[at + 2]!) |
        (theirs[to + 3]! ^ ours[at + 3]!);
      if (difference !== 0) continue;
      likely[end++] = likely[at >>> 1]!;
      likely[end++] = locator;
      break;
    }
  }
  return likely.slice(0, end);
}
