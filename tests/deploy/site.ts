import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, vi } from 'vitest';
import { certificateOf } from '../../server/group/address.js';
import { openGroup as openStore } from '../../server/open.js';
import { closing, tempDir } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { argumentsFor, locate } from '../support/database.js';
import { addTies } from '../support/group.js';
import { send } from '../support/http.js';
import { needProgram, root } from '../support/needs.js';
import { findPostgres, freePort, startPostgres } from '../support/postgres.js';

export const patiently = { timeout: 60_000, interval: 100 };

let cluster;
afterAll(async () => (await cluster)?.close());

/** The cluster of this test file, started on first use. */
export function needPostgres(context) {
  if (!findPostgres()) context.skip('PostgreSQL is not installed');
  cluster ??= startPostgres();
  return cluster;
}

/** A place for a new group, in a database of that kind. */
export async function placeIn(context, kind) {
  return kind === 'SQLite'
    ? { dataDir: tempDir() }
    : locate(tempDir(), (await needPostgres(context)).url);
}

export async function openGroup(location, ties) {
  const store = closing(await openStore({ ...location, create: true }));
  await addTies(store, ties);
  return store;
}

/** `social-pal server` in a process of its own, once it is ready. */
export async function startInstance(location, flags = [], port = 0) {
  const where = ['--host', '127.0.0.1', '--port', String(port)];
  const run = startCli(['server', ...where, ...argumentsFor(location), ...flags]);
  const [, url, found] = await run.waitFor(/^listening on (\S+:(\d+))\n/);
  return Object.assign(run, { url, port: Number(found) });
}

/** nginx with the shipped configuration, changed only in its ports and paths. */
async function startNginx(program, port, instances, { cert, key }) {
  const dir = tempDir();
  chmodSync(dir, 0o755);
  let site = readFileSync(join(root, 'deploy/nginx.conf'), 'utf8');
  for (const [shipped, ours] of [
    ['listen 443', `listen 127.0.0.1:${port}`],
    [':7441 ', `:${instances[0].port} `],
    [':7442 ', `:${instances[1].port} `],
    ['/etc/social-pal/tls', dir],
    ['/var/log/nginx', dir],
  ]) {
    expect(site).toContain(shipped);
    site = site.replaceAll(shipped, ours);
  }
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${dir}/${name};`,
  );
  const main = `daemon off; pid ${dir}/pid; events {} http { access_log off; ${temporary.join(' ')}\n${site} }`;
  for (const [name, text] of Object.entries({
    'nginx.conf': main,
    'cert.pem': cert,
    'key.pem': key,
  })) {
    writeFileSync(join(dir, name), text);
  }
  const child = spawn(program, ['-p', dir, '-e', 'stderr', '-c', 'nginx.conf'], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await ended;
  });
  return { log: () => readFileSync(join(dir, 'social-pal.log'), 'utf8') };
}

/** Two instances behind nginx, which serves the group's own certificate unless given another. */
export async function startSite(context, ties, certificate) {
  const program = needProgram(context, 'nginx');
  const location = await placeIn(context, 'PostgreSQL');
  const store = await openGroup(location, ties);
  const port = await freePort();
  const url = `https://127.0.0.1:${port}`;
  const flags = [
    '--plain-http',
    '--relay',
    '--trust-proxy',
    'loopback',
    '--public-url',
    url,
    ...(certificate ? [] : ['--pin', 'group']),
  ];
  const instances = await Promise.all([0, 1].map(() => startInstance(location, flags)));
  const nginx = await startNginx(
    program,
    port,
    instances,
    certificate ?? (await certificateOf(store)),
  );
  await vi.waitFor(() => send({ url }, 'GET /healthz'), patiently);
  const restart = async (which) => {
    instances[which] = await startInstance(location, flags, instances[which].port);
  };
  return { ...location, url, store, instances, nginx, restart };
}
