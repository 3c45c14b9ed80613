import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startDemo } from '../../main/demo/demo.js';
import { closing, tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { eventually } from '../support/devices.js';
import { needData } from '../support/needs.js';
import { adjacencyOf, distancesFrom, readAdjacency } from '../support/oracle.js';

async function runDemo(...args) {
  const TMPDIR = tempDir();
  const { code, stdout, stderr } = await runCli(['demo', ...args, '--json'], {
    env: { ...process.env, TMPDIR },
  });
  expect([code, readdirSync(TMPDIR)], stderr).toEqual([0, []]);
  return JSON.parse(stdout);
}

function expectTrueLengths({ me, peers }, graph) {
  const distances = distancesFrom(graph, me);
  expect(peers).toEqual(
    peers.map(({ id }) => ({ id, length: distances.get(id) <= 4 ? distances.get(id) : null })),
  );
}

const lengthsOf = ({ peers }) => [...new Set(peers.map(({ length }) => length))];

test('the sample office has every length, and no path', async () => {
  expect(lengthsOf(await runDemo())).toEqual([1, 2, 3, 4, null]);
});

test('so has a real graph, with the lengths of breadth-first search', async (context) => {
  const file = needData(context, 'graphs/email-eu-core.txt');
  const result = await runDemo(file);
  expect([lengthsOf(result), result.peers.length]).toEqual([[1, 2, 3, 4, null], 11]);
  expectTrueLengths(result, readAdjacency(file));
});

test('a small graph is used whole, from where most lengths show', async () => {
  const pairs = [1, 2, 3, 4, 5].map((no) => [`p${no}`, `p${no + 1}`]);
  const file = join(tempDir(), 'chain.csv');
  writeFileSync(file, pairs.join('\n'));
  const result = await runDemo(file);
  expect(lengthsOf(result)).toEqual([1, 2, 3, 4, null]);
  expectTrueLengths(result, adjacencyOf(pairs));
});

test('without --json, the lengths go as far as the graph needs', async () => {
  const file = join(tempDir(), 'chain.csv');
  writeFileSync(file, [1, 2, 3, 4, 5, 6].map((no) => `p${no},p${no + 1}`).join('\n'));
  const demo = closing(await startDemo({ file, phone: true }));
  expect(lengthsOf(demo.distances)).toEqual([1, 3, 4, 5, 6]);
  expect(await (await fetch(demo.phoneUrl)).text()).toContain('data-shell="phone"');
});

test('a demo that is interrupted as it starts leaves no folder', async () => {
  const TMPDIR = tempDir();
  const run = startCli(['demo'], { env: { ...process.env, TMPDIR } });
  await eventually(() => expect(readdirSync(TMPDIR)).toHaveLength(1));
  await run.stop('SIGINT');
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test.each(['SIGINT', 'SIGTERM'])('a running demo ends in good order on %s', async (signal) => {
  const TMPDIR = tempDir();
  const run = startCli(['demo'], { env: { ...process.env, TMPDIR } });
  await run.waitFor(/^open /m);
  expect(await run.stop(signal)).toMatchObject({ code: 0, stderr: '' });
  expect(readdirSync(TMPDIR)).toEqual([]);
});
