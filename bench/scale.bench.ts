// One server with a generated graph of the paper's size, beside release 0.1.0, and of a tenth of
// it. It draws docs/server-latency.svg. BENCH_MEMBERS=1000000 runs that size alone, and draws nothing.
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { get } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageRoot } from '../server/http/package-root.js';
import type { Figure } from './figure.js';
import { type Curve, latencyChart } from './server/chart.js';
import { forSeconds, offer, saturate, sizesOf, type Target } from './server/load.js';
import { enrolAll } from './server/members.js';
import { importInto, releasedCli, startGroupServer } from './server/processes.js';
import { idOf, writeCrawl, writeMoreTies } from './server/sample-graph.js';

const MEMBERS = 120_000;
const PEOPLE = 10_000_000;
/** Offered loads, as shares of the rate at saturation. */
const LOADS = [0.1, 0.25, 0.5, 0.7, 0.85, 1, 1.25, 1.5];
const SECONDS = 5;
const HALF = { unit: '×', atMost: 0.5, aim: 0.25 };
/** Enough that the server reads its whole graph again. */
const MORE_TIES = 30_000;

async function isReloading(port: number): Promise<boolean> {
  const request = get(`https://127.0.0.1:${port}/metrics`, { rejectUnauthorized: false });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  return /^socialpal_reloading 1/m.test((await response.toArray()).join(''));
}

/** Downloads, one at a time, while a second file is imported and until the server has read it in. */
async function duringImport(dir: string, target: Target, members: number): Promise<Figure[]> {
  const file = join(dir, 'more.csv');
  await writeMoreTies(file, members, MORE_TIES);
  let going = true;
  const start = performance.now();
  const change = async (): Promise<void> => {
    try {
      await importInto(dir, file);
      await sizesOf({ ...target, tokens: target.tokens.slice(0, 1) });
      while (await isReloading(target.port)) await sleep(250);
    } finally {
      going = false;
    }
  };
  const [run] = await Promise.all([saturate(target, () => going, 1), change()]);
  return [
    {
      name: 'a second import and the reload',
      value: (performance.now() - start) / 1000,
      unit: 's',
    },
    { name: 'bundles meanwhile, one at a time', value: run.rate, unit: '/s' },
    { name: '99th percentile meanwhile', value: run.p99, unit: 'ms' },
  ];
}

/** The release's seconds for the same import, and from a start until it is ready. */
async function timeRelease(dir: string, file: string, ids: string[]): Promise<[number, number]> {
  const cli = releasedCli();
  const { seconds } = await importInto(dir, file, cli);
  await enrolAll(dir, ids);
  const server = await startGroupServer(dir, cli);
  await server.stop();
  rmSync(dir, { recursive: true });
  return [seconds, server.readySeconds];
}

async function measureAt(dir: string, members: number): Promise<[Figure[], Curve['points']]> {
  const file = join(dir, 'crawl.csv');
  await writeCrawl(file, members, Math.round((members * PEOPLE) / MEMBERS));
  const ids = Array.from({ length: members }, (_, member) => idOf(member, members));
  const release = members === MEMBERS && (await timeRelease(join(dir, 'release'), file, ids));
  const imported = await importInto(dir, file);
  rmSync(file);
  const tokens = await enrolAll(dir, ids);
  const start = performance.now();
  const server = await startGroupServer(dir);
  try {
    const first = { port: server.port, path: '/v1/apps/capabilities', tokens: tokens.slice(-1) };
    await sizesOf(first);
    const firstSeconds = (performance.now() - start) / 1000;
    while (await isReloading(server.port)) await sleep(250);
    const loadedSeconds = (performance.now() - start) / 1000;
    let from = 0;
    /** Each run begins with other members, so that no cache is warmer than it would be in use. */
    const target = (): Target => {
      from = (from + Math.floor(members / 12)) % members;
      const turned = [...tokens.slice(from), ...tokens.slice(0, from)];
      return { port: server.port, path: '/v1/apps/capabilities', tokens: turned };
    };
    const sizes = await sizesOf({ ...target(), tokens: tokens.slice(0, 500) });
    const full = await saturate(target(), forSeconds(2 * SECONDS));
    const points: Curve['points'] = [];
    for (const offered of LOADS.map((share) => share * full.rate)) {
      points.push({ offered, ...(await offer(target(), offered, SECONDS)) });
    }
    const signed = await saturate(
      { ...target(), path: '/v1/apps/signed-sets' },
      forSeconds(SECONDS),
    );
    const serving = server.peakMegabytes();
    const reload = await duringImport(dir, target(), members);
    const figures: Figure[] = [
      { name: 'people', value: imported.people, unit: '' },
      { name: 'ties', value: imported.ties, unit: '' },
      { name: 'import', value: imported.seconds, unit: 's' },
      { name: 'database', value: statSync(join(dir, 'group.db')).size / 1e6, unit: 'MB' },
      { name: 'first bundle after a start', value: firstSeconds, unit: 's' },
      { name: 'graph in memory after a start', value: loadedSeconds, unit: 's' },
      ...(release
        ? [
            { name: 'import, against the release', value: imported.seconds / release[0], ...HALF },
            { name: 'first bundle, against its start', value: firstSeconds / release[1], ...HALF },
            {
              name: 'graph in memory, against its start',
              value: loadedSeconds / release[1],
              unit: '×',
            },
          ]
        : []),
      {
        name: 'mean bundle',
        value: sizes.reduce((sum, size) => sum + size) / sizes.length / 1000,
        unit: 'kB',
      },
      { name: 'bundles at saturation', value: full.rate, unit: '/s' },
      {
        name: '99th percentile at half of that',
        value: points[LOADS.indexOf(0.5)]!.p99,
        unit: 'ms',
      },
      { name: '99th percentile at 1.5 times that', value: points.at(-1)!.p99, unit: 'ms' },
      { name: 'refused at 1.5 times that', value: 100 * points.at(-1)!.refused, unit: '%' },
      { name: 'signed sets at saturation', value: signed.rate, unit: '/s' },
      { name: 'peak memory, serving', value: serving, unit: 'MB' },
      ...reload,
      {
        name: 'peak memory, with the reload',
        value: server.peakMegabytes(),
        unit: 'MB',
        atMost: members <= MEMBERS ? 700 : undefined,
      },
    ];
    return [figures, points];
  } finally {
    await server.stop();
  }
}

export default async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  const curves: Curve[] = [];
  const { BENCH_MEMBERS } = process.env;
  for (const members of BENCH_MEMBERS?.split(',').map(Number) ?? [MEMBERS / 10, MEMBERS]) {
    const label = `${members.toLocaleString('en')} members`;
    const dir = mkdtempSync(join(tmpdir(), 'social-pal-bench-'));
    try {
      const [own, points] = await measureAt(dir, members);
      figures.push(...own.map((figure) => ({ ...figure, name: `${label}: ${figure.name}` })));
      curves.push({ label, points });
    } finally {
      rmSync(dir, { recursive: true, force: true });
    }
  }
  if (!BENCH_MEMBERS)
    writeFileSync(join(packageRoot(), 'docs/server-latency.svg'), latencyChart(curves));
  return figures;
}
