import { type RawBuilder, sql } from 'kysely';
import type { Database, Db, Tables } from '../db/schema.js';
import type { Change, Store, Writer } from '../db/store.js';

const MAX_LISTED_CHANGES = 5000;
const CACHE_KIB = 160 * 1024;

/** Where an import goes. In a dry run there is no `writer`, and everything is read as it would be. */
export interface Target {
  db: Db;
  dialect: Database['dialect'];
  secret: Store['secret'];
  writer: Writer | undefined;
  /** Reports the share of the current step that is done, and lets the event loop run. */
  pause(share: number): Promise<void>;
}

/**
 * Starts an insert. Told that a failure ends the whole transaction anyway, SQLite does not copy
 * every page that the statement touches in order to undo just that statement.
 */
export function insertInto({ dialect }: Target, table: keyof Tables): RawBuilder<unknown> {
  return sql.raw(`insert ${dialect === 'sqlite' ? 'or fail ' : ''}into ${table}`);
}

/** Runs `action` with room for the indexes that it fills in no order. SQLite's own is 2 MB. */
export async function withLargeCache<T>(
  { db, dialect }: Writer,
  action: () => Promise<T>,
): Promise<T> {
  if (dialect !== 'sqlite') return action();
  const { rows } = await sql<{ cache_size: number }>`pragma cache_size`.execute(db);
  const resize = (size: number): Promise<unknown> =>
    sql.raw(`pragma cache_size = ${size}`).execute(db);
  await resize(-CACHE_KIB);
  try {
    return await action();
  } finally {
    await resize(rows[0]!.cache_size);
  }
}

/** Runs a statement that changes something, unless this is a dry run. */
export async function change({ writer }: Target, statement: RawBuilder<unknown>): Promise<void> {
  if (writer) await statement.execute(writer.db);
}

/** Tells running servers of a change. Past a point it is quicker for them to read everything. */
export function noteChange({ writer }: Target, one: Change): void {
  if (!writer || writer.changes[0]?.kind === 'everything') return;
  if (writer.changes.push(one) <= MAX_LISTED_CHANGES) return;
  writer.changes.splice(0, writer.changes.length, { kind: 'everything' });
}
