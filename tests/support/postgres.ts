// A PostgreSQL cluster of our own, on loopback, from the system's binaries.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram } from './needs.js';

const DEBIAN = '/usr/lib/postgresql';

/** The folder of PostgreSQL's server programs, if it is installed. */
export function findPostgres() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const found = [
    ...versions.map((version) => join(DEBIAN, version, 'bin/initdb')),
    findProgram('initdb'),
  ];
  const initdb = found.find((path) => path && existsSync(path));
  return initdb && dirname(initdb);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** PostgreSQL does not run as root. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  return { uid: id('-u'), gid: id('-g') };
}

/** Makes and starts a cluster. `close` stops it and deletes it. */
export async function startPostgres() {
  const dir = mkdtempSync(join(tmpdir(), 'social-pal-postgres-'));
  const as = account();
  if (as.uid) chownSync(dir, as.uid, as.gid);
  const run = (program, ...args) =>
    promisify(execFile)(join(findPostgres(), program), ['-D', 'data', ...args], {
      cwd: dir,
      ...as,
    });
  const port = await freePort();
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=${dir}`;
  const cluster = {
    url: `postgres://pal@127.0.0.1:${port}/postgres`,
    start: () => run('pg_ctl', '-w', '-l', 'log', '-o', settings, 'start'),
    /** `immediate` is a crash: the next start recovers from the write-ahead log. */
    stop: (mode = 'fast') => run('pg_ctl', '-w', '-m', mode, 'stop'),
    async close() {
      await cluster.stop('immediate').catch(() => {});
      rmSync(dir, { recursive: true, force: true });
    },
  };
  await run('initdb', '-U', 'pal', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync');
  await cluster.start();
  return cluster;
}
