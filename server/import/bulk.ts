import { type RawBuilder, sql } from 'kysely';
import type { Db, Tables } from '../db/schema.js';
import type { Change, Writer } from '../db/store.js';

const MAX_LISTED_CHANGES = 5000;
/** A person takes some 50 bytes of pages, which are quicker to fill if none is written out early. */
const CACHE = { bytesEach: 56, least: 160 * 2 ** 20, most: 2 ** 32 };
const ROWS_WORTH_A_SORT = 100_000;
const UNIQUE_COLUMN = /((\w+) text not null) unique/g;
/** Short runs in a temporary file, merged, take a quarter of the time of one long run in memory. */
const SORTING = { temp_store: 1, cache_size: -8192, threads: 2 };
const ROWS_PER_BATCH = 2000;

/** Reports the share of the current step that is done, and lets the event loop run. */
export type Pause = (share: number) => Promise<void>;

/**
 * Starts an insert. Told that a failure ends the whole transaction anyway, SQLite does not copy
 * every page that the statement touches in order to undo just that statement.
 */
export function insertInto({ dialect }: Writer, table: keyof Tables): RawBuilder<unknown> {
  return sql.raw(`insert ${dialect === 'sqlite' ? 'or fail ' : ''}into ${table}`);
}

/** Runs `action` under other values of SQLite's settings. */
async function withPragmas<T>(
  db: Db,
  values: Record<string, number>,
  action: () => Promise<T>,
): Promise<T> {
  const before: Record<string, number> = {};
  const set = async (pragmas: Record<string, number>): Promise<void> => {
    for (const [name, value] of Object.entries(pragmas)) {
      await sql.raw(`pragma ${name} = ${value}`).execute(db);
    }
  };
  for (const name of Object.keys(values)) {
    Object.assign(before, (await sql.raw(`pragma ${name}`).execute(db)).rows[0]);
  }
  await set(values);
  try {
    return await action();
  } finally {
    await set(before);
  }
}

/** Runs `action` with room for the indexes that it fills in no order. SQLite's own is 2 MB. */
export function withLargeCache<T>(
  { db, dialect }: Writer,
  people: number,
  action: () => Promise<T>,
): Promise<T> {
  if (dialect !== 'sqlite') return action();
  const bytes = Math.min(Math.max(people * CACHE.bytesEach, CACHE.least), CACHE.most);
  return withPragmas(db, { cache_size: -Math.ceil(bytes / 1024) }, action);
}

/**
 * Runs `action`, which puts `count` rows into an empty table. If they are many, the indexes are
 * made only then: one sort is quicker than millions of inserts. The sort holds the event loop, so
 * this is for a group that has nobody to serve yet.
 */
export async function indexingLast<T>(
  { db, dialect }: Writer,
  table: 'people' | 'ties',
  count: number,
  action: () => Promise<T>,
): Promise<T> {
  const isWorthIt = dialect === 'sqlite' && count >= ROWS_WORTH_A_SORT;
  if (!isWorthIt || (await db.selectFrom(table).selectAll().limit(1).executeTakeFirst())) {
    return action();
  }
  const { rows } = await sql<{ sql: string }>`
    select sql from sqlite_master where tbl_name = ${table} and sql is not null
    order by type desc`.execute(db);
  const [definition, ...indexes] = rows.map((row) => row.sql);
  // The index of a `unique` column goes only with its table. It comes back as one with a name.
  const plain = definition!.replace(UNIQUE_COLUMN, (_, column: string, name: string) => {
    indexes.push(`create unique index ${table}_${name} on ${table} (${name})`);
    return column;
  });
  await db.schema.dropTable(table).execute();
  await sql.raw(plain).execute(db);
  const result = await action();
  await withPragmas(db, SORTING, async () => {
    for (const index of indexes) await sql.raw(index).execute(db);
  });
  return result;
}

/** The numbers below `count`, as many at a time as one statement should take. */
export function* spans(count: number): Generator<number[]> {
  for (let from = 0; from < count; from += ROWS_PER_BATCH) {
    const span: number[] = [];
    for (let at = from; at < count && span.length < ROWS_PER_BATCH; at++) span.push(at);
    yield span;
  }
}

export function* portions<T>(list: T[]): Generator<T[]> {
  for (let from = 0; from < list.length; from += ROWS_PER_BATCH) {
    yield list.slice(from, from + ROWS_PER_BATCH);
  }
}

const overflowed = new WeakSet<Writer>();

/** Whether running servers are going to read everything, so that no addition need be noted. */
export function hasOverflowed(writer: Writer): boolean {
  return overflowed.has(writer);
}

/**
 * Tells running servers of a change. Past a point it is quicker for them to read everything.
 * A tie that ends is never left out, so it does not go through here.
 */
export function noteChange(writer: Writer, one: Change): void {
  if (overflowed.has(writer) || writer.changes.push(one) <= MAX_LISTED_CHANGES) return;
  overflowed.add(writer);
  writer.changes.push({ kind: 'everything' });
}
