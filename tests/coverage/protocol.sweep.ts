import { expect, test } from 'vitest';
import { readGraph } from '../../formats/graph.js';
import { KnownPaths } from '../../server/coverage/known-paths.js';
import { seededRandom } from '../../server/coverage/random.js';
import { imported } from '../console/imported.js';
import { discover, joinAs } from '../support/clients.js';
import { needData } from '../support/needs.js';
import { drawFrom, graphOf, knownTies, pairsIn } from './graphs.js';

/** Sample data: a ring in which everyone also has one tie to anywhere. */
function smallWorld() {
  const random = seededRandom('small world');
  const ties = Array.from({ length: 90 }, (_, i) => [
    [i, (i + 1) % 90],
    [i, (i + 2 + Math.floor(random() * 43)) % 90],
  ]);
  return [90, ties.flat()];
}

async function emailGraph(context) {
  const { ids, edges } = await readGraph(needData(context, 'graphs/email-eu-core.txt'));
  return [ids.length, pairsIn(edges)];
}

test.for([
  ['a small world', true, smallWorld],
  ['a small world', false, smallWorld],
  ['the e-mail graph', true, emailGraph],
  ['the e-mail graph', false, emailGraph],
])(
  'real devices find what it says they do, in %s with ersatz %s',
  async ([, ersatz, load], context) => {
    const [size, ties] = await load(context);
    const graph = graphOf(size, ties);
    const { isMember, samples } = await drawFrom(graph, size, 30, 0, { pairs: 30, seed: 1 });
    const group = await imported(`a,b\n${knownTies(ties, isMember, ersatz).join('\n')}`);
    await group.add(`ID\n${[...isMember.keys()].join('\n')}`, 'everyone.csv', {
      kind: 'attendee-list',
      columns: { id: 'ID' },
    });
    const clients = new Map();
    const clientOf = async (person) => {
      if (!clients.has(person)) clients.set(person, await joinAs(group, String(person)));
      return clients.get(person);
    };

    const paths = new KnownPaths(graph, size);
    const verdicts = new Set();
    for (const [length, { pairs }] of samples) {
      expect(pairs).toHaveLength(60);
      for (const [a, b] of pairsIn(pairs)) {
        const found = paths.joins(a, b, length, { isMember, ersatz });
        const results = discover(await clientOf(a), await clientOf(b));
        expect(
          results.map((result) => result.length === length),
          `${a} and ${b}`,
        ).toEqual([found, found]);
        verdicts.add(found);
      }
    }
    expect(verdicts.size).toBe(2);
  },
);
