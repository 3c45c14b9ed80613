import { expect, test } from 'vitest';
import { byCloseness, inline, nameOf, plain, sentenceOf } from '../../device/wording.js';
import { peer } from '../renderer/samples.js';

test.each([
  [0, [], 0, 'Your other device'],
  [1, [], 0, 'A direct tie'],
  [1, ['Ada', 'Bo'], 2, 'A direct tie, with 2 ties in common'],
  [2, ['Ada'], 1, 'You both know Ada'],
  [2, ['Ada', 'Bo', 'Cy'], 3, 'You both know Ada, Bo and Cy'],
  [2, ['Ada', 'Bo', 'Cy', 'Di'], 4, 'You both know Ada, Bo and 2 others'],
  [3, [], 1, '3 steps away'],
  [3, [], 2, '3 steps away, in at least 2 ways'],
  [4, [], 1200, 'Within 4 steps, in at least 1,200 ways'],
  [16, [], 1, 'Within 16 steps'],
  [null, [], 0, 'No path found'],
])('length %s with %j reads as one sentence', (length, common, via, sentence) => {
  expect(sentenceOf({ length, common, via })).toBe(sentence);
});

test('people are sorted by length, then by strength, with no path last', () => {
  const people = [
    [null, 0],
    [3, 1],
    [1, 0],
    [3, 9],
    [2, 1],
  ];
  const sorted = people.map(([length, via], n) => peer(n, length, { via })).sort(byCloseness);
  expect(sorted.map(({ id }) => id.at(-1)).join('')).toBe('24310');
});

test('text cannot reverse itself or the sentence around it', () => {
  expect(plain('a\u202egnp.exe\u2069\u0007\nb')).toBe('agnp.exe\nb');
  expect(inline('נועה')).toBe('\u2068נועה\u2069');
  expect([...inline('😀'.repeat(500))]).toHaveLength(60);
  expect(nameOf({ name: ' \u202e', alias: 'Quiet Heron' })).toBe('Quiet Heron');
});
