// Capabilities are bearer tokens. A signed set is the server's word on which of them a device
// was given: a sorted list of 64-bit tags, so a false positive has a chance below 2^-43.

import { z } from 'zod';
import { type Bundle, paddedCount } from './bundle.js';
import {
  asBytes,
  asWords,
  decodeJson,
  encodeIntegers,
  fromBase64Url,
  packParcel,
  splitParcel,
} from './bytes.js';
import { randomFill, sha256 } from './ciphers.js';
import { SoPaLError } from './errors.js';
import { CAPABILITY_BYTES } from './limits.js';
import {
  derive,
  encryptBlocks,
  isSignedBy,
  SIGNATURE_BYTES,
  type SigningKey,
} from './primitives.js';

/** The server's signature, then the tags. */
export interface SignedSet {
  epoch: number;
  degree: number;
  bytes: Buffer;
}

const indexSchema = z.array(z.object({ epoch: z.int(), degree: z.int(), size: z.int().min(0) }));

function tagsOf(items: Uint8Array, deviceKey: Uint8Array, scope: Buffer): BigUint64Array {
  const plain = asWords(items);
  const words = asWords(encryptBlocks(derive(deviceKey, 'set tag', scope), items));
  const tags = new Int32Array(plain.length / 2);
  for (let i = 0; i < tags.length; i += 2) {
    tags[i] = words[2 * i]! ^ plain[2 * i]!;
    tags[i + 1] = words[2 * i + 1]! ^ plain[2 * i + 1]!;
  }
  return new BigUint64Array(tags.buffer);
}

/** @param items The near and far sets of that epoch and degree. */
export function signSet(
  serverKey: SigningKey,
  deviceKey: Uint8Array,
  epoch: number,
  degree: number,
  items: Uint8Array,
): SignedSet {
  const scope = encodeIntegers(epoch, degree);
  const size = items.length / CAPABILITY_BYTES;
  const tags = new BigUint64Array(paddedCount(size));
  tags.set(tagsOf(items, deviceKey, scope));
  randomFill(asBytes(tags), 8 * size);
  const body = asBytes(tags.sort());
  const signature = serverKey.sign('set', deviceKey, scope, sha256(body));
  return { epoch, degree, bytes: Buffer.concat([signature, body]) };
}

export function encodeSignedSets(sets: SignedSet[]): Buffer {
  const index = sets.map(({ epoch, degree, bytes }) => ({ epoch, degree, size: bytes.length }));
  return packParcel(index, ...sets.map(({ bytes }) => bytes));
}

/** @throws {SoPaLError} `bad-bundle`. */
export function decodeSignedSets(bytes: Buffer): SignedSet[] {
  const parcel = splitParcel(bytes);
  const index = parcel && decodeJson(parcel.header, indexSchema);
  if (!index || index.reduce((sum, { size }) => sum + size, 0) !== parcel.attachment.length) {
    throw new SoPaLError('bad-bundle', 'the signed sets are damaged');
  }
  let end = 0;
  return index.map(({ epoch, degree, size }) => {
    end += size;
    return { epoch, degree, bytes: parcel.attachment.subarray(end - size, end) };
  });
}

function includes(sorted: BigUint64Array, tag: bigint): boolean {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < tag) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === tag;
}

/**
 * The length to a peer, counting only the matches, as indices, that are in the set signed for its device.
 * `null` if there are none, or if the set is not the server's for that device, epoch and degree.
 */
export function vouchedLength(
  bundle: Bundle,
  { epoch, degree, matches }: { epoch: number; degree: number; matches: number[] },
  deviceKey: Uint8Array,
  signedSet: Buffer,
): number | null {
  if (matches.length === 0) return null;
  const scope = encodeIntegers(epoch, degree);
  const body = signedSet.subarray(SIGNATURE_BYTES);
  const signature = signedSet.subarray(0, SIGNATURE_BYTES);
  const serverKey = fromBase64Url(bundle.header.group.signingKey);
  if (!isSignedBy(serverKey, signature, 'set', deviceKey, scope, sha256(body))) return null;

  const signed = new BigUint64Array(new Uint8Array(body).buffer);
  const { items, near } = bundle.set(epoch, degree);
  const tags = tagsOf(items, deviceKey, scope);
  let length: number | null = null;
  for (const index of matches) {
    if (!includes(signed, tags[index]!)) continue;
    if (index < near) return 2 * degree + 1;
    length = 2 * degree + 2;
  }
  return length;
}
