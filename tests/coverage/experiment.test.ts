import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measureCoverage, newDraw } from '../../server/coverage/experiment.js';
import { randomSubset, seededRandom } from '../../server/coverage/random.js';
import { adjacencyOf, distancesFrom } from '../support/oracle.js';
import { drawFrom, graphOf, knownTies, pairsIn } from './graphs.js';

const range = (length) => Array.from({ length }, (_, i) => i);

function allDistances(size, ties) {
  const adjacency = adjacencyOf([...range(size).map((person) => [person, person]), ...ties]);
  return range(size).map((person) => distancesFrom(adjacency, person));
}

function memberPairsAt(length, distances, isMember) {
  return distances.flatMap((from, a) =>
    [...from].flatMap(([b, far]) =>
      far === length && a < b && isMember[a] && isMember[b] ? [[a, b]] : [],
    ),
  );
}

/** Pearson's statistic over its degrees of freedom: near 1 if every count has the same odds. */
function unevenness(counts, chance) {
  const mean = counts.reduce((sum, count) => sum + count) / counts.length;
  const squares = counts.reduce((sum, count) => sum + (count - mean) ** 2, 0);
  return squares / (mean * (1 - chance)) / counts.length;
}

const graphs = fc.integer({ min: 2, max: 100 }).chain((size) => {
  const tie = fc.tuple(fc.nat(size - 1), fc.nat(size - 1)).filter(([a, b]) => a < b);
  const ties = fc.uniqueArray(tie, { selector: String, maxLength: 2 * size, size: 'max' });
  return fc.tuple(fc.constant(size), ties);
});

test('gives what trying every pair gives, when it may take them all', async () => {
  let measured = 0;
  const property = fc.asyncProperty(graphs, fc.nat(), async ([size, ties], seed) => {
    const plan = { members: [30, 70, 100], pairs: 5000, runs: 3, seed };
    const truth = allDistances(size, ties);
    const rows = await measureCoverage(graphOf(size, ties), size, plan);
    expect(rows).toHaveLength(18);
    for (const { members, length, ersatz, mean, sd } of rows) {
      const shares = range(plan.runs).flatMap((run) => {
        const { isMember } = newDraw(size, members, run, plan);
        expect(isMember.filter(Boolean)).toHaveLength(Math.round((size * members) / 100));
        const known = allDistances(size, knownTies(ties, isMember, ersatz));
        const pairs = memberPairsAt(length, truth, isMember);
        const found = pairs.filter(([a, b]) => known[a].get(b) === length);
        return pairs.length > 0 ? (100 * found.length) / pairs.length : [];
      });
      if (shares.length === 0) {
        expect([mean, sd]).toEqual([null, null]);
        continue;
      }
      measured++;
      const average = shares.reduce((sum, share) => sum + share) / shares.length;
      const squares = shares.reduce((sum, share) => sum + (share - average) ** 2, 0);
      expect(Math.abs(mean - average)).toBeLessThan(0.0051);
      expect(Math.abs(sd - Math.sqrt(squares / (shares.length - 1 || 1)))).toBeLessThan(0.0051);
      if (length === 2 && ersatz) expect(mean).toBe(100);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
  expect(measured).toBeGreaterThan(200);
});

test('draws every pair at a length equally often, around a hub as at the end of a tail', async () => {
  // Forty leaves on a hub, and a tail of forty. Choosing a person first would favour the tail.
  const size = 81;
  const ties = range(80).map((i) => [i < 41 ? 0 : i, i + 1]);
  const [graph, truth] = [graphOf(size, ties), allDistances(size, ties)];
  const counts = new Map();
  for (let run = 0; run < 3000; run++) {
    const { samples } = await drawFrom(graph, size, 100, run, { pairs: 10, seed: 7 });
    for (const [length, { pairs }] of samples) {
      const keys = pairsIn(pairs).map((pair) => `${length} ${pair}`);
      expect(new Set(keys).size).toBe(10);
      for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  for (const length of [2, 3, 4]) {
    const all = memberPairsAt(length, truth, Array(size).fill(1));
    const seen = all.map((pair) => counts.get(`${length} ${pair}`) ?? 0);
    expect(seen.reduce((sum, count) => sum + count)).toBe(30_000);
    // Three standard deviations of the statistic.
    expect(Math.abs(unevenness(seen, 10 / all.length) - 1)).toBeLessThan(
      3 * Math.sqrt(2 / all.length),
    );
  }
});

test('makes everyone a member equally often', () => {
  const counts = Array(200).fill(0);
  for (let run = 0; run < 2000; run++) {
    for (const [person, flag] of randomSubset(200, 40, seededRandom(run)).entries())
      counts[person] += flag;
  }
  expect(Math.abs(unevenness(counts, 0.2) - 1)).toBeLessThan(0.3);
});

const RING = range(600).flatMap((i) => [1, 7, 50].map((step) => [i, (i + step) % 600]));

test('follows from the seed alone, whatever other percentages are asked for', async () => {
  const run = (members, seed) =>
    measureCoverage(graphOf(600, RING), 600, { members, pairs: 200, runs: 2, seed });
  const rows = await run([20, 60], 5);
  expect(await run([20, 60, 20], 5)).toEqual(rows);
  expect(await run([60], 5)).toEqual(rows.slice(6));
  expect(await run([20, 60], 6)).not.toEqual(rows);
});

test('reports its progress in order, lets other work run, and can be stopped', async () => {
  const plan = { members: [50], pairs: 200, runs: 2, seed: 1 };
  const shares = [];
  await measureCoverage(graphOf(600, RING), 600, plan, {
    onProgress: (share) => shares.push(share),
  });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);

  // The timer can only fire if the experiment lets go of the event loop.
  const endless = { ...plan, runs: 100_000 };
  const stopped = measureCoverage(graphOf(600, RING), 600, endless, {
    signal: AbortSignal.timeout(50),
  });
  await expect(stopped).rejects.toMatchObject({ code: 'cancelled' });
});
