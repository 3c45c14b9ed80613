import { closeSync, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Kysely, SqliteDialect, type SqliteStatement, sql } from 'kysely';
import Libsql from 'libsql';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import type { Database, Db } from './schema.js';

const CACHED_STATEMENTS = 256;

function connect(path: string, pragmas: string): Db {
  const connection = new Libsql(path);
  connection.exec(pragmas);
  const statements = new Map<string, SqliteStatement>();
  const prepare = (text: string): SqliteStatement => {
    let statement = statements.get(text);
    if (!statement) {
      const prepared = connection.prepare(text);
      statement = {
        reader: prepared.columns().length > 0,
        all: (values) => prepared.all(values),
        run: (values) => prepared.run(values),
        iterate: (values) => prepared.iterate(values),
      };
      if (statements.size >= CACHED_STATEMENTS) statements.clear();
      statements.set(text, statement);
    }
    return statement;
  };
  const close = (): void => void connection.close();
  return new Kysely({ dialect: new SqliteDialect({ database: { prepare, close } }) });
}

/** Waits for the write lock by polling: SQLite's own wait would stall the event loop. */
async function begin(db: Db, deadline: number): Promise<void> {
  for (let pause = 2; ; pause = Math.min(2 * pause, 100)) {
    try {
      await sql`begin immediate`.execute(db);
      return;
    } catch (error) {
      if (!codeOf(error)?.startsWith('SQLITE_BUSY')) throw error;
      if (performance.now() > deadline) {
        throw new SoPaLError('busy', 'the database is busy with a long change: try again shortly');
      }
      await sleep(pause);
    }
  }
}

/** Opens a file with a connection for reading and one for writing, so reads never wait. */
export function openSqlite(path: string): Database {
  closeSync(openSync(path, 'a', 0o600));
  const writer = connect(
    path,
    `pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = full;
     pragma foreign_keys = on; pragma secure_delete = fast; pragma busy_timeout = 0;`,
  );
  const read = connect(path, 'pragma busy_timeout = 5000; pragma query_only = on;');
  return {
    dialect: 'sqlite',
    read,
    transact(action, waitMs) {
      const deadline = performance.now() + waitMs;
      return writer.connection().execute(async (db) => {
        await begin(db, deadline);
        try {
          const result = await action(db);
          await sql`commit`.execute(db);
          return result;
        } catch (error) {
          // After some errors, such as a full disk, SQLite has rolled back already.
          await sql`rollback`.execute(db).catch(() => {});
          throw error;
        }
      });
    },
    async close() {
      await Promise.all([read.destroy(), writer.destroy()]);
    },
  };
}
