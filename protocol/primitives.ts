import {
  createCipheriv,
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  type KeyObject,
  sign,
  verify,
} from 'node:crypto';
import { fromBase64Url, toBase64Url } from './bytes.js';

export const PUBLIC_KEY_BYTES = 32;
export const SIGNATURE_BYTES = 64;

/** What precedes a 32-byte Ed25519 seed in PKCS #8 (RFC 8410, section 7). */
const ED25519_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

/** Every derivation and signature names its purpose, so none can stand in for another. */
function tag(purpose: string): Buffer {
  return Buffer.from(`social-pal/1 ${purpose}\0`);
}

export function sha256(...parts: (Uint8Array | string)[]): Buffer {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest();
}

/** 32 bytes that depend on `key`, `purpose` and `context`: HMAC-SHA-256. */
export function derive(key: Uint8Array, purpose: string, ...context: Uint8Array[]): Buffer {
  const mac = createHmac('sha256', key).update(tag(purpose));
  for (const part of context) mac.update(part);
  return mac.digest();
}

export type BlockCipher = (blocks: Uint8Array) => Buffer;

/** AES-128 of each whole 16-byte block under the first half of `key`, in one native call. */
export function blockCipher(key: Uint8Array): BlockCipher {
  const cipher = createCipheriv('aes-128-ecb', key.subarray(0, 16), null);
  return (blocks) => cipher.update(blocks);
}

/** As `blockCipher`, for a key that is used once. */
export function encryptBlocks(key: Uint8Array, blocks: Uint8Array): Buffer {
  return blockCipher(key)(blocks);
}

/** An Ed25519 key pair. */
export class SigningKey {
  readonly publicKey: Buffer;
  readonly #privateKey: KeyObject;

  /** @param seed 32 secret bytes. */
  constructor(seed: Uint8Array) {
    const key = Buffer.concat([ED25519_PREFIX, seed]);
    this.#privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
    this.publicKey = fromBase64Url(createPublicKey(this.#privateKey).export({ format: 'jwk' }).x!);
  }

  sign(purpose: string, ...parts: Uint8Array[]): Buffer {
    return sign(null, Buffer.concat([tag(purpose), ...parts]), this.#privateKey);
  }
}

/** @throws If `bytes` has the wrong length. */
export function importPublicKey(curve: 'Ed25519' | 'X25519', bytes: Uint8Array): KeyObject {
  return createPublicKey({ key: { kty: 'OKP', crv: curve, x: toBase64Url(bytes) }, format: 'jwk' });
}

/** Whether `signature` is `SigningKey.sign(purpose, ...parts)`. A malformed key signs nothing. */
export function isSignedBy(
  publicKey: Uint8Array,
  signature: Uint8Array,
  purpose: string,
  ...parts: Uint8Array[]
): boolean {
  try {
    const message = Buffer.concat([tag(purpose), ...parts]);
    return verify(null, message, importPublicKey('Ed25519', publicKey), signature);
  } catch {
    return false;
  }
}
