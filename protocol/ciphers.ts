// Every cipher, hash, curve and source of randomness. Nothing else in protocol/ knows of Node, so
// another runtime needs only its own form of this module.
import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  generateKeyPairSync,
  type KeyObject,
  sign,
  verify,
  X509Certificate,
} from 'node:crypto';
import { fromBase64Url, toBase64Url } from './bytes.js';

export {
  randomBytes,
  randomFillSync as randomFill,
  randomUUID,
  timingSafeEqual,
} from 'node:crypto';

export const TAG_BYTES = 16;
/** What precedes a 32-byte Ed25519 seed in PKCS #8 (RFC 8410, section 7). */
const ED25519_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

export function sha256(...parts: (Uint8Array | string)[]): Buffer {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest();
}

export type BlockCipher = (blocks: Uint8Array) => Buffer;

/** AES-128 of each whole 16-byte block under the first half of `key`, in one native call. */
export function blockCipher(key: Uint8Array): BlockCipher {
  const cipher = createCipheriv('aes-128-ecb', key.subarray(0, 16), null);
  return (blocks) => cipher.update(blocks);
}

/** @throws If `bytes` has the wrong length. */
function importPublicKey(curve: 'Ed25519' | 'X25519', bytes: Uint8Array): KeyObject {
  return createPublicKey({ key: { kty: 'OKP', crv: curve, x: toBase64Url(bytes) }, format: 'jwk' });
}

export function hmac(key: Uint8Array, ...parts: (Uint8Array | string)[]): Buffer {
  const mac = createHmac('sha256', key);
  for (const part of parts) mac.update(part);
  return mac.digest();
}

/** AES-256-GCM. It returns the ciphertext and its tag apart, to save the caller a copy. */
export function encryptGcm(
  key: Uint8Array,
  nonce: Uint8Array,
  plaintext: Uint8Array,
  associated: Uint8Array,
): [Buffer, Buffer] {
  const cipher = createCipheriv('aes-256-gcm', key, nonce);
  if (associated.length > 0) cipher.setAAD(associated);
  const ciphertext = cipher.update(plaintext);
  cipher.final();
  return [ciphertext, cipher.getAuthTag()];
}

/** @throws If the tag that ends `message` is wrong. */
export function decryptGcm(
  key: Uint8Array,
  nonce: Uint8Array,
  message: Uint8Array,
  associated: Uint8Array,
): Buffer {
  const decipher = createDecipheriv('aes-256-gcm', key, nonce);
  if (associated.length > 0) decipher.setAAD(associated);
  decipher.setAuthTag(message.subarray(-TAG_BYTES));
  const plaintext = decipher.update(message.subarray(0, -TAG_BYTES));
  decipher.final();
  return plaintext;
}

/** The Ed25519 key pair of a 32-byte seed. */
export function ed25519(seed: Uint8Array): {
  publicKey: Buffer;
  sign(message: Uint8Array): Buffer;
} {
  const key = Buffer.concat([ED25519_PREFIX, seed]);
  const privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
  const publicKey = fromBase64Url(createPublicKey(privateKey).export({ format: 'jwk' }).x!);
  return { publicKey, sign: (message) => sign(null, message, privateKey) };
}

/** @throws If the key is malformed. */
export function verifyEd25519(
  publicKey: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  return verify(null, message, importPublicKey('Ed25519', publicKey), signature);
}

/** An X25519 key pair. */
export interface EphemeralKey {
  publicKey: Buffer;
  /** @throws If their key is not usable. */
  agree(theirs: Uint8Array): Buffer;
}

export function newEphemeralKey(): EphemeralKey {
  // Node's typings lack this form, which gives the raw public key without a second export.
  const generate = generateKeyPairSync as unknown as (
    type: 'x25519',
    options: { publicKeyEncoding: { format: 'jwk' } },
  ) => { privateKey: KeyObject; publicKey: { x: string } };
  const { privateKey, publicKey } = generate('x25519', { publicKeyEncoding: { format: 'jwk' } });
  return {
    publicKey: fromBase64Url(publicKey.x),
    agree: (theirs) => diffieHellman({ privateKey, publicKey: importPublicKey('X25519', theirs) }),
  };
}

/** The SHA-256 of a certificate's public key, so that the certificate can be issued again. */
export function pinOf(certificate: string | Uint8Array): string {
  const { publicKey } = new X509Certificate(certificate);
  return toBase64Url(sha256(publicKey.export({ type: 'spki', format: 'der' })));
}
