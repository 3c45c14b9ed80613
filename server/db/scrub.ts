// A deleted row lingers in a database's files until something overwrites it.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { sql } from 'kysely';
import { codeOf, messageOf, SoPaLError } from '../../protocol/errors.js';
import { SCHEMA_VERSION, tablesOf } from './migrate.js';
import type { Database, Db } from './schema.js';
import { busy } from './transaction.js';

const WAIT_MS = 60_000;

/** `secure_delete` is not enough: pages keep stale copies of rows that were moved out of them. */
const REWRITE = `
  const { module, path, waitMs } = require('node:worker_threads').workerData;
  const sqlite = require(module);
  const connection = new (sqlite.DatabaseSync ?? sqlite)(path);
  try {
    connection.exec('pragma busy_timeout = ' + waitMs + '; vacuum');
    const checkpoint = connection.prepare('pragma wal_checkpoint(truncate)');
    for (const deadline = Date.now() + waitMs; checkpoint.all()[0].busy; ) {
      if (Date.now() > deadline) throw new Error('another process is still reading them');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    }
  } finally {
    connection.close();
  }`;

/** In a thread, as SQLite would hold up every request for as long as it takes. */
async function scrubSqlite(db: Db): Promise<void> {
  const { driver } = await import('./sqlite-driver.js');
  // Two SQLite libraries in one process would drop each other's locks.
  const isBuiltIn = driver.Connection.name === 'DatabaseSync';
  const module = isBuiltIn ? 'node:sqlite' : createRequire(import.meta.url).resolve('libsql');
  const { rows } = await sql<{ file: string }>`pragma database_list`.execute(db);
  const workerData = { module, path: rows[0]!.file, waitMs: WAIT_MS };
  await once(new Worker(REWRITE, { eval: true, workerData, execArgv: ['--no-warnings'] }), 'exit');
}

/** Readers queue behind a rewrite that waits for its lock, so it never waits for long. */
async function rewriteTable(db: Db, table: string): Promise<void> {
  for (const deadline = performance.now() + WAIT_MS; ; await sleep(500)) {
    try {
      return void (await sql`vacuum (full, analyze) ${sql.table(table)}`.execute(db));
    } catch (error) {
      if (codeOf(error) !== 'busy') throw error;
      if (performance.now() > deadline) throw busy();
    }
  }
}

/** A rewrite keeps every deleted row that an open transaction might still ask for. */
async function outwaitTransactions(db: Db): Promise<void> {
  const { rows } = await sql<{ next: string }>`
    select (txid_snapshot_xmax(txid_current_snapshot()) % 4294967296)::text as next`.execute(db);
  const now = sql`age(${rows[0]!.next}::xid)`;
  const older = sql`select 1 from pg_stat_activity where age(backend_xid) > ${now}
    or age(backend_xmin) > ${now} and (datname is null or datname = current_database())`;
  const deadline = performance.now() + WAIT_MS;
  while ((await older.execute(db)).rows.length > 0) {
    if (performance.now() > deadline) throw new Error('an older transaction is still open');
    await sleep(100);
  }
}

/** PostgreSQL's own log and its archives are beyond a client's reach. */
function scrubPostgres(pool: Db): Promise<void> {
  return pool.connection().execute(async (db) => {
    await outwaitTransactions(db);
    await sql`set lock_timeout = 250`.execute(db);
    try {
      // Ties are many, and hold only numbers that lead to nobody any more.
      for (const table of tablesOf(SCHEMA_VERSION)) {
        if (table !== 'ties') await rewriteTable(db, table);
      }
    } finally {
      await sql`reset lock_timeout`.execute(db);
    }
  });
}

const turns = new WeakMap<Database, { last: Promise<void>; waiting?: Promise<void> }>();

/**
 * Rewrites the database's files without what was deleted before this call. Writes wait meanwhile.
 * Callers during one rewrite share the next.
 * @throws {SoPaLError} `not-scrubbed`.
 */
export function scrub(database: Database): Promise<void> {
  const turn = turns.get(database) ?? { last: Promise.resolve() };
  turns.set(database, turn);
  const run = async (): Promise<void> => {
    turn.waiting = undefined;
    await (database.dialect === 'sqlite' ? scrubSqlite : scrubPostgres)(database.read).catch(
      (cause: unknown) => {
        const message = `the data is deleted, but the database's files may hold traces of it (${messageOf(cause)}): run the command again`;
        throw new SoPaLError('not-scrubbed', message, { cause });
      },
    );
  };
  turn.waiting ??= turn.last.then(run, run);
  turn.last = turn.waiting;
  return turn.waiting;
}
