import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { newGroup } from './group.js';

const PEOPLE = 460;

test('a large first import leaves every index in place, also when it is stopped', async () => {
  const { store, add } = await newGroup();
  const catalogue =
    store.database.dialect === 'sqlite'
      ? 'sqlite_schema'
      : 'pg_indexes where schemaname = current_schema()';
  const schema = async () => {
    const { rows } = await sql`select * from ${sql.raw(catalogue)}`.execute(store.read);
    return rows.map((row) => row.name ?? row.indexname).sort();
  };
  const before = await schema();
  const pairs = [...Array(PEOPLE).keys()].flatMap((a) =>
    Array.from({ length: a }, (_, b) => `p${a},p${b}\n`),
  );

  const stop = new AbortController();
  const onProgress = (step) => step === 'ties' && stop.abort();
  await expect(add('all.csv', pairs.join(''), { onProgress, signal: stop.signal })).rejects.toThrow(
    'stopped',
  );
  expect(await schema()).toEqual(before);

  await add('all.csv', pairs.join(''));
  expect(await schema()).toEqual(before);
  const last = store.read.selectFrom('ties').select('a');
  expect(await last.where('b', '=', PEOPLE - 1).execute()).toHaveLength(PEOPLE - 1);
});

test('after a first import of many people, IDs are unique and rows go with their person', async () => {
  const { store, add } = await newGroup();
  const pairs = Array.from(
    { length: 50_000 },
    (_, i) => `a${i}@example.org,b${i}@example.org\n`,
  ).join('');
  const write = (query) => store.write(({ db }) => query.execute(db));
  const expectUnique = (id) =>
    expect(
      write(sql`insert into people (no, id) values (200000, ${id}), (200001, 'b7@example.org')`),
    ).rejects.toThrow(/unique/i);

  const stop = new AbortController();
  const onProgress = (step) => step === 'people' && stop.abort();
  await expect(add('all.csv', pairs, { onProgress, signal: stop.signal })).rejects.toThrow(
    'stopped',
  );
  await expectUnique('b7@example.org');

  expect((await add('all.csv', pairs)).changes.peopleAdded).toBe(100_000);
  await expectUnique('new');
  expect((await add('more.csv', 'b7@example.org,new@example.org\n')).changes.peopleAdded).toBe(1);
  await write(sql`delete from people where id = 'a7@example.org'`);
  expect(await store.read.selectFrom('identifiers').select('person').execute()).toHaveLength(
    100_000,
  );
});
