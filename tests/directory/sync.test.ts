import { expect, test, vi } from 'vitest';
import { directoryAlert } from '../../server/console/directory.js';
import { lastChange } from '../../server/db/store.js';
import { directoryStatus, saveDirectory } from '../../server/directory/settings.js';
import { removeDirectory, syncDirectory } from '../../server/directory/sync.js';
import { erasePerson } from '../../server/group/erasure.js';
import { requirePerson } from '../../server/group/people.js';
import { BY_OPERATOR, suspend } from '../../server/group/suspension.js';
import { addProvider, idsIn, logIn, tiesIn } from '../sign-in/support.js';
import { worker } from '../sources/stand-ins/entra.js';
import { dump } from '../support/database.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { addDirectory, GoogleStandIn, GraphStandIn, googler, suspendedIn } from './stand-ins.js';

const MINUTE = 60_000;
const TIES = ['ada-bob', 'ada-cy', 'bob-cy', 'bob-di', 'cy-eli'];

async function start(roster = '', settings = {}) {
  const clock = { now: Date.now() };
  const group = await startGroup(roster, { now: () => clock.now });
  const directory = [
    worker('ada'),
    worker('bob', 'ada'),
    worker('cy', 'ada'),
    worker('di', 'bob'),
    worker('eli', 'cy'),
  ];
  const graph = await GraphStandIn.start({ directory });
  await group.context.directory.check();
  await addDirectory(group, 'entra', graph, settings);
  return {
    group,
    graph,
    clock,
    sync: (options) => syncDirectory(group.store, options),
    status: () => directoryStatus(group.store),
    reads: () => graph.requests.filter(({ url }) => url.includes('delta?$select')).length,
    pass(minutes, servers = [group]) {
      clock.now += minutes * MINUTE;
      return Promise.all(servers.map(({ context }) => context.directory.check()));
    },
  };
}

test('is read on a schedule, once between two instances, and nothing new writes no change', async () => {
  const { group, clock, pass, reads, status } = await start();
  const both = [group, await startGroup('', { dataDir: group.dataDir, now: () => clock.now })];
  await pass(0, both);
  expect([reads(), await tiesIn(group)]).toEqual([1, TIES]);
  const before = await lastChange(group.store.read);
  await pass(59, both);
  expect(reads()).toBe(1);
  await pass(1, both);
  expect([reads(), await lastChange(group.store.read)]).toEqual([2, before]);
  expect(await status()).toMatchObject({
    success: { at: clock.now, people: 5, ties: 5 },
    failure: null,
  });
});

test('without a schedule it is read only on request, and a dry run leaves no trace', async () => {
  const { group, pass, reads, sync, status } = await start('', { everyMinutes: '0' });
  expect(await sync({ dryRun: true })).toMatchObject({ changes: { peopleAdded: 5 } });
  expect([await idsIn(group), (await status()).success]).toEqual([[], null]);
  await sync();
  await pass(9999);
  expect([reads(), await tiesIn(group)]).toEqual([2, TIES]);
});

test('a partial read changes nothing, shows as the last failure, and is tried again', async () => {
  const { group, graph, clock, pass, status } = await start();
  await pass(0);
  graph.directory.pop();
  graph.fail(/skiptoken=2/, { status: 404 });
  await pass(60);
  expect([await tiesIn(group), await suspendedIn(group)]).toEqual([TIES, []]);
  expect(await status()).toMatchObject({
    success: { at: clock.now - 60 * MINUTE },
    failure: { at: clock.now, message: expect.stringContaining('HTTP 404') },
  });
  expect((await directoryAlert(group.store)).directory).toContain('HTTP 404');
  await pass(15);
  expect(await directoryAlert(group.store)).toEqual({});
  expect(await suspendedIn(group)).toEqual(['eli@example.com']);
});

test('over a fifth of the group waits for the operator, who agrees to a number', async () => {
  const { group, graph, pass, sync, status } = await start();
  await sync();
  const [di] = graph.directory.splice(3);
  await pass(60);
  expect([await tiesIn(group), await suspendedIn(group)]).toEqual([TIES, []]);
  expect((await status()).failure).toMatchObject({
    code: 'held',
    message: expect.stringContaining('2 of 5'),
  });
  graph.directory[2].accountEnabled = false;
  expect(await sync({ accepted: 2 })).toMatchObject({ dryRun: true, suspended: { count: 3 } });
  expect((await sync({ accepted: 3 })).held).toBeUndefined();
  graph.directory.push(di);
  await sync();
  expect(await suspendedIn(group)).toEqual(['cy@example.com', 'eli@example.com']);
});

test('a directory that lists nobody suspends nobody, whatever was agreed', async () => {
  const { graph, sync } = await start();
  await sync();
  graph.directory = [];
  await expect(sync({ accepted: 99 })).rejects.toEqual(withCode('directory-empty'));
});

test('a slow read does not undo a later one', async () => {
  const { group, graph, sync } = await start();
  await sync();
  graph.fail(/skiptoken=5/, { status: 429, headers: { 'retry-after': '1' } });
  const slow = sync();
  await vi.waitFor(() => expect(graph.faults[0].times).toBe(0), { timeout: 60_000 });
  graph.directory[3].accountEnabled = false;
  await sync();
  await slow;
  expect(await suspendedIn(group)).toEqual(['di@example.com']);
});

test('those from a file are the same people, and others from it are left alone', async () => {
  const { group, graph, sync } = await start('ada@example.com-visitor@example.org bob@example.com');
  graph.directory[1].mail = 'robert@example.net';
  await sync();
  expect(await idsIn(group)).toHaveLength(6);
  expect(await tiesIn(group)).toEqual([...TIES, 'ada-visitor'].sort());
});

test('someone signs in as whom the directory listed, and not once they have left', async () => {
  const { group, graph, sync } = await start();
  graph.directory[4].mail = 'eli@unproved.example';
  await sync();
  await addProvider(group, 'entra', graph, { orgChart: false });
  graph.user = graph.directory[4];
  expect((await logIn(group)).status.me.id).toBe('eli@unproved.example');
  graph.directory.pop();
  await sync();
  await expect(logIn(group)).rejects.toEqual(withCode('suspended'));
});

test('a newcomer who signs in under an old address is not its last holder', async () => {
  const { group, graph, sync } = await start();
  await sync();
  await addProvider(group, 'entra', graph, { orgChart: false, admit: 'anyone' });
  graph.user = graph.directory[1];
  await logIn(group);
  Object.assign(graph.user, { mail: 'rob@example.com', userPrincipalName: 'rob@example.com' });
  await sync();
  graph.user = worker('newcomer', 'eli', {
    mail: 'bob@example.com',
    userPrincipalName: 'bob@example.com',
  });
  const newcomer = await logIn(group);
  expect(newcomer.status.me.name).toBe('Newcomer');
  graph.directory.push(graph.user);
  await sync();
  expect((await newcomer.account.overview()).ties).toMatchObject([{ name: 'Eli' }]);
});

test('it brings back nobody who was erased, or whom the operator suspended', async () => {
  const { group, graph, sync } = await start();
  await sync();
  await group.store.write(async (writer) => {
    await erasePerson(writer, (await requirePerson(writer.db, 'bob@example.com')).no, true);
    await suspend(writer, [(await requirePerson(writer.db, 'eli@example.com')).no], BY_OPERATOR);
  });
  Object.assign(graph.directory[1], {
    mail: 'rob@example.com',
    userPrincipalName: 'rob@example.com',
  });
  await sync();
  expect([await tiesIn(group), await suspendedIn(group)]).toEqual([
    ['ada-cy'],
    ['eli@example.com'],
  ]);
  expect(await dump(group)).not.toMatch(/[br]ob@/);
});

test('two who swap addresses keep their own ties', async () => {
  const { group, graph, sync } = await start();
  await sync();
  const [, , , di, eli] = graph.directory;
  [di.mail, eli.mail] = [eli.mail, di.mail];
  [di.userPrincipalName, eli.userPrincipalName] = [di.mail, eli.mail];
  await sync();
  expect(await tiesIn(group)).toEqual(TIES);
  expect(await requirePerson(group.store.read, 'eli@example.com')).toMatchObject({ name: 'Di' });
});

test('the secret is sealed, kept while blank, and sent to no new address', async () => {
  const { group, graph, sync, status } = await start();
  const set = (settings) =>
    group.store.write((writer) => saveDirectory(writer, { kind: 'entra', settings }));
  await set({ everyMinutes: '5', clientSecret: '' });
  await sync();
  expect((await dump(group)) + JSON.stringify(await status())).not.toMatch(/sample-secret|access-/);
  await expect(set({ loginUrl: `${graph.url}/other` })).rejects.toThrow('needed again');
  await expect(set({ everyMinutes: 'often' })).rejects.toThrow('whole number');
});

test('another kind takes its place, and removing it takes back its ties', async () => {
  const { group, sync } = await start();
  await sync();
  const users = ['ada', 'bob', 'cy', 'di'].map((name) => googler(name));
  users[3] = googler('di', 'ada@example.com');
  await addDirectory(group, 'google', await GoogleStandIn.start({ users }));
  await sync();
  expect([await tiesIn(group), await suspendedIn(group)]).toEqual([
    ['ada-di'],
    ['eli@example.com'],
  ]);
  await group.store.write(removeDirectory);
  expect([await tiesIn(group), (await idsIn(group)).length]).toEqual([[], 5]);
  await expect(sync()).rejects.toEqual(withCode('no-directory'));
});
