import { blockCipher, ed25519, hmac, verifyEd25519 } from './ciphers.js';

export const PUBLIC_KEY_BYTES = 32;
export const SIGNATURE_BYTES = 64;

/** Every derivation and signature names its purpose, so none can stand in for another. */
function tag(purpose: string): Buffer {
  return Buffer.from(`social-pal/1 ${purpose}\0`);
}

/** 32 bytes that depend on `key`, `purpose` and `context`: HMAC-SHA-256. */
export function derive(key: Uint8Array, purpose: string, ...context: Uint8Array[]): Buffer {
  return hmac(key, tag(purpose), ...context);
}

/** As `blockCipher`, for a key that is used once. */
export function encryptBlocks(key: Uint8Array, blocks: Uint8Array): Buffer {
  return blockCipher(key)(blocks);
}

/** An Ed25519 key pair. */
export class SigningKey {
  readonly publicKey: Buffer;
  readonly #pair: ReturnType<typeof ed25519>;

  /** @param seed 32 secret bytes. */
  constructor(seed: Uint8Array) {
    this.#pair = ed25519(seed);
    this.publicKey = this.#pair.publicKey;
  }

  sign(purpose: string, ...parts: Uint8Array[]): Buffer {
    return this.#pair.sign(Buffer.concat([tag(purpose), ...parts]));
  }
}

/** Whether `signature` is `SigningKey.sign(purpose, ...parts)`. A malformed key signs nothing. */
export function isSignedBy(
  publicKey: Uint8Array,
  signature: Uint8Array,
  purpose: string,
  ...parts: Uint8Array[]
): boolean {
  try {
    return verifyEd25519(publicKey, Buffer.concat([tag(purpose), ...parts]), signature);
  } catch {
    return false;
  }
}
