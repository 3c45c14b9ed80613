import fc from 'fast-check';
import { expect, test } from 'vitest';
import { requirePerson } from '../../server/group/people.js';
import { updateSettings } from '../../server/group/settings.js';
import { removeTie, tieOf } from '../../server/group/ties.js';
import { addTies, startGroup } from '../support/group.js';
import { adjacencyOf, distancesFrom, expectedResult } from '../support/oracle.js';
import { linkUp, measure, personaOf } from '../support/personas.js';

/** A long path with gaps and a few chords, which has both long lengths and many ways. */
const graphs = fc
  .tuple(
    fc.array(fc.nat(9), { minLength: 6, maxLength: 16 }),
    fc.array(fc.tuple(fc.nat(15), fc.nat(3)), { maxLength: 8 }),
  )
  .map(([steps, chords]) => [
    ...steps.map((kept, i) => [i, kept > 0 ? i + 1 : i]),
    ...chords.map(([from, span]) => [from, from + span]),
  ]);

let graphCount = 0;
function labelled(pairs) {
  graphCount++;
  return pairs.map((pair) => pair.map((no) => `g${graphCount}p${no}`));
}

test.each([2, 4, 6, 8])(
  'random graphs match breadth-first search up to length %i',
  async (maxLength) => {
    const group = await startGroup();
    await group.store.write((writer) => updateSettings(writer, { maxLength }));
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(graphs, async (numbered) => {
        const pairs = labelled(numbered);
        const graph = adjacencyOf(pairs);
        await addTies(group.store, pairs);
        const [me] = graph.keys();
        const mine = await personaOf(group, me);
        for (const peer of graph.keys()) {
          const found = measure(mine, await personaOf(group, peer));
          expect(found).toEqual([
            expectedResult(graph, me, peer, maxLength),
            expectedResult(graph, peer, me, maxLength),
          ]);
          seen.add(found[0].length);
        }
      }),
      { seed: maxLength, numRuns: 25 },
    );
    expect(seen).toEqual(new Set([null, ...Array(maxLength + 1).keys()]));
  },
);

test('every length up to 16 is found, and a name goes as far as is chosen', async () => {
  const pairs = Array.from({ length: 17 }, (_, i) => [`p${i}`, `p${i + 1}`]);
  const group = await startGroup(pairs, { maxLength: 16 });
  const me = await personaOf(group, 'p0', { showNameWithin: 13 });
  for (let length = 1; length <= 17; length++) {
    const { sides, flush } = linkUp([me], [await personaOf(group, `p${length}`)]);
    flush();
    const [ours, theirs] = sides.map(({ met }) => met[0].finding);
    expect([ours.length, theirs.length]).toEqual(Array(2).fill(length > 16 ? null : length));
    expect(theirs.credential?.name).toBe(length <= 13 ? 'p0' : undefined);
  }
});

test('bundles of different ages agree, and never give less than both graphs together', async () => {
  const group = await startGroup('', { maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(
      graphs,
      fc.array(fc.nat(), { maxLength: 3 }),
      fc.array(fc.tuple(fc.nat(5), fc.nat(15)), { maxLength: 3 }),
      async (numbered, cuts, added) => {
        const all = labelled([...numbered, ...added]);
        const before = all.slice(0, numbered.length);
        await addTies(group.store, before);
        const [[me]] = before;
        const stale = await personaOf(group, me);
        await addTies(group.store, all);
        for (const cut of cuts) {
          const [a, b] = await Promise.all(
            before[cut % before.length].map((id) => requirePerson(group.store.read, id)),
          );
          await group.store.write((writer) => removeTie(writer, tieOf(a.no, b.no)));
        }
        for (const [peer, together] of [...adjacencyOf(all).keys()].map((id) => [
          id,
          distancesFrom(adjacencyOf(all), me).get(id),
        ])) {
          const [ours, theirs] = measure(stale, await personaOf(group, peer));
          expect(ours.length).toBe(theirs.length);
          expect(ours.length ?? Infinity).toBeGreaterThanOrEqual(together ?? Infinity);
          expect(
            [...ours.common, ...theirs.common].filter((id) => id === me || id === peer),
          ).toEqual([]);
        }
      },
    ),
    { seed: 3, numRuns: 30 },
  );
});
