import { median } from '../median.js';
import { forSeconds, saturate, type Target } from './load.js';

const ROUNDS = 10;
/** Rounds that are not counted, while the servers' code is still being compiled. */
const WARM_UP = 3;
const SECONDS = 2.5;

/** The median rate of each. They take turns, so that a change in the machine's speed hits all. */
export async function race<K extends string>(
  targets: Record<K, Target>,
): Promise<Record<K, number>> {
  const entries = Object.entries<Target>(targets);
  const rates = entries.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, [, { tokens, ...target }]] of entries.entries()) {
      // A slow server gets through few members in a round, so each round starts at other ones.
      const from = (round * tokens.length) / ROUNDS;
      const turned = [...tokens.slice(from), ...tokens.slice(0, from)];
      rates[i]!.push((await saturate({ ...target, tokens: turned }, forSeconds(SECONDS))).rate);
    }
  }
  return Object.fromEntries(
    entries.map(([name], i) => [name, median(rates[i]!.slice(WARM_UP))]),
  ) as Record<K, number>;
}
