// Runs the imports of docs/running-a-group.md as they are written, and has everyone meet.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listTies } from '../../server/group/ties.js';
import { allBadges } from '../../server/kiosks/badges.js';
import { runCli } from '../support/cli.js';
import { discover, joinAs } from '../support/clients.js';
import { argumentsFor } from '../support/database.js';
import { startGroup } from '../support/group.js';
import { root } from '../support/needs.js';
import { adjacencyOf, distancesFrom } from '../support/oracle.js';

const manual = readFileSync(join(root, 'docs/running-a-group.md'), 'utf8');

test.each([
  ['office', 21],
  ['event', 55],
])('the path for an %s ends with all %i linked pairs getting their length', async (name, pairs) => {
  const group = await startGroup();
  for (const [line] of manual.matchAll(/(?<=social-pal )admin (settings|import) .*/g)) {
    if (!line.includes(`--data ${name}`)) continue;
    const words = line.replace(`--data ${name}`, '').match(/"[^"]*"|\S+/g);
    const args = [...words.map((word) => word.replaceAll('"', '')), ...argumentsFor(group)];
    expect(await runCli(args, { cwd: root })).toMatchObject({ code: 0 });
  }
  const graph = adjacencyOf(await listTies(group.store.read));
  const devices = new Map();
  const lengths = [];
  for (const { id } of await allBadges(group.store)) {
    if (!graph.has(id)) continue;
    const [device, distances] = [await joinAs(group, id), distancesFrom(graph, id)];
    for (const [other, theirs] of devices) {
      if (distances.has(other))
        lengths.push([discover(device, theirs)[0].length, distances.get(other)]);
    }
    devices.set(id, device);
  }
  expect(lengths).toHaveLength(pairs);
  expect(lengths.filter(([found, truth]) => found !== truth)).toEqual([]);
});
