// Restoring over a group that has moved on, through the command.
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { backUp } from '../../server/backup/backup.js';
import { eraseOnRequest } from '../../server/console/erasure.js';
import { createInvites } from '../../server/group/invites.js';
import { listTies } from '../../server/group/ties.js';
import { badgeHolder, badgesFor } from '../../server/kiosks/badges.js';
import { openGroup } from '../../server/open.js';
import { closing, tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { discover, joinAs } from '../support/clients.js';
import { consoleCalls } from '../support/console.js';
import { argumentsFor, dump } from '../support/database.js';
import { addTies, startGroup } from '../support/group.js';
import { enrol, redeem, tieIds } from '../support/http.js';

const BY = { via: 'command', name: 'Olive' };

async function backupOf(location) {
  const file = join(tempDir(), 'group.backup');
  await backUp(location, file);
  return file;
}

const restoreOver = (location, file, flags = ['--replace']) =>
  runCli(['admin', 'restore', file, ...flags, ...argumentsFor(location)]);
const setAsideBy = ({ stderr }) => /set aside as (.+)\. Delete/.exec(stderr)[1];

test('a restore revives nobody', async () => {
  const group = await startGroup('ada-bob ada-quillon ada-dee ada-ed ada-flo ada-gus ada-hal');
  const { store } = group;
  const call = await consoleCalls(group);
  const devices = {};
  for (const id of ['ada', 'quillon', 'dee', 'ed', 'hal']) devices[id] = await enrol(group, id);
  const lost = await enrol(group, 'ada');
  const [spent, cancelled, kept, eds] = await createInvites(store, ['bob', 'flo', 'gus', 'ed']);
  const badges = await badgesFor(store, ['bob', 'ed', 'gus']);
  const file = await backupOf(group);

  await call('erase', { id: 'quillon' });
  await devices.hal.send('DELETE /v1/account');
  await call('suspend', { id: 'dee' });
  await call('removePerson', { id: 'ed' });
  await call('revokeDevice', { id: lost.id });
  await call('cancelInvite', { id: 'flo' });
  badges.push(...(await call('replaceBadge', { id: 'bob' })).badges);
  await redeem(group, spent);
  await devices.ada.send('POST /v1/account/ties/remove', { body: { id: 'gus' } });
  await addTies(store, 'ada-mistake');
  const logged = (await call('log')).actions.map(({ kind }) => kind);

  const run = await restoreOver(group, file);
  expect(run).toMatchObject({ code: 0, stdout: 'restored 6 people, 2 devices\n' });
  expect(run.stderr).toMatch(/Erased.*2 people.\nSuspended.*1 person.\nRemoved.*1 person/);
  const bundle = await devices.ada.bundle();
  expect(tieIds(bundle)).toEqual(['bob', 'ed', 'flo']);
  for (const [device, status] of [
    [lost, 401],
    [devices.quillon, 401],
    [devices.hal, 401],
    [devices.ed, 401],
    [devices.dee, 403],
  ]) {
    expect((await device.send('GET /v1/account')).status).toBe(status);
    expect(bundle.header.revoked).toContain(device.publicKey);
  }
  const answers = [];
  for (const invite of [spent, cancelled, eds, kept])
    answers.push((await redeem(group, invite)).json.code);
  expect(answers).toEqual(['invite-used', 'bad-invite', 'bad-invite', undefined]);
  const holders = await Promise.all(badges.map(({ code }) => badgeHolder(store.read, code)));
  expect(holders.map((holder) => holder?.id)).toEqual([undefined, undefined, 'gus', 'bob']);

  expect(await dump(group)).not.toContain('quillon');
  const files = readdirSync(group.dataDir).filter((name) => name.startsWith('group.db'));
  expect(files.map((name) => readFileSync(join(group.dataDir, name))).join()).not.toContain(
    'quillon',
  );
  const again = await consoleCalls(group);
  await expect(again('addPerson', { id: 'quillon', name: '' })).rejects.toMatchObject({
    code: 'erased',
  });
  expect((await again('log')).actions.map(({ kind }) => kind)).toEqual([
    'sign-in',
    'sign-in-link',
    'restore',
    ...logged,
  ]);
});

test('a tie that the restore takes away no longer shows from an older bundle', async () => {
  const group = await startGroup('ada bob');
  const [ada, bob] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  const file = await backupOf(group);
  await addTies(group.store, 'ada-bob');
  for (const device of [ada, bob]) await device.updateCapabilities();
  await restoreOver(group, file);
  await ada.updateCapabilities();
  expect(discover(ada, bob)[0].length).toBeNull();
});

test('what was set aside can be restored in its turn, and an erasure points to it', async () => {
  const group = await startGroup('ada-bob');
  const file = await backupOf(group);
  await addTies(group.store, 'ada-cy');
  const cy = await enrol(group, 'cy');
  const aside = setAsideBy(await restoreOver(group, file));
  expect((await cy.send('GET /v1/account')).status).toBe(401);
  await restoreOver(group, aside);
  expect(tieIds(await cy.bundle())).toEqual(['ada']);
  expect((await runCli(['admin', 'erase', 'cy', ...argumentsFor(group)])).stderr).toContain(aside);
});

test('replacing another group is warned of, and nothing of it is carried over', async () => {
  const [group, other] = [await startGroup('ada-bob'), await startGroup('cy-dee')];
  await (await consoleCalls(group))('suspend', { id: 'ada' });
  expect((await restoreOver(group, await backupOf(other))).stderr).toContain('another group');
  expect(await listTies(group.store.read)).toEqual([['cy', 'dee']]);
});

test('a group with a table gone is restored, with what can still be read', async () => {
  const group = await startGroup('ada-bob bob-cy');
  const file = await backupOf(group);
  await eraseOnRequest(group.store, BY, 'cy');
  await group.store.database.transact((db) => db.schema.dropTable('ties').execute(), 10_000);
  const run = await restoreOver(group, file);
  expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining('was damaged') });
  expect(await listTies(closing(await openGroup(group)).read)).toEqual([['ada', 'bob']]);
});

test.each([
  ['is no database', (path) => writeFileSync(path, 'x'.repeat(9000)), 2, 'could not be'],
  [
    'has a page overwritten',
    (path, page) => {
      const handle = openSync(path, 'r+');
      writeSync(handle, Buffer.alloc(4096, 0xff), 0, 4096, (page - 1) * 4096);
      closeSync(handle);
    },
    1,
    'may not all',
  ],
])(
  'a file that %s is set aside, once the backup has proved whole',
  async (_, spoil, ties, warning) => {
    const location = { dataDir: tempDir() };
    const store = await openGroup({ ...location, create: true });
    await addTies(store, 'ada-bob bob-cy');
    const file = await backupOf(location);
    await eraseOnRequest(store, BY, 'cy');
    const { rows } = await sql`select rootpage from sqlite_master where name = 'ties'`.execute(
      store.read,
    );
    await store.close();
    const path = join(location.dataDir, 'group.db');
    spoil(path, rows[0].rootpage);
    const spoilt = readFileSync(path);

    expect((await restoreOver(location, file, [])).stderr).toMatch(/damaged.*--replace/);
    const cut = join(tempDir(), 'cut.backup');
    writeFileSync(cut, readFileSync(file).subarray(0, -4));
    expect((await restoreOver(location, cut)).code).toBe(1);
    expect(readFileSync(path).equals(spoilt)).toBe(true);

    const run = await restoreOver(location, file);
    expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining(warning) });
    expect(readFileSync(setAsideBy(run)).equals(spoilt)).toBe(true);
    const after = await runCli(['admin', 'ties', ...argumentsFor(location)]);
    expect(after.stdout.trim().split('\n')).toHaveLength(1 + ties);
  },
);
