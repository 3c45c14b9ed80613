import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../server/coverage/random.js';
import { importFile } from '../../server/import/import-file.js';
import { tempDir } from '../support/cleanup.js';
import { discover, joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { adjacencyOf, distancesFrom } from '../support/oracle.js';
import { orgChart } from '../support/org-chart.js';

/** Has `count` random people meet each other under `auto`. Gives each pair's length and its true one. */
async function lengthsUnderAuto(ties, count) {
  const group = await startGroup('', { maxLength: 'auto' });
  const path = join(tempDir(), 'chart.csv');
  writeFileSync(path, `source,target\n${ties.join('\n')}\n`);
  await importFile(group.store, path);
  const graph = adjacencyOf(ties);
  const random = seededRandom('reach');
  const everyone = [...graph.keys()];
  const ids = new Set();
  while (ids.size < count) ids.add(everyone[Math.floor(random() * everyone.length)]);
  const met = [];
  const pairs = [];
  for (const id of ids) {
    const client = await joinAs(group, id);
    const distances = distancesFrom(graph, id);
    for (const other of met) {
      pairs.push({
        found: discover(client, other.client)[0].length,
        real: distances.get(other.id),
      });
    }
    met.push({ id, client });
  }
  return { pairs, reach: met[0].client.status.group.maxLength };
}

test.each([1000, 50_000])('in a chart of %i, 99 pairs in 100 get their length', async (size) => {
  const { pairs, reach } = await lengthsUnderAuto(orgChart(size), 46);
  expect(pairs.filter(({ found, real }) => found !== (real <= reach ? real : null))).toEqual([]);
  expect(pairs.filter(({ found }) => found).length / pairs.length).toBeGreaterThanOrEqual(0.99);
});
