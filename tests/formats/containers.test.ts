import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PairList } from '../../formats/pairs.js';
import { TextSet } from '../../formats/text-list.js';

test('a TextSet numbers strings as a Set orders them', () => {
  const text = fc.oneof(fc.string({ unit: 'grapheme' }), fc.nat(300).map(String));
  const property = fc.property(fc.array(text, { maxLength: 600, size: 'max' }), (texts) => {
    const [set, distinct] = [new TextSet(), [...new Set(texts)]];
    expect(texts.map((one) => set.push(one))).toEqual(texts.map((one) => distinct.indexOf(one)));
    expect(set.indexOf('never added, being long')).toBe(-1);
    expect(distinct.map((_, at) => set.at(at))).toEqual(distinct);
  });
  fc.assert(property, { seed: 12, numRuns: 50 });
});

test.for([0, 1, 65_536, 200_000])('a PairList renumbers and sorts %i pairs', async (count) => {
  const numbers = Int32Array.from({ length: 1000 }, (_, at) => ((at * 7) % 900) - 1);
  const [list, expected] = [new PairList(), new Set()];
  for (let at = 0, state = 1; at < count; at++) {
    state = (state * 48_271) % 0x7fffffff;
    const ends = [state % 1000, (state >> 10) % 1000];
    list.add(...ends);
    const [a, b] = ends.map((end) => numbers[end]).sort((x, y) => x - y);
    if (a >= 0 && a !== b) expected.add(a * 1000 + b);
  }
  await list.renumber(numbers);
  const { starts, others } = await list.sort(900);
  const found = Array.from({ length: 900 }, (_, a) =>
    Array.from(others.subarray(starts[a], starts[a + 1]), (b) => a * 1000 + b),
  );
  expect(found.flat().join()).toBe([...expected].sort((x, y) => x - y).join());
});
