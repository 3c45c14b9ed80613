import { asBytes, encodeIntegers } from './bytes.js';
import type { BlockCipher } from './ciphers.js';
import { blockCipher } from './ciphers.js';
import { derive, SigningKey } from './primitives.js';

const KEPT_EPOCHS = 8;

/**
 * Everything that a server derives from its one secret. Seeds and capabilities pass in flat
 * buffers of 16 bytes each. Every step of the chain is under a key that no device has, so a
 * device cannot tell which capability follows from which.
 */
export class GroupSecret {
  /** Signs credentials and sets. */
  readonly signingKey: SigningKey;
  /** Names the group in a profile. It is never sent to a peer. */
  readonly groupId: string;
  readonly #secret: Uint8Array;
  readonly #ersatz: BlockCipher;
  readonly #chain: BlockCipher;
  readonly #epochs = new Map<number, BlockCipher>();
  /** Reused, as every fresh buffer brings the next collection of garbage closer. */
  #numbers = new Int32Array(0);

  constructor(secret: Uint8Array) {
    this.#secret = secret;
    this.#ersatz = blockCipher(this.key('ersatz seed'));
    this.#chain = blockCipher(this.key('chain'));
    this.signingKey = new SigningKey(this.key('signing key'));
    this.groupId = this.key('group id').toString('hex', 0, 16);
  }

  /** 32 bytes for one purpose, such as encrypting a column. */
  key(purpose: string, ...context: Uint8Array[]): Buffer {
    return derive(this.#secret, purpose, ...context);
  }

  /** What every member holds for an epoch, to prove membership with. */
  groupKey(epoch: number): Buffer {
    return this.key('group key', encodeIntegers(epoch));
  }

  /** Binds an uploaded seed to its member, so that two who upload the same do not become one. */
  memberSeed(person: number, uploaded: Uint8Array): Buffer {
    return this.key('member seed', encodeIntegers(person), uploaded).subarray(0, 16);
  }

  /** Stands for a person beside their name, to those who do not get their ID. */
  personTag(person: number): string {
    return this.key('person tag', encodeIntegers(person)).toString('base64url', 0, 12);
  }

  /** The seeds that people have until they join, by their numbers. */
  ersatzSeeds(people: ArrayLike<number>): Buffer {
    if (this.#numbers.length < 4 * people.length) this.#numbers = new Int32Array(4 * people.length);
    const blocks = this.#numbers.subarray(0, 4 * people.length);
    for (let i = 0; i < people.length; i++) blocks[4 * i] = people[i]!;
    return this.#ersatz(asBytes(blocks));
  }

  capabilities(seeds: Uint8Array, epoch: number, degree: number): Buffer {
    let values = this.#cipherOf(epoch)(seeds);
    for (let step = 0; step < degree; step++) values = this.#chain(values);
    return values;
  }

  #cipherOf(epoch: number): BlockCipher {
    if (this.#epochs.size > KEPT_EPOCHS) this.#epochs.clear();
    const cipher = this.#epochs.get(epoch) ?? blockCipher(this.key('epoch', encodeIntegers(epoch)));
    this.#epochs.set(epoch, cipher);
    return cipher;
  }
}
