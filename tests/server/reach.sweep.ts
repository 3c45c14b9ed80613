import { expect, test } from 'vitest';
import { orgChart } from '../support/org-chart.js';
import { lengthsUnderAuto } from './reach.js';

test.each([1000, 50_000])('real bundles give 99%% of pairs of %i their length', async (size) => {
  const { pairs, reach } = await lengthsUnderAuto(orgChart(size), 46);
  expect(pairs.filter(({ found, real }) => found !== (real <= reach ? real : null))).toEqual([]);
  expect(pairs.filter(({ found }) => found).length / pairs.length).toBeGreaterThanOrEqual(0.99);
});
