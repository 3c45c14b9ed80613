import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importFile } from '../../server/import/import-file.js';
import { startGroup } from '../support/group.js';
import { needData } from '../support/needs.js';
import { distancesFrom, expectedFrom, readAdjacency } from '../support/oracle.js';
import { measure, personaOf } from '../support/personas.js';

const GRAPHS = [
  'ego-facebook.txt',
  'email-eu-core.txt',
  'github-developers.csv.gz',
  'deezer-europe.csv.gz',
];

/** People at random, each with someone a short walk away, so that short lengths occur too. */
function sample(graph, count) {
  const draws = fc.sample(fc.noBias(fc.nat()), { seed: 7, numRuns: 10_000 });
  const pick = (list) => list[draws.pop() % list.length];
  const everyone = [...graph.keys()];
  const people = new Set();
  while (people.size < count) {
    let id = pick(everyone);
    for (let steps = 0; steps < 3 && id !== undefined; steps++, id = pick([...graph.get(id)]))
      people.add(id);
  }
  return [...people];
}

test.for(GRAPHS)(
  'over 2,000 pairs of %s get what breadth-first search gives',
  { timeout: 600_000 },
  async (name, context) => {
    const file = needData(context, `graphs/${name}`);
    const graph = readAdjacency(file);
    const group = await startGroup();
    await importFile(group.store, file);
    const members = [];
    for (const id of sample(graph, 64)) {
      members.push({
        id,
        persona: await personaOf(group, id),
        distances: distancesFrom(graph, id),
      });
    }
    const lengths = [];
    for (const [i, a] of members.entries()) {
      for (const b of members.slice(0, i)) {
        const found = measure(a.persona, b.persona);
        expect(found, `${a.id} and ${b.id}`).toEqual([
          expectedFrom(a.distances, b.distances, b.id, 4),
          expectedFrom(b.distances, a.distances, a.id, 4),
        ]);
        lengths.push(found[0].length);
      }
      await new Promise(setImmediate);
    }
    expect(lengths.length).toBeGreaterThan(2000);
    expect([...new Set(lengths)]).toEqual(expect.arrayContaining([1, 2, 3, 4]));
  },
);
