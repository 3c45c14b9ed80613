// Runs tests of the main suite with their groups in a PostgreSQL cluster that is made for the run:
// npx tsx tests/deploy/on-postgres.ts [FILTER…]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { root } from '../support/needs.js';
import { findPostgres, startPostgres } from '../support/postgres.js';

if (!findPostgres()) throw new Error('PostgreSQL is not installed');
const filters = process.argv.length > 2 ? process.argv.slice(2) : ['tests/server'];
const cluster = await startPostgres();
try {
  const vitest = [
    join(root, 'node_modules/vitest/vitest.mjs'),
    'run',
    '--project=main',
    '--project=sweeps',
  ];
  const env = { ...process.env, TEST_DATABASE_URL: cluster.url };
  const child = spawn(process.execPath, [...vitest, ...filters], {
    cwd: root,
    env,
    stdio: 'inherit',
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit');
  process.exitCode = code ?? 1;
} finally {
  await cluster.close();
}
