import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { readMeta, writeMeta } from '../../server/db/meta.js';
import { applyMigrations, SCHEMA_VERSION, tablesOf } from '../../server/db/migrate.js';
import { openDatabase } from '../../server/db/open.js';
import { lastChange } from '../../server/db/store.js';
import { addPerson } from '../../server/group/identifiers.js';
import { findPerson } from '../../server/group/people.js';
import { openGroup } from '../../server/open.js';
import { closing, tempDir } from '../support/cleanup.js';
import { locate } from '../support/database.js';
import { startGroup } from '../support/group.js';
import { enrol, randomKey, tieIds } from '../support/http.js';

const open = async (location, create = true) => closing(await openGroup({ ...location, create }));

describe('opening', () => {
  test('without a group is refused, and makes none', async () => {
    const location = await locate(join(tempDir(), 'absent'));
    await expect(openGroup(location)).rejects.toMatchObject({ code: 'no-group' });
    await expect(openGroup(location)).rejects.toMatchObject({ code: 'no-group' });
    expect(existsSync(location.dataDir)).toBe(false);
  });

  test('by several at once makes one group', async () => {
    const location = await locate();
    const stores = await Promise.all([open(location), open(location), open(location)]);
    expect(new Set(stores.map(({ secret }) => secret.groupId)).size).toBe(1);
  });

  const older = Array.from({ length: SCHEMA_VERSION - 1 }, (_, i) => i + 1);
  test.each(older)('brings version %i up to date, with its data', async (version) => {
    const location = await locate();
    const database = await openDatabase(location, true);
    const secret = randomKey();
    await database.transact(async (db) => {
      await applyMigrations(db, database.dialect, 0, version);
      await writeMeta(db, 'secret', secret);
      await writeMeta(db, 'schema', version);
      await db.insertInto('people').values({ no: 0, id: 'ada' }).execute();
    }, 10_000);
    await database.close();

    const { read } = await open(location, false);
    expect([await readMeta(read, 'schema'), await readMeta(read, 'secret')]).toEqual([
      SCHEMA_VERSION,
      secret,
    ]);
    expect(await findPerson(read, 'ada')).toBeDefined();
    for (const table of tablesOf(SCHEMA_VERSION))
      await read.selectFrom(table).selectAll().execute();
  });

  test('leaves a newer version untouched', async () => {
    const location = await locate();
    const store = await open(location);
    await store.write(({ db }) => writeMeta(db, 'schema', SCHEMA_VERSION + 1));
    const files = ['group.db', 'group.db-wal'].map((name) => join(location.dataDir, name));
    const state = async () => [
      await store.read.selectFrom('meta').selectAll().execute(),
      files.filter(existsSync).map((file) => statSync(file).mtimeMs),
    ];
    const before = await state();
    await expect(startGroup('', location)).rejects.toMatchObject({ code: 'newer-version' });
    expect(await state()).toEqual(before);
  });

  test('leaves a file that is no database untouched', async () => {
    const dataDir = tempDir();
    const text = 'not a database\n'.repeat(100);
    writeFileSync(join(dataDir, 'group.db'), text);
    await expect(openGroup({ dataDir, create: true })).rejects.toMatchObject({
      code: 'bad-store',
    });
    expect(readFileSync(join(dataDir, 'group.db'), 'utf8')).toBe(text);
  });

  test.each([
    [
      'postgres://pal:hunter2@127.0.0.1:1/pal',
      'the database cannot be reached: the connection was refused',
    ],
    ['mysql://pal:hunter2@127.0.0.1:1/pal', "the database's URL must start with postgres://"],
  ])('%s says what is wrong, without the password', async (databaseUrl, message) => {
    await expect(openGroup({ dataDir: tempDir(), databaseUrl })).rejects.toMatchObject({
      message,
    });
  });
});

describe('a write', () => {
  test('that throws changes nothing', async () => {
    const store = await open(await locate());
    const failing = store.write(async (writer) => {
      writer.changes.push({ kind: 'person', person: await addPerson(writer, 'ada') });
      throw new Error('second thoughts');
    });
    await expect(failing).rejects.toThrow('second thoughts');
    expect([await findPerson(store.read, 'ada'), await lastChange(store.read)]).toEqual([
      undefined,
      0,
    ]);
  });

  test('sees all earlier ones, from any process, and the log has no gap', async () => {
    const location = await locate();
    const stores = [await open(location), await open(location), await open(location)];
    const count = async ({ db, changes }) => {
      await writeMeta(db, 'count', ((await readMeta(db, 'count')) ?? 0) + 1);
      changes.push({ kind: 'settings' });
    };
    await Promise.all(Array.from({ length: 30 }, (_, i) => stores[i % 3].write(count, 60_000)));
    expect([await readMeta(stores[0].read, 'count'), await lastChange(stores[0].read)]).toEqual([
      30, 30,
    ]);
  });

  test('behind a long one, in this process or another, is told that the database is busy', async () => {
    const location = await locate();
    const [store, other] = [await open(location), await open(location)];
    await store.write(async () => {
      for (const waiting of [store, other]) {
        await expect(waiting.write(async () => {}, 50)).rejects.toMatchObject({ code: 'busy' });
      }
    });
    expect(await other.write((writer) => addPerson(writer, 'ada'))).toBe(0);
  });
});

test('on a full disk writes get 507, downloads go on, and all is well once there is room', async () => {
  const group = await startGroup('ada-bob', { databaseUrl: undefined });
  const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
  const allow = (pages) =>
    group.store.write(({ db }) => sql.raw(`pragma max_page_count = ${pages}`).execute(db));
  // Escaped, this card is too long for any page that the file has.
  const card = { desk: '\u0001'.repeat(80), phone: '', workingOn: '\u0001'.repeat(280) };
  await allow(1);
  const replies = [];
  for (const device of [ada, bob])
    replies.push(await device.send('PUT /v1/apps/cards', { body: card }));
  expect([replies[1].status, replies[1].json.code]).toEqual([507, 'disk-full']);
  expect((await bob.send('GET /v1/apps/cards')).json.mine).toBeNull();
  expect(tieIds(await bob.bundle())).toEqual(['ada']);

  await allow(100_000);
  expect((await bob.send('PUT /v1/apps/cards', { body: card })).status).toBe(204);
  expect((await bob.send('GET /v1/apps/cards')).json.mine).toEqual(card);
});
