import type { GroupKey } from './bundle.js';
import { randomBytes, timingSafeEqual } from './ciphers.js';
import { SoPaLError } from './errors.js';
import type { Role } from './noise.js';
import { derive } from './primitives.js';

const MAC_BYTES = 32;
/** A bundle has at most two epochs. Filler hides from a stranger how many are left. */
const SLOTS = 2;

function mac({ key }: GroupKey, hash: Buffer, sender: Role): Buffer {
  return derive(key, `membership ${sender}`, hash);
}

export function proveMembership(keys: GroupKey[], hash: Buffer, sender: Role): Buffer {
  return Buffer.concat(
    Array.from({ length: SLOTS }, (_, slot) =>
      keys[slot] ? mac(keys[slot], hash, sender) : randomBytes(MAC_BYTES),
    ),
  );
}

/** A copy of the proof in a record, which shares a frame's memory. @throws `malformed` */
export function readProof(proof: Buffer): Buffer {
  if (proof.length !== SLOTS * MAC_BYTES) {
    throw new SoPaLError('malformed', "the peer's proof of membership has the wrong size");
  }
  return Buffer.from(proof);
}

/** The newest epoch of `keys` that the sender has proved, if any. */
export function provenEpoch(
  keys: GroupKey[],
  hash: Buffer,
  sender: Role,
  proof: Buffer,
): number | undefined {
  const slots = [proof.subarray(0, MAC_BYTES), proof.subarray(MAC_BYTES)];
  return keys.find((key) => {
    const expected = mac(key, hash, sender);
    return slots.some((slot) => timingSafeEqual(slot, expected));
  })?.epoch;
}
