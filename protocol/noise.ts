// Noise_NN_25519_AESGCM_SHA256. Section numbers are those of the Noise specification, revision 34.
import { NO_BYTES } from './bytes.js';
import type { EphemeralKey } from './ciphers.js';
import { decryptGcm, encryptGcm, hmac, newEphemeralKey, sha256, TAG_BYTES } from './ciphers.js';
import { SoPaLError } from './errors.js';
import { PUBLIC_KEY_BYTES } from './primitives.js';

export const NOISE_MESSAGE_BYTES = 65_535;
const PROTOCOL_NAME = 'Noise_NN_25519_AESGCM_SHA256';

export type Role = 'initiator' | 'responder';

export function otherRole(role: Role): Role {
  return role === 'initiator' ? 'responder' : 'initiator';
}

/** What a finished handshake leaves: a cipher for each direction and the handshake hash. */
export interface Transport {
  sender: CipherState;
  receiver: CipherState;
  hash: Buffer;
}

/** Section 4.3, with two outputs. */
function hkdf(chainingKey: Buffer, input: Buffer): [Buffer, Buffer] {
  const key = hmac(chainingKey, input);
  const first = hmac(key, '\x01');
  return [first, hmac(key, first, '\x02')];
}

/** Section 5.1. */
export class CipherState {
  readonly #key: Buffer;
  #count = 0;

  constructor(key: Buffer) {
    this.#key = key;
  }

  /** Returns the ciphertext and its tag apart, to save the caller a copy. */
  encrypt(plaintext: Uint8Array, associated: Uint8Array = NO_BYTES): [Buffer, Buffer] {
    return encryptGcm(this.#key, this.#nextNonce(), plaintext, associated);
  }

  /** @throws {SoPaLError} `tampered` if the message was changed, replayed or reordered. */
  decrypt(message: Buffer, associated: Uint8Array = NO_BYTES): Buffer {
    if (message.length < TAG_BYTES) throw new SoPaLError('truncated', 'a message is cut short');
    try {
      return decryptGcm(this.#key, this.#nextNonce(), message, associated);
    } catch {
      throw new SoPaLError('tampered', 'a message was changed, repeated or out of order');
    }
  }

  /** Section 12.4: 32 zero bits, then the counter in big-endian order. */
  #nextNonce(): Buffer {
    const nonce = Buffer.allocUnsafe(12).fill(0);
    nonce.writeUIntBE(this.#count++, 6, 6);
    return nonce;
  }
}

/** The NN pattern: `-> e`, then `<- e, ee`. Each side writes one message and reads one. */
export class Handshake {
  readonly #role: Role;
  readonly #own: EphemeralKey;
  #chainingKey: Buffer = Buffer.from(PROTOCOL_NAME.padEnd(32, '\0'));
  #hash: Buffer;
  #theirs: Buffer = NO_BYTES;

  constructor(role: Role, prologue: Uint8Array, ephemeral: EphemeralKey = newEphemeralKey()) {
    this.#role = role;
    this.#own = ephemeral;
    this.#hash = sha256(this.#chainingKey, prologue);
  }

  write(payload: Uint8Array = NO_BYTES): Buffer {
    this.#mixHash(this.#own.publicKey);
    const body =
      this.#role === 'initiator'
        ? payload
        : Buffer.concat(this.#mixAgreement().encrypt(payload, this.#hash));
    this.#mixHash(body);
    return Buffer.concat([this.#own.publicKey, body]);
  }

  /** Returns the message's payload. */
  read(message: Buffer): Buffer {
    if (message.length < PUBLIC_KEY_BYTES) {
      throw new SoPaLError('truncated', 'the handshake is cut short');
    }
    this.#theirs = message.subarray(0, PUBLIC_KEY_BYTES);
    this.#mixHash(this.#theirs);
    const body = message.subarray(PUBLIC_KEY_BYTES);
    const payload =
      this.#role === 'responder' ? body : this.#mixAgreement().decrypt(body, this.#hash);
    this.#mixHash(body);
    return payload;
  }

  /** Section 5.2. Call it once both messages have passed. */
  split(): Transport {
    const [first, second] = hkdf(this.#chainingKey, NO_BYTES);
    const [sending, receiving] = this.#role === 'initiator' ? [first, second] : [second, first];
    return {
      sender: new CipherState(sending),
      receiver: new CipherState(receiving),
      hash: this.#hash,
    };
  }

  #mixHash(data: Uint8Array): void {
    this.#hash = sha256(this.#hash, data);
  }

  #mixAgreement(): CipherState {
    let secret: Buffer;
    try {
      secret = this.#own.agree(this.#theirs);
    } catch {
      throw new SoPaLError('malformed', "the peer's handshake key is not usable");
    }
    const [chainingKey, key] = hkdf(this.#chainingKey, secret);
    this.#chainingKey = chainingKey;
    return new CipherState(key);
  }
}
