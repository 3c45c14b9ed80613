// A browser's form of protocol/ciphers.ts, which the build puts in its place. Web Crypto has no ECB
// and is asynchronous, so it gives only the randomness.
import { ecb, gcm } from '@noble/ciphers/aes.js';
import { equalBytes } from '@noble/ciphers/utils.js';
import { ed25519 as edwards, x25519 } from '@noble/curves/ed25519.js';
import { hmac as keyed } from '@noble/hashes/hmac.js';
import { sha256 as sha } from '@noble/hashes/sha2.js';
import { asBuffer } from '../protocol/bytes.js';
import type * as Ciphers from '../protocol/ciphers.js';

export const TAG_BYTES: typeof Ciphers.TAG_BYTES = 16;
/** The most that `getRandomValues` gives in one call. */
const RANDOM_BYTES = 65_536;

export function randomFill<View extends ArrayBufferView>(
  view: View,
  offset = 0,
  size = view.byteLength - offset,
): View {
  const bytes = new Uint8Array(view.buffer as ArrayBuffer, view.byteOffset + offset, size);
  for (let at = 0; at < size; at += RANDOM_BYTES) {
    crypto.getRandomValues(bytes.subarray(at, at + RANDOM_BYTES));
  }
  return view;
}

export const randomBytes = (size: number): Buffer => randomFill(Buffer.alloc(size));

export const randomUUID = (): string => crypto.randomUUID();

export const timingSafeEqual = equalBytes;

function digest(
  hash: { update(bytes: Uint8Array): unknown; digest(): Uint8Array },
  parts: (Uint8Array | string)[],
): Buffer {
  for (const part of parts) hash.update(typeof part === 'string' ? Buffer.from(part) : part);
  return asBuffer(hash.digest());
}

export const sha256: typeof Ciphers.sha256 = (...parts) => digest(sha.create(), parts);

export const hmac: typeof Ciphers.hmac = (key, ...parts) => digest(keyed.create(sha, key), parts);

export const blockCipher: typeof Ciphers.blockCipher = (key) => {
  // A copy, as the caller may wipe its own.
  const half = new Uint8Array(key.subarray(0, 16));
  return (blocks) => asBuffer(ecb(half, { disablePadding: true }).encrypt(blocks));
};

export const encryptGcm: typeof Ciphers.encryptGcm = (key, nonce, plaintext, associated) => {
  const message = asBuffer(gcm(key, nonce, associated).encrypt(plaintext));
  return [message.subarray(0, -TAG_BYTES), message.subarray(-TAG_BYTES)];
};

export const decryptGcm: typeof Ciphers.decryptGcm = (key, nonce, message, associated) =>
  asBuffer(gcm(key, nonce, associated).decrypt(message));

export const ed25519: typeof Ciphers.ed25519 = (seed) => {
  const secret = new Uint8Array(seed);
  return {
    publicKey: asBuffer(edwards.getPublicKey(secret)),
    sign: (message) => asBuffer(edwards.sign(message, secret)),
  };
};

/** By RFC 8032's rules, not the laxer ones of ZIP 215. */
export const verifyEd25519: typeof Ciphers.verifyEd25519 = (publicKey, message, signature) =>
  edwards.verify(signature, message, publicKey, { zip215: false });

export const newEphemeralKey: typeof Ciphers.newEphemeralKey = () => {
  const { secretKey, publicKey } = x25519.keygen();
  return {
    publicKey: asBuffer(publicKey),
    agree: (theirs) => asBuffer(x25519.getSharedSecret(secretKey, theirs)),
  };
};
