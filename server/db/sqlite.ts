import { closeSync, existsSync, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Kysely, SqliteDialect, type SqliteStatement, sql } from 'kysely';
import { SoPaLError } from '../../protocol/errors.js';
import type { Database, Db, Row } from './schema.js';
import { driver, resultCodeOf } from './sqlite-driver.js';
import { busy, diskFull, inTransaction, oneAtATime } from './transaction.js';

/** SQLite's result codes. An extended one has its primary code in the low byte. */
const RESULT = { busy: 5, ioError: 10, full: 13, cannotGrowSharedMemory: 4874 };
const CACHED_STATEMENTS = 256;
const POLL_MS = 1000;
const READING = 'pragma busy_timeout = 5000; pragma query_only = on;';
const WRITING = `
  pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = full;
  pragma journal_size_limit = 67108864; pragma foreign_keys = on; pragma secure_delete = fast;
  pragma busy_timeout = 0;`;

/** Windows cannot remove an open file, so these run before any `exit` handler that tidies up. */
const closers = new Set<() => void>();
if (process.platform === 'win32') {
  process.prependListener('exit', () => {
    for (const close of closers) close();
  });
}

function explained<T>(call: () => T): T {
  try {
    return call();
  } catch (cause) {
    const code = resultCodeOf(cause);
    if (code === RESULT.full || code === RESULT.cannotGrowSharedMemory) throw diskFull(cause);
    if (code % 256 !== RESULT.ioError) throw cause;
    throw new SoPaLError('unavailable', "the database's disk has failed or is full", { cause });
  }
}

function connect(path: string, pragmas: string): Db {
  const connection = new driver.Connection(path);
  try {
    explained(() => connection.exec(pragmas));
  } catch (error) {
    connection.close();
    throw error;
  }
  const statements = new Map<string, SqliteStatement>();
  const prepare = (text: string): SqliteStatement => {
    if (!closers.has(close)) throw new SoPaLError('unavailable', 'the database has been closed');
    let statement = statements.get(text);
    if (!statement) {
      const prepared = connection.prepare(text);
      statement = {
        reader: prepared.columns().length > 0,
        all: (values) => explained(() => prepared.all(...driver.bind(values))),
        run: (values) => explained(() => prepared.run(...driver.bind(values))),
        iterate: (values) => prepared.iterate(...driver.bind(values)),
      };
      if (statements.size >= CACHED_STATEMENTS) statements.clear();
      statements.set(text, statement);
    }
    return statement;
  };
  const close = (): void => {
    if (!closers.delete(close)) return;
    statements.clear();
    // libsql's statements keep the connection alive until they are collected, and its lock with it.
    if (connection.inTransaction) connection.exec('rollback');
    connection.close();
  };
  closers.add(close);
  const db: Db = new Kysely({ dialect: new SqliteDialect({ database: { prepare, close } }) });
  // Kysely does not close a connection that it has never used.
  const destroy = db.destroy.bind(db);
  return Object.assign(db, { destroy: () => destroy().then(close) });
}

/** Waits for the write lock by polling: SQLite's own wait would stall the event loop. */
async function lock(db: Db, deadline: number): Promise<void> {
  for (let pause = 2; ; pause = Math.min(2 * pause, 100)) {
    try {
      await sql`begin immediate`.execute(db);
      return;
    } catch (error) {
      if (resultCodeOf(error) % 256 !== RESULT.busy) throw error;
      if (performance.now() > deadline) throw busy();
      await sleep(pause);
    }
  }
}

/** Opens a file with a connection for reading and one for writing, so reads never wait. */
export function openSqlite(path: string): Database {
  // Closing a file drops every lock that this process has on it, so one in use is left alone.
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  const writer = connect(path, WRITING);
  const read = connect(path, READING);
  return {
    dialect: 'sqlite',
    read,
    transact: oneAtATime(writer, lock),
    async snapshot(action) {
      const own = connect(path, READING);
      try {
        return await inTransaction(own, (db) => sql`begin`.execute(db), action);
      } finally {
        await own.destroy();
      }
    },
    async *scan(db, table, batch) {
      let rows: Row[] = [];
      for await (const row of db.selectFrom(table).selectAll().stream()) {
        if (rows.push(row) < batch) continue;
        yield rows;
        rows = [];
      }
      if (rows.length > 0) yield rows;
    },
    watch(listener) {
      const timer = setInterval(listener, POLL_MS).unref();
      return () => clearInterval(timer);
    },
    async close() {
      await Promise.all([read.destroy(), writer.destroy()]);
      await driver.letGo?.();
    },
  };
}
