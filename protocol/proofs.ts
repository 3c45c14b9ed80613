// A proof of holding x is four words: x's locator, then words 1 to 3 of AES(x) XOR x under the
// prover's key. The locator saves the receiver from computing a proof for every item it has.
import { asBytes, asWords, NO_BYTES } from './bytes.js';
import { SoPaLError } from './errors.js';
import type { Selection } from './filter.js';
import { encryptBlocks } from './primitives.js';

export const PROOF_BYTES = 16;
/** Honest locators are random and rarely begin alike. This keeps a crafted list from costing more. */
const LONGEST_RUN = 16;
const NONE = new Int32Array(0);

/** Most rounds prove nothing, and need not derive the key. */
type LazyKey = () => Uint8Array;

function computeProofs(items: Buffer, selection: Selection, key: LazyKey): Int32Array {
  const count = selection.length >>> 1;
  if (count === 0) return NONE;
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
  const proofs = asWords(encryptBlocks(key(), asBytes(chosen)));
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
export function prove(items: Buffer, selection: Selection, key: LazyKey): Buffer {
  if (selection.length === 0) return NO_BYTES;
  // Read as one 64-bit number, a pair has its locator on top.
  const sorted = selection.slice();
  new BigInt64Array(sorted.buffer).sort();
  return asBytes(computeProofs(items, sorted, key));
}

/** A peer's proofs, as words. @throws {SoPaLError} `too-large` if over `most`, or `truncated`. */
export function readProofs(bytes: Buffer, most: number): Int32Array {
  if (bytes.length > most * PROOF_BYTES) {
    throw new SoPaLError('too-large', `the peer sent more than the ${most} proofs it can have`);
  }
  if (bytes.length % PROOF_BYTES !== 0) {
    throw new SoPaLError('truncated', "the peer's message ends inside a proof");
  }
  return asWords(bytes);
}

/** The items, given by their locators, that may be among `proofs`, going by a bitmap of its own. */
export function shortlist(locators: Int32Array, proofs: Int32Array): Selection {
  if (proofs.length === 0) return NONE;
  const shift = Math.clz32(proofs.length);
  const bitmap = new Int32Array(2 ** (32 - shift));
  for (let at = 0; at < proofs.length; at += 4) {
    bitmap[proofs[at]! >>> shift]! |= 1 << proofs[at]!;
  }
  const likely: number[] = [];
  for (let i = 0; i < locators.length; i++) {
    const locator = locators[i]!;
    if (bitmap[locator >>> shift]! & (1 << locator)) likely.push(i, locator);
  }
  return new Int32Array(likely);
}

/** The candidates for which `theirs` holds a valid proof. */
export function findProven(
  items: Buffer,
  candidates: Selection,
  key: LazyKey,
  theirs: Int32Array,
): Selection {
  if (theirs.length === 0) return NONE;
  // Proofs ascend, so those whose locators begin alike lie together. This is where each run starts.
  const shift = Math.clz32(theirs.length);
  const starts = new Int32Array(2 ** (32 - shift));
  for (let at = theirs.length - 4; at >= 0; at -= 4) starts[theirs[at]! >>> shift] = at;

  const ours = computeProofs(items, candidates, key);
  const proven = new Int32Array(candidates.length);
  let end = 0;
  for (let at = 0; at < ours.length; at += 4) {
    const locator = ours[at]!;
    const first = starts[locator >>> shift]!;
    const last = Math.min(first + 4 * LONGEST_RUN, theirs.length);
    for (let to = first; to < last && theirs[to]! >>> shift === locator >>> shift; to += 4) {
      const difference =
        (theirs[to]! ^ locator) |
        (theirs[to + 1]! ^ ours[at + 1]!) |
        (theirs[to + 2]! ^ ours[at + 2]!) |
        (theirs[to + 3]! ^ ours[at + 3]!);
      if (difference !== 0) continue;
      proven[end++] = candidates[at >>> 1]!;
      proven[end++] = locator;
      break;
    }
  }
  return proven.slice(0, end);
}
