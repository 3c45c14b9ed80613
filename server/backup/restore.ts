import { sql } from 'kysely';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { readMeta, writeMeta } from '../db/meta.js';
import { applyMigrations, SCHEMA_VERSION, schemaVersion, tablesOf } from '../db/migrate.js';
import { type Location, openDatabase, placeOf } from '../db/open.js';
import type { Database, Db } from '../db/schema.js';
import { type Change, lastChange } from '../db/store.js';
import { type Counts, damaged, FORMAT_VERSION, readBatches, readHeader } from './format.js';

const WAIT_MS = 60_000;

/** Drops a group's tables. Returns the number of its last change. */
async function dropGroup(db: Db, version: number): Promise<number> {
  const seq = await lastChange(db);
  for (const table of tablesOf(version).reverse()) await db.schema.dropTable(table).execute();
  return seq;
}

async function copyRows(db: Db, path: string, schema: number): Promise<Counts> {
  const tables: string[] = tablesOf(schema);
  const counts: Counts = {};
  for await (const { table, columns, rows } of readBatches(path)) {
    if (!tables.includes(table)) throw damaged(path);
    const values = rows.map((row) => sql`(${sql.join(row)})`);
    const names = sql.join(columns.map((column) => sql.id(column)));
    await sql`insert into ${sql.id(table)} (${names}) values ${sql.join(values)}`.execute(db);
    counts[table] = (counts[table] ?? 0) + rows.length;
  }
  if ((await readMeta(db, 'secret')) === undefined) throw damaged(path);
  return counts;
}

/**
 * Puts a backup's group into a database of either kind, all or nothing. Only with `replace` may
 * there be a group already.
 * @throws {SoPaLError} `cannot-read`, `bad-backup`, `newer-version`, `group-exists` or `bad-store`.
 */
export async function restore(location: Location, path: string, replace = false): Promise<Counts> {
  const { version, schema } = await readHeader(path);
  if (version > FORMAT_VERSION || schema > SCHEMA_VERSION) {
    throw new SoPaLError('newer-version', 'the backup is from a newer version: update Social PaL');
  }
  let database: Database | undefined;
  try {
    database = await openDatabase(location, true);
    const { dialect } = database;
    return await database.transact(async (db) => {
      const found = await schemaVersion(db, dialect);
      if (found > 0 && !replace) {
        throw new SoPaLError(
          'group-exists',
          `there is a group in ${placeOf(location)} already: restore elsewhere, or with --replace`,
        );
      }
      const last = found > 0 ? await dropGroup(db, found) : 0;
      await applyMigrations(db, dialect, 0, schema);
      const counts = await copyRows(db, path, schema);
      await applyMigrations(db, dialect, schema, SCHEMA_VERSION);
      await writeMeta(db, 'schema', SCHEMA_VERSION);
      const list: Change[] = [{ kind: 'everything' }];
      await db
        .insertInto('changes')
        .values({ seq: last + 1, list: JSON.stringify(list) })
        .execute();
      return counts;
    }, WAIT_MS);
  } catch (error) {
    throw wrapError('bad-store', `cannot restore into ${placeOf(location)}`, error);
  } finally {
    await database?.close();
  }
}
