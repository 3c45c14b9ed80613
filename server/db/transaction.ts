// What the two kinds of database have in common.
import { sql } from 'kysely';
import { SoPaLError } from '../../protocol/errors.js';
import { Queue } from './queue.js';
import type { Database, Db } from './schema.js';

const BUSY = 'the database is busy with a long change: try again shortly';

export function busy(): SoPaLError {
  return new SoPaLError('busy', BUSY);
}

export function diskFull(cause: unknown): SoPaLError {
  return new SoPaLError('disk-full', "the database's disk is full: nothing was changed", { cause });
}

/** Runs `action` on one connection, between `begin` and the statement `end`, or rolls back. */
export function inTransaction<T>(
  pool: Db,
  begin: (db: Db) => Promise<unknown>,
  action: (db: Db) => Promise<T>,
  end = 'commit',
): Promise<T> {
  return pool.connection().execute(async (db) => {
    try {
      await begin(db);
      const result = await action(db);
      await sql.raw(end).execute(db);
      return result;
    } catch (error) {
      // After some errors, such as a full disk, there is no transaction left to roll back.
      await sql`rollback`.execute(db).catch(() => {});
      throw error;
    }
  });
}

/**
 * Lines up this process's writes.
 * @param lock Begins a transaction, waiting until `deadline` for other processes to end theirs.
 */
export function oneAtATime(
  pool: Db,
  lock: (db: Db, deadline: number) => Promise<void>,
  end?: string,
): Database['transact'] {
  const queue = new Queue(1, BUSY);
  return (action, waitMs) => {
    const deadline = performance.now() + waitMs;
    return queue.run(() => inTransaction(pool, (db) => lock(db, deadline), action, end), waitMs);
  };
}
