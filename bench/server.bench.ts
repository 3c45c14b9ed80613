// Downloads for random members of a real graph, against a bare route and against indexed SQL.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../server/http/package-root.js';
import type { Figure } from './figure.js';
import { publicGraph } from './public-data.js';
import { sizesOf } from './server/load.js';
import { enrolAll } from './server/members.js';
import { importInto, type Listening, listening, startGroupServer } from './server/processes.js';
import { race } from './server/race.js';

const SAMPLE = 3000;

export default async function measure(): Promise<Figure[]> {
  const file = publicGraph('github-developers.csv.gz');
  const dir = mkdtempSync(join(tmpdir(), 'social-pal-bench-'));
  const servers: Listening[] = [];
  try {
    await importInto(dir, file);
    const tokens = (await enrolAll(dir)).slice(0, SAMPLE);
    const ours = await startGroupServer(dir);
    servers.push(ours);
    const bundles = { port: ours.port, path: '/v1/apps/capabilities', tokens };
    const sizes = await sizesOf(bundles);
    const sizesFile = join(dir, 'sizes.json');
    writeFileSync(sizesFile, JSON.stringify(tokens.map((token, i) => [token, sizes[i]])));
    const script = join(packageRoot(), 'bench/server/baselines.ts');
    const others = await listening(['--import', 'tsx', script, dir, sizesFile]);
    servers.push(others);
    const sql = { port: others.port, path: '/sql', tokens };
    const bySql = await sizesOf({ ...sql, tokens: tokens.slice(0, 50) });
    if (bySql.some((size, i) => size !== sizes[i]))
      throw new Error('the two make different bundles');

    const rate = await race({
      bundles,
      bare: { port: others.port, path: '/bare', tokens },
      sql,
      news: { ...bundles, path: '/v1/news' },
      unchanged: { port: others.port, path: '/unchanged', tokens },
      signed: { ...bundles, path: '/v1/apps/signed-sets' },
    });
    const meanSize = sizes.reduce((sum, size) => sum + size) / sizes.length;
    return [
      { name: 'mean bundle, GitHub graph', value: meanSize / 1000, unit: 'kB' },
      { name: 'bundles', value: rate.bundles, unit: '/s' },
      { name: 'ready bodies from a bare route', value: rate.bare, unit: '/s' },
      { name: 'bundles by indexed SQL', value: rate.sql, unit: '/s' },
      { name: 'signed sets', value: rate.signed, unit: '/s' },
      { name: 'syncs with no news', value: rate.news, unit: '/s' },
      { name: '304 from a bare route', value: rate.unchanged, unit: '/s' },
      {
        name: 'syncs with no news against that',
        value: rate.news / rate.unchanged,
        unit: '×',
        atLeast: 0.4,
        aim: 0.7,
      },
      {
        name: 'bundles against the bare route',
        value: rate.bundles / rate.bare,
        unit: '×',
        atLeast: 0.4,
        aim: 0.5,
      },
      {
        name: 'bundles against indexed SQL',
        value: rate.bundles / rate.sql,
        unit: '×',
        atLeast: 10,
      },
    ];
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    rmSync(dir, { recursive: true, force: true });
  }
}
