// Noise_NN_25519_AESGCM_SHA256. Section numbers are those of the Noise specification, revision 34.
import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  diffieHellman,
  generateKeyPairSync,
  type KeyObject,
} from 'node:crypto';
import { fromBase64Url, NO_BYTES } from './bytes.js';
import { SoPaLError } from './errors.js';
import { importPublicKey, PUBLIC_KEY_BYTES, sha256 } from './primitives.js';

export const NOISE_MESSAGE_BYTES = 65_535;
export const TAG_BYTES = 16;
const PROTOCOL_NAME = 'Noise_NN_25519_AESGCM_SHA256';

export type Role = 'initiator' | 'responder';

export function otherRole(role: Role): Role {
  return role === 'initiator' ? 'responder' : 'initiator';
}

export interface EphemeralKey {
  privateKey: KeyObject;
  publicKey: Buffer;
}

/** What a finished handshake leaves: a cipher for each direction and the handshake hash. */
export interface Transport {
  sender: CipherState;
  receiver: CipherState;
  hash: Buffer;
}

function newEphemeralKey(): EphemeralKey {
  // Node's typings lack this form, which gives the raw public key without a second export.
  const generate = generateKeyPairSync as unknown as (
    type: 'x25519',
    options: { publicKeyEncoding: { format: 'jwk' } },
  ) => { privateKey: KeyObject; publicKey: { x: string } };
  const pair = generate('x25519', { publicKeyEncoding: { format: 'jwk' } });
  return { privateKey: pair.privateKey, publicKey: fromBase64Url(pair.publicKey.x) };
}

/** Section 4.3, with two outputs. */
function hkdf(chainingKey: Buffer, input: Buffer): [Buffer, Buffer] {
  const key = createHmac('sha256', chainingKey).update(input).digest();
  const first = createHmac('sha256', key).update('\x01').digest();
  return [first, createHmac('sha256', key).update(first).update('\x02').digest()];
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
    const cipher = createCipheriv('aes-256-gcm', this.#key, this.#nextNonce());
    if (associated.length > 0) cipher.setAAD(associated);
    const ciphertext = cipher.update(plaintext);
    cipher.final();
    return [ciphertext, cipher.getAuthTag()];
  }

  /** @throws {SoPaLError} `tampered` if the message was changed, replayed or reordered. */
  decrypt(message: Buffer, associated: Uint8Array = NO_BYTES): Buffer {
    if (message.length < TAG_BYTES) throw new SoPaLError('truncated', 'a message is cut short');
    const decipher = createDecipheriv('aes-256-gcm', this.#key, this.#nextNonce());
    if (associated.length > 0) decipher.setAAD(associated);
    decipher.setAuthTag(message.subarray(-TAG_BYTES));
    const plaintext = decipher.update(message.subarray(0, -TAG_BYTES));
    try {
      decipher.final();
    } catch {
      throw new SoPaLError('tampered', 'a message was changed, repeated or out of order');
    }
    return plaintext;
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
      const publicKey = importPublicKey('X25519', this.#theirs);
      secret = diffieHellman({ privateKey: this.#own.privateKey, publicKey });
    } catch {
      throw new SoPaLError('malformed', "the peer's handshake key is not usable");
    }
    const [chainingKey, key] = hkdf(this.#chainingKey, secret);
    this.#chainingKey = chainingKey;
    return new CipherState(key);
  }
}
