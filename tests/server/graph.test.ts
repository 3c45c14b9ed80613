import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeMeta } from '../../server/db/meta.js';
import { Graph } from '../../server/graph/graph.js';
import { loadGraph } from '../../server/graph/load.js';
import { queryLayers, whichCount } from '../../server/graph/query.js';
import { tieOf } from '../../server/group/ties.js';
import { openGroup } from '../../server/open.js';
import { closing } from '../support/cleanup.js';
import { locate } from '../support/database.js';

const SIZE = 14;
const person = (size) => fc.integer({ min: 0, max: size - 1 });
const tie = (size) =>
  fc
    .tuple(person(size), person(size))
    .filter(([a, b]) => a !== b)
    .map(([a, b]) => tieOf(a, b));
const key = ({ a, b }) => `${a} ${b}`;

/** The oracle: who is at each distance up to `depth`, by relaxing every tie again and again. */
function rings(ties, start, depth) {
  const distance = new Map([[start, 0]]);
  for (let step = 0; step < depth; step++) {
    for (const [from, to] of ties.flatMap(({ a, b }) => [
      [a, b],
      [b, a],
    ])) {
      if (distance.get(from) === step && !distance.has(to)) distance.set(to, step + 1);
    }
  }
  return Array.from({ length: depth + 1 }, (_, step) =>
    [...distance.keys()].filter((one) => distance.get(one) === step).sort((x, y) => x - y),
  );
}

/** The direct ties are left in the order given, which has to be ascending. */
const ringsOf = ({ people, ends }) =>
  ends.map((end, step) => {
    const ring = people.slice(ends[step - 1] ?? 0, end);
    return [...(step > 1 ? ring.sort() : ring)];
  });

test('layers agree with the oracle after any changes, also for people added later', () => {
  const changes = fc.array(fc.tuple(tie(SIZE + 4), fc.boolean()), { maxLength: 40 });
  fc.assert(
    fc.property(
      fc.uniqueArray(tie(SIZE), { selector: key, maxLength: 30 }),
      changes,
      (first, later) => {
        const graph = Graph.fromPairs(
          SIZE,
          first.map(({ a, b }, i) => (i % 2 ? [a, b] : [b, a])),
        );
        const ties = new Map(first.map((one) => [key(one), one]));
        for (const [one, present] of later) {
          graph.setTie(one.a, one.b, present);
          if (present) ties.set(key(one), one);
          else ties.delete(key(one));
        }
        expect(graph.tieCount).toBe(ties.size);
        for (let start = 0; start < SIZE + 4; start++) {
          expect(ringsOf(graph.layers(start, 4))).toEqual(rings([...ties.values()], start, 4));
        }
      },
    ),
  );
});

test('a search past its limit gives nothing, and leaves no trace in the next', () => {
  const star = Graph.fromPairs(3001, [Array.from({ length: 3000 }, (_, i) => [0, i + 1]).flat()]);
  expect(star.layers(1, 2, 3000)).toBeUndefined();
  expect(star.layers(1, 2, 3001).ends).toEqual([1, 2, 3001]);
});

async function storeWith(store, size, rows, removed = []) {
  await store.write(async ({ db }) => {
    await db.deleteFrom('ties').execute();
    await db.deleteFrom('removed_ties').execute();
    await writeMeta(db, 'nextPerson', size);
    for (let at = 0; at < rows.length; at += 5000) {
      await db
        .insertInto('ties')
        .values(rows.slice(at, at + 5000))
        .execute();
    }
    for (const one of removed) await db.insertInto('removed_ties').values(one).execute();
  });
}

test('the graph as loaded, and as asked of the database, has the ties that count', async () => {
  const store = closing(await openGroup({ ...(await locate()), create: true }));
  const people = Array.from({ length: SIZE }, (_, no) => ({ no, id: `p${no}` }));
  await store.write(({ db }) => db.insertInto('people').values(people).execute());
  const row = fc
    .tuple(tie(SIZE), fc.integer({ min: 1, max: 3 }))
    .map(([one, source]) => ({ ...one, source }));
  const rows = fc.uniqueArray(row, { selector: JSON.stringify, maxLength: 50, size: 'max' });
  await fc.assert(
    fc.asyncProperty(rows, fc.uniqueArray(tie(SIZE), { selector: key }), async (all, removed) => {
      await storeWith(store, SIZE, all, removed);
      const counts = (one) => !removed.map(key).includes(key(one));
      expect(await whichCount(store.database, all)).toEqual(all.map(counts));
      const graph = await loadGraph(store.read);
      for (let start = 0; start < SIZE; start += 3) {
        const expected = rings(all.filter(counts), start, 3);
        expect(ringsOf(graph.layers(start, 3))).toEqual(expected);
        expect(ringsOf(await queryLayers(store.database, start, 3, SIZE))).toEqual(expected);
      }
    }),
    { numRuns: 25 },
  );
});

test('a graph that takes several queries to load loses no tie between them', async () => {
  const store = closing(await openGroup({ ...(await locate()), create: true }));
  const size = 340;
  const everyone = Array.from({ length: size }, (_, no) => no);
  await storeWith(
    store,
    size,
    everyone.flatMap((a) => everyone.slice(a + 1).map((b) => ({ a, b, source: 1 }))),
  );
  const graph = await loadGraph(store.read);
  for (const one of everyone)
    expect([...graph.neighbours(one)]).toEqual(everyone.toSpliced(one, 1));
  expect(await queryLayers(store.database, 0, 2, size - 1)).toBeUndefined();
});
