import { execFileSync } from 'node:child_process';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createInvites } from '../../server/group/invites.js';
import { listTies } from '../../server/group/ties.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { argumentsFor, runSql } from '../support/database.js';
import { addTies } from '../support/group.js';
import { enrol, redeem, send, tieIds } from '../support/http.js';
import { needPostgres, openGroup, patiently, placeIn, startInstance, startSite } from './site.js';

const GUESTS = Array.from({ length: 100 }, (_, i) => `guest${i}`);

/**
 * Four callers redeem invites without a break. `more(n)` resolves after n further joins have been
 * acknowledged, and `check` stops them and sees that each join happened whole or not at all.
 */
async function startJoining(server, store) {
  const invites = await createInvites(store, Array(8).fill(GUESTS).flat());
  const tokens = [];
  let going = true;
  const callers = Array.from({ length: 4 }, async () => {
    while (going && invites.length > 0) {
      const reply = await redeem(server, invites.pop()).catch(() => {});
      if (reply?.status === 201) tokens.push(reply.json.token);
      else await sleep(500);
    }
  });
  onTestFinished(() => {
    going = false;
  });
  return {
    async more(count) {
      const wanted = tokens.length + count;
      await expect.poll(() => tokens.length, { ...patiently, interval: 5 }).toBeGreaterThan(wanted);
    },
    async check() {
      going = false;
      await Promise.all(callers);
      for (const token of tokens)
        expect((await send(server, 'GET /v1/account', { token })).status).toBe(200);
      const spent = await store.read
        .selectFrom('invites')
        .select('person')
        .where('used_at', 'is not', null)
        .orderBy('person')
        .execute();
      expect(
        await store.read.selectFrom('devices').select('person').orderBy('person').execute(),
      ).toEqual(spent);
    },
  };
}

test('killing an instance under load loses no acknowledged write, and fails no download', async (context) => {
  const site = await startSite(context, `ada-bob ${GUESTS.join(' ')}`);
  const ada = await enrol(site, 'ada');
  const joining = await startJoining(site, site.store);
  const statuses = new Set();
  let going = true;
  const downloading = (async () => {
    while (going) statuses.add((await ada.send('GET /v1/apps/capabilities')).status);
  })();
  await joining.more(30);
  await site.instances[0].stop('SIGKILL');
  await joining.more(30);
  going = false;
  await Promise.all([downloading, joining.check()]);
  expect(statuses).toEqual(new Set([200]));
});

test('killing the one server on SQLite under load loses no acknowledged write', async (context) => {
  const location = await placeIn(context, 'SQLite');
  const store = await openGroup(location, GUESTS.join(' '));
  let server = await startInstance(location);
  const joining = await startJoining(server, store);
  for (let round = 0; round < 3; round++) {
    await joining.more(20);
    await server.stop('SIGKILL');
    server = await startInstance(location, [], server.port);
  }
  await joining.check();
});

test.for(['fast', 'immediate'])(
  'stopping PostgreSQL (%s) loses no acknowledged write, and both instances catch up',
  async (mode, context) => {
    const site = await startSite(context, GUESTS.join(' '));
    const cluster = await needPostgres(context);
    const joining = await startJoining(site, site.store);
    await joining.more(30);
    await cluster.stop(mode);
    try {
      for (const instance of site.instances) {
        const [alive, ready] = [
          await send(instance, 'GET /healthz'),
          await send(instance, 'GET /readyz'),
        ];
        expect([alive.status, ready.status, ready.headers['retry-after']]).toEqual([200, 503, '2']);
      }
    } finally {
      await cluster.start();
    }
    await joining.more(30);
    await joining.check();

    // Reading the metrics asks the database nothing, so only a notification can bring this tie.
    await addTies(site.store, 'guest1-guest2');
    for (const instance of site.instances) {
      const metrics = async () => (await send(instance, 'GET /metrics')).bytes.toString();
      await expect.poll(metrics, patiently).toMatch(/^socialpal_ties 1$/m);
    }
  },
);

/** Replaces the ties that `openGroup` added, since it has their source's name. */
function largeFile() {
  const file = join(tempDir(), 'sample.csv');
  const lines = Array.from(
    { length: 200_000 },
    (_, i) => `p${i % 1000},q${Math.floor(i / 1000)}\n`,
  );
  writeFileSync(file, `a,b\nada,p0\n${lines.join('')}`);
  return file;
}

describe.each(['SQLite', 'PostgreSQL'])('on %s', (kind) => {
  /** Whether an import has written many ties, none of them committed. */
  async function underWay({ dataDir, databaseUrl }) {
    if (!databaseUrl) return statSync(join(dataDir, 'group.db-wal')).size > 1_500_000;
    const [{ size }] = await runSql(databaseUrl, "select pg_relation_size('ties') as size");
    return size > 1_000_000;
  }

  test('kill -9 in mid-import leaves none of it, and the next import works', async (context) => {
    const location = await placeIn(context, kind);
    const store = await openGroup(location, 'ada-bob');
    const ada = await enrol({ ...(await startInstance(location)), store }, 'ada');
    const args = ['admin', 'import', largeFile(), ...argumentsFor(location)];
    const run = startCli(args);
    await expect.poll(() => underWay(location), { ...patiently, interval: 5 }).toBe(true);
    run.child.kill('SIGSTOP');
    expect(tieIds(await ada.bundle())).toEqual(['bob']);
    await run.stop('SIGKILL');

    expect(await listTies(store.read)).toEqual([['ada', 'bob']]);
    expect(await store.read.selectFrom('people').select('id').execute()).toHaveLength(2);
    expect((await runCli(args)).code).toBe(0);
    expect((await ada.bundle()).header.sizes).toEqual([
      { near: 1, far: 1 },
      { near: 2, far: 200 },
    ]);
  });
});

test('on a disk that is really full the server starts and serves, and nothing is half written', async (context) => {
  const location = { dataDir: tempDir() };
  try {
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=3m', 'tmpfs', location.dataDir], {
      stdio: 'ignore',
    });
  } catch {
    context.skip('mounting a small disk needs root');
  }
  onTestFinished(() => void execFileSync('umount', ['--lazy', location.dataDir]));
  const store = await openGroup(location, 'ada-bob');
  const first = await startInstance(location);
  const ada = await enrol({ ...first, store }, 'ada');
  const [invite] = await createInvites(store, ['bob']);
  const filler = join(location.dataDir, 'filler');
  expect(() => writeFileSync(filler, Buffer.alloc(4_000_000))).toThrow('ENOSPC');

  expect((await redeem(first, invite)).json.code).toBe('disk-full');
  for (const args of [
    ['import', largeFile()],
    ['backup', join(location.dataDir, 'backup.gz')],
  ]) {
    const { code, stderr } = await runCli(['admin', ...args, ...argumentsFor(location)]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('disk is full')]);
  }
  await first.stop('SIGKILL');
  const second = await startInstance(location, [], first.port);
  expect(tieIds(await ada.bundle())).toEqual(['bob']);

  rmSync(filler);
  expect((await redeem(second, invite)).status).toBe(201);
});
