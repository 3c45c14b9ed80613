// Looks for erased people in the bytes of the database's files, while its server runs.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { backUp } from '../../server/backup/backup.js';
import { createInvites, createKioskInvite } from '../../server/group/invites.js';
import { importFile } from '../../server/import/import-file.js';
import { badgeHolder, badgesFor } from '../../server/kiosks/badges.js';
import { runCli } from '../support/cli.js';
import { argumentsFor, dump } from '../support/database.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { enrol, redeem, send } from '../support/http.js';

const COUNT = 3000;
const idOf = (i) => `p${(i * 7919) % COUNT}x@example.com`;

/** Another process reads them, as closing a file here would drop this one's locks on it. */
const READ_ALL = `const { readdirSync, readFileSync } = require('node:fs');
  for (const name of readdirSync('.')) process.stdout.write(readFileSync(name));`;

async function storedBytes({ dataDir, store }) {
  if (store.database.dialect === 'sqlite') {
    return execFileSync(process.execPath, ['-e', READ_ALL], { cwd: dataDir, maxBuffer: 2 ** 28 });
  }
  await sql`checkpoint`.execute(store.read);
  const { rows } = await sql`select pg_read_binary_file(pg_relation_filepath(oid)) as bytes
    from pg_class where relkind in ('r', 'i') and relnamespace = current_schema()::regnamespace`.execute(
    store.read,
  );
  return Buffer.concat(rows.map(({ bytes }) => bytes));
}

async function setUp() {
  const group = await startGroup();
  // The second import renames everyone, so pages are rewritten and an undo has the old names.
  for (const surname of ['Maiden', 'Married']) {
    const rows = Array.from(
      { length: COUNT },
      (_, i) => `${idOf(i)},N${i}x ${surname},${i ? idOf(i >> 2) : ''}\n`,
    );
    await importFile(group.store, saved(`Email,Name,Manager\n${rows.join('')}`));
  }
  return { group, admin: (...args) => runCli(['admin', ...args, ...argumentsFor(group)]) };
}

test('an erased person is in no file once the command, or their own request, returns', async () => {
  const { group, admin } = await setUp();
  const tracesOf = async (i) => {
    const bytes = await storedBytes(group);
    return [idOf(i), `N${i}x Maiden`, `N${i}x Married`].filter((text) => bytes.includes(text));
  };
  expect(await tracesOf(700)).toHaveLength(3);
  // PostgreSQL keeps deleted rows for a transaction that began before, whatever it reads.
  const { erasing } = await group.store.database.snapshot(async (db) => {
    await sql`select 1`.execute(db);
    const erasing = admin('erase', idOf(700));
    await Promise.race([erasing, sleep(5000)]);
    return { erasing };
  });
  expect((await erasing).code).toBe(0);
  expect(await tracesOf(700)).toEqual([]);

  const member = await enrol(group, idOf(1500));
  await member.send('PUT /v1/apps/cards', {
    body: { desk: 'N1500x Maiden', phone: '', workingOn: '' },
  });
  expect((await member.send('DELETE /v1/account')).status).toBe(204);
  expect(await tracesOf(1500)).toEqual([]);

  await admin('remove', idOf(9));
  expect((await admin('erase', idOf(9))).stderr).toContain('Erased.');
  expect(await tracesOf(9)).toEqual([]);

  await admin('undo');
  const chart = `Email,Name,Manager\nnew@example.com,New,${idOf(700)}\nnewer@example.com,Newer,${idOf(9)}\n`;
  await importFile(group.store, saved(chart, 'more.csv'));
  for (const i of [700, 1500, 9]) expect(await tracesOf(i)).toEqual([]);
});

test('one command ends an event, and no restore over it brings its people back', async () => {
  const { group, admin } = await setUp();
  const { store } = group;
  const member = await enrol(group, idOf(1));
  const kiosk = (await redeem(group, await createKioskInvite(store, 'Hall'))).json;
  const [[invite], [{ code }]] = [
    await createInvites(store, [idOf(2)]),
    await badgesFor(store, [idOf(2)]),
  ];
  const backup = saved('', 'event.backup');
  await backUp(group, backup);

  expect(await admin('end-event')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/3,000 people.*--yes/),
  });
  expect((await member.send('GET /v1/account')).status).toBe(200);
  expect((await admin('end-event', '--yes')).code).toBe(0);
  expect(String(await storedBytes(group))).not.toMatch(/x@example|Maiden|Married/);
  for (const { token } of [member, kiosk]) {
    expect((await send(group, 'GET /v1/apps/capabilities', { token })).status).toBe(401);
  }
  expect((await redeem(group, invite)).json.code).toBe('bad-invite');
  expect(await badgeHolder(store.read, code)).toBeUndefined();
  expect((await admin('restore', backup, '--replace')).stderr).toContain('the event was ended');
  expect(await dump(group)).not.toContain('x@example');

  await importFile(store, saved(`Email,Manager\n${idOf(1)},${idOf(2)}\n`));
  expect((await (await enrol(group, idOf(1))).bundle()).header.ties).toHaveLength(1);
});
