import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../server/backup/backup.js';
import { restore } from '../../server/backup/restore.js';
import { writeMeta } from '../../server/db/meta.js';
import { applyMigrations, SCHEMA_VERSION, tablesOf } from '../../server/db/migrate.js';
import { openDatabase } from '../../server/db/open.js';
import { findPerson } from '../../server/group/people.js';
import { openGroup } from '../../server/open.js';
import { closing, tempDir } from '../support/cleanup.js';
import { locate } from '../support/database.js';
import { addTies, startGroup } from '../support/group.js';
import { enrol, randomKey, send, tieIds } from '../support/http.js';
import { fillEveryTable } from './every-table.js';

const KEPT = tablesOf(SCHEMA_VERSION).filter(
  (name) => !['changes', 'servers', 'outbox', 'console_tokens'].includes(name),
);

async function rowsOf({ read }) {
  const tables = {};
  for (const table of KEPT) {
    tables[table] = (await read.selectFrom(table).selectAll().execute())
      .map((row) => JSON.stringify(row))
      .sort();
  }
  return tables;
}

async function backupOf(location) {
  const file = join(tempDir(), 'group.gz');
  await backUp(location, file);
  return file;
}

function edit(file, change) {
  const lines = gunzipSync(readFileSync(file)).toString().trim().split('\n');
  writeFileSync(file, gzipSync(change(lines).join('\n')));
}

test('every row of every table comes back, through SQLite and through the database under test', async () => {
  const many = Array.from({ length: 1100 }, (_, i) => `ada-p${i}`).join(' ');
  const group = await startGroup(`ada-bob ada-cy ${many}`, { names: { bob: 'Bob "\u2028🙂"\n' } });
  await fillEveryTable(group);
  const expected = await rowsOf(group.store);
  expect(KEPT.filter((table) => expected[table].length === 0)).toEqual([]);

  let from = group;
  for (const to of [{ dataDir: tempDir() }, await locate()]) {
    const file = await backupOf(from);
    if (process.platform !== 'win32') expect(statSync(file).mode & 0o077).toBe(0);
    await restore(to, file);
    expect(await rowsOf(closing(await openGroup(to)))).toEqual(expected);
    from = to;
  }
});

test('a backup is of one moment, whatever is written meanwhile', async () => {
  const group = await startGroup('ada-bob');
  const counts = await group.store.database.snapshot(async (db) => {
    const count = async () => (await db.selectFrom('people').selectAll().execute()).length;
    const before = await count();
    await addTies(group.store, 'cy-dee');
    return [before, await count()];
  });
  expect(counts).toEqual([2, 2]);
});

test('a backup replaces an earlier one, and no other file', async () => {
  const group = await startGroup('ada-bob');
  const file = await backupOf(group);
  await addTies(group.store, 'cy');
  expect((await backUp(group, file)).counts.people).toBe(3);
  writeFileSync(file, 'notes');
  await expect(backUp(group, file)).rejects.toThrow('exists and is not a backup');
  expect([readFileSync(file, 'utf8'), readdirSync(dirname(file))]).toEqual(['notes', ['group.gz']]);
});

describe('a restore over a group', () => {
  test('needs --replace, and a running server then follows it', async () => {
    const group = await startGroup('ada-bob');
    const ada = await enrol(group, 'ada');
    const file = await backupOf(group);
    await addTies(group.store, 'ada-cy');
    await expect(restore(group, file)).rejects.toMatchObject({ code: 'group-exists' });
    expect(tieIds(await ada.bundle())).toEqual(['bob', 'cy']);
    await restore(group, file, true);
    expect(tieIds(await ada.bundle())).toEqual(['bob']);
  });

  test("with another group stops a running server from using the old one's keys", async () => {
    const [group, other] = [await startGroup('ada-bob'), await startGroup('cy-dee')];
    await restore(group, await backupOf(other), true);
    const { status, json } = await send(group, 'GET /readyz');
    expect([status, json.message]).toEqual([503, expect.stringContaining('restart the server')]);
  });

  const newer = ([head, ...rest]) => [
    JSON.stringify({ ...JSON.parse(head), schema: 999 }),
    ...rest,
  ];
  test.each([
    ['cut short', 'bad-backup', (file) => writeFileSync(file, readFileSync(file).subarray(0, -4))],
    ['without its end', 'bad-backup', (file) => edit(file, (lines) => lines.slice(0, -1))],
    ['without a batch', 'bad-backup', (file) => edit(file, (lines) => lines.toSpliced(2, 1))],
    ['of another kind', 'bad-backup', (file) => writeFileSync(file, 'a,b\n')],
    ['from a newer version', 'newer-version', (file) => edit(file, newer)],
  ])('from a file %s changes nothing', async (_, code, spoil) => {
    const group = await startGroup('ada-bob');
    const file = await backupOf(group);
    await addTies(group.store, 'ada-cy');
    const before = await rowsOf(group.store);
    spoil(file);
    await expect(restore(group, file, true)).rejects.toMatchObject({ code });
    expect(await rowsOf(group.store)).toEqual(before);
  });
});

test('a backup of an older version is brought up to date as it is restored', async () => {
  const group = await locate();
  await closing(await openDatabase(group, true)).transact(async (db) => {
    await applyMigrations(db, group.databaseUrl ? 'postgres' : 'sqlite', 0, 1);
    await writeMeta(db, 'schema', 1);
    await writeMeta(db, 'secret', randomKey());
    await db.insertInto('people').values({ no: 0, id: 'ada' }).execute();
  }, 10_000);
  const location = await locate();
  await restore(location, await backupOf(group));
  const store = closing(await openGroup(location));
  expect(await findPerson(store.read, 'ada')).toBeDefined();
  expect((await rowsOf(store)).badges).toEqual([]);
});
