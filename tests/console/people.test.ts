import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { uploadContacts } from '../../client/index.js';
import { findPerson } from '../../server/group/people.js';
import { listTies } from '../../server/group/ties.js';
import { joinAs } from '../support/clients.js';
import { consoleCalls } from '../support/console.js';
import { dump } from '../support/database.js';
import { redeem } from '../support/http.js';
import { imported } from './imported.js';

const STAFF = `Name,Email,Manager
Ada Lovelace,ada@example.com,
Zebulon Quist,zq@example.com,ada@example.com
Cy Young,cy@example.com,ada@example.com
`;

async function everyPage(call, query) {
  const ids = [];
  for (let more = true; more; ) {
    const page = await call('people', { ...query, after: ids.at(-1) });
    ids.push(...page.people.map(({ id }) => id));
    more = page.more;
  }
  return ids;
}

test('search and pages miss nobody and repeat nobody, across thousands', async () => {
  const ids = Array.from({ length: 4500 }, (_, i) => `p${String(i).padStart(4, '0')}@example.com`);
  const nameOf = (i) => (i % 37 === 0 ? 'Émile Ångström' : i === 4499 ? '100%_sure' : 'Someone');
  const group = await imported(`Email,Name\n${ids.map((id, i) => [id, nameOf(i)]).join('\n')}`);
  const call = await consoleCalls(group);
  await joinAs(group, ids[4440]);
  const named = ids.filter((_, i) => i % 37 === 0);

  expect(await everyPage(call, { search: 'angSTRÖM  ÉMILE' })).toEqual(named);
  expect(await everyPage(call, { search: 'emile', standing: 'not-joined' })).toEqual(
    named.toSpliced(120, 1),
  );
  expect(await everyPage(call, { standing: 'joined' })).toEqual([ids[4440]]);
  expect(await everyPage(call, { search: '%_' })).toEqual([ids[4499]]);
  expect(await everyPage(call, { search: 'emile someone' })).toEqual([]);
  expect(await call('summary')).toMatchObject({ people: 4500, members: 1, ties: 0 });
});

test('the mail merge has a working invite for each who has not joined, and no formula', async () => {
  const rows = Array.from({ length: 300 }, (_, i) => `Person ${i},p${i}@example.com`);
  const group = await imported(
    `Name,Email\n"=HYPERLINK(""x"")",a@example.com\n@SUM(A1),\n${rows.join('\n')}`,
  );
  await joinAs(group, 'p0@example.com');
  const call = await consoleCalls(group);
  const text = await call('invite-sheet', { standing: 'not-joined' });
  expect(text.lastIndexOf('\ufeff')).toBe(0);
  const sheet = parse(text, { bom: true, columns: true });
  expect(new Set(sheet.map(({ invite }) => invite)).size).toBe(301);
  expect(sheet.flatMap(Object.values).filter((cell) => /^[=+@-]/.test(cell))).toEqual([]);
  expect(sheet).toContainEqual(
    expect.objectContaining({ name: `'=HYPERLINK("x")`, email: 'a@example.com' }),
  );

  const last = sheet.at(-1);
  expect((await redeem(group, last.invite)).status).toBe(201);
  expect(await call('person', { id: last.id })).toMatchObject({ name: last.name, devices: [{}] });
  expect((await call('log')).actions[0]).toMatchObject({
    kind: 'invite',
    detail: 'for 301 people',
  });
});

test('an erased person is nowhere in the database, the log included, until let back in', async () => {
  const group = await imported(STAFF);
  const call = await consoleCalls(group);
  const id = 'zq@example.com';
  await joinAs(group, id, { deviceName: "Zebulon's laptop" });
  await call('invite', { id });
  await call('replaceBadge', { id });
  await call('revokeDevice', { id: (await call('person', { id })).devices[0].id });
  expect((await call('log')).actions.filter(({ person }) => person === id)).toHaveLength(3);

  expect(await call('erase', { id: ' ZQ@Example.com' })).toBe(true);
  await group.add(STAFF);
  expect(await dump(group)).not.toMatch(/zq@|zebulon/i);
  expect(await listTies(group.store.read)).toEqual([['ada@example.com', 'cy@example.com']]);
  await expect(call('addPerson', { id, name: '' })).rejects.toMatchObject({ code: 'erased' });

  await call('readmit', { id });
  await expect(call('readmit', { id })).rejects.toMatchObject({ code: 'not-found' });
  await group.add(STAFF);
  expect(await listTies(group.store.read)).toHaveLength(3);
  expect((await call('log')).actions.filter(({ person }) => person === id)).toEqual([]);
});

test('someone can be erased before they are imported, and a removed person comes back', async () => {
  const group = await imported('Name,Email\nCy Young,cy@example.com\n');
  const call = await consoleCalls(group);
  expect(await call('erase', { id: 'zq@example.com' })).toBe(false);
  const removed = await joinAs(group, 'cy@example.com');
  await call('removePerson', { id: 'cy@example.com' });
  await group.add(STAFF);
  expect(await everyPage(call, { standing: 'not-joined' })).toEqual([
    'ada@example.com',
    'cy@example.com',
  ]);
  await expect(removed.updateCapabilities()).rejects.toMatchObject({ code: 'unauthorised' });
});

test.for(['E7', 'zq@example.com'])(
  'a staff number and its address go together, by %s',
  async (id) => {
    const [file, how] = ['Staff no,Email\nE7,zq@example.com\n', { columns: { id: 'Staff no' } }];
    const group = await imported(STAFF.replace(/Zeb.*\n/, ''));
    await group.add(file, 'hr.csv', how);
    const call = await consoleCalls(group);
    expect(await call('erase', { id: 'zq@example.com' })).toBe(true);
    expect(await group.add(file, 'hr.csv', how)).toMatchObject({ people: 0 });
    expect(await group.add(STAFF)).toMatchObject({ people: 2 });
    await call('readmit', { id });
    expect(await group.store.read.selectFrom('erased').selectAll().execute()).toEqual([]);
    await group.add(file, 'hr.csv', how);
    expect(await findPerson(group.store.read, 'E7')).toBeDefined();
  },
);

test("someone known only from members' address books is not listed, and can be erased", async () => {
  const group = await imported('Email\nada@example.com\ncy@example.com\n');
  const call = await consoleCalls(group);
  await call('saveSettings', { selfReportedTies: true });
  for (const id of ['ada@example.com', 'cy@example.com']) {
    const member = await joinAs(group, id);
    await uploadContacts(member, 'book', [
      { name: 'Zebulon', identifiers: ['email:zq@example.com'] },
    ]);
  }
  expect(await call('summary')).toMatchObject({ people: 2, ties: 2 });
  expect(await everyPage(call, {})).toHaveLength(2);
  expect(await call('erase', { id: 'zq@example.com' })).toBe(true);
  expect(await call('summary')).toMatchObject({ people: 2, ties: 0 });
  expect(await group.store.read.selectFrom('contact_listings').selectAll().execute()).toEqual([]);
});

test('the log has pages, newest first, and only what changed', async () => {
  const call = await consoleCalls(await imported(STAFF));
  for (let days = 1; days <= 60; days++)
    await call('saveSettings', { name: 'Our group', inviteDays: days });
  await call('saveSettings', { inviteDays: 60 });
  await call('saveEvent', { pin: '987654' });
  const first = await call('log');
  const second = await call('log', { before: first.actions.at(-1).no });
  expect([first.more, second.more, first.actions.length + second.actions.length]).toEqual([
    true,
    false,
    63,
  ]);
  expect(first.actions.slice(0, 2)).toMatchObject([
    { name: 'Olive', via: 'console', kind: 'event', detail: 'pin' },
    { kind: 'settings', detail: 'inviteDays = 60' },
  ]);
});
