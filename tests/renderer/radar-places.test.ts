import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrange, bandOf, radiusOf } from '../../renderer/ui/radar-places.js';
import { crowd } from './samples.js';

test('people keep their place, on their own ring, whoever comes and goes', () => {
  const person = fc.record({
    id: fc.constantFrom(...'abcdefghij'),
    ring: fc.constantFrom(1, 2, 5),
  });
  const room = fc.uniqueArray(person, { selector: ({ id }) => id });
  const property = fc.property(fc.array(room), (rooms) => {
    let before = new Map();
    for (const people of rooms) {
      const places = arrange(before, people, 5);
      expect(places.size).toBe(people.length);
      for (const { id, ring } of people) {
        const place = places.get(id);
        const offRing = Math.abs(Math.hypot(place.x, place.y) - radiusOf(ring, 5));
        expect(offRing).toBeLessThan(bandOf(5) / 2);
        if (before.get(id)?.ring === ring) expect(place).toEqual(before.get(id));
      }
      before = places;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test.each([
  [12, 72],
  [200, 26],
])('%i people stand at least %i apart, the width of their markers', (size, width) => {
  const people = crowd(size).map(({ id, length }) => ({ id, ring: length ?? 5 }));
  const places = [...arrange(new Map(), people, 5).values()];
  const gaps = places.flatMap((a, n) =>
    places.slice(0, n).map((b) => Math.hypot(a.x - b.x, a.y - b.y)),
  );
  expect(Math.min(...gaps)).toBeGreaterThan(width);
});
