import { sha256 } from '../../protocol/ciphers.js';

/** A number strictly between 0 and 1. */
export type Random = () => number;

/** A repeatable stream for simulations, never for secrets: xoshiro128**, seeded by a hash. */
export function seededRandom(...labels: (string | number)[]): Random {
  const state = new Int32Array(Uint8Array.from(sha256(labels.join(' '))).buffer, 0, 4);
  const rotate = (word: number, by: number): number => (word << by) | (word >>> (32 - by));
  return () => {
    const result = Math.imul(rotate(Math.imul(state[1]!, 5), 7), 9);
    const shifted = state[1]! << 9;
    state[2]! ^= state[0]!;
    state[3]! ^= state[1]!;
    state[1]! ^= state[2]!;
    state[0]! ^= state[3]!;
    state[2]! ^= shifted;
    state[3] = rotate(state[3]!, 11);
    return ((result >>> 0) + 0.5) / 2 ** 32;
  };
}

/** A flag for each of `size` people. Exactly `count` are set, every such choice equally likely. */
export function randomSubset(size: number, count: number, random: Random): Uint8Array {
  const chosen = new Uint8Array(size);
  for (let person = 0, wanted = count; wanted > 0; person++) {
    if (random() * (size - person) >= wanted) continue;
    chosen[person] = 1;
    wanted--;
  }
  return chosen;
}
