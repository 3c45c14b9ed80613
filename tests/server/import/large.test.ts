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
