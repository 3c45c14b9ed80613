// The group that a restore replaces is kept in the data folder, until the operator deletes it.
import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { sql } from 'kysely';
import { codeOf } from '../../protocol/errors.js';
import { renamePatiently } from '../../system/files.js';
import { schemaVersion, tablesOf } from '../db/migrate.js';
import { type Location, openDatabase } from '../db/open.js';
import type { Database, Db } from '../db/schema.js';
import { backUp } from './backup.js';

const PREFIX = 'replaced-';
/** SQLite's codes for a missing table, a corrupt page, and a file that is no database. */
const DAMAGE = [1, 11, 26];
const NO_SUCH_TABLE = '42P01';
/** PostgreSQL's class of internal errors, which has those for corrupt data. */
const CORRUPT = 'XX';

function freshPath(dataDir: string, extension: string): string {
  return join(dataDir, `${PREFIX}${new Date().toISOString().replace(/[:.]/g, '-')}.${extension}`);
}

/** The paths of what earlier restores have set aside. */
export async function setAsideIn(dataDir: string): Promise<string[]> {
  const names = await readdir(dataDir).catch(() => []);
  return names.filter((name) => name.startsWith(PREFIX)).map((name) => join(dataDir, name));
}

/** The tables of a group in PostgreSQL that are gone or corrupt. */
export async function damagedTables(
  { read, dialect }: Database,
  version: number,
): Promise<string[]> {
  const damaged: string[] = [];
  for (const table of dialect === 'postgres' ? tablesOf(version) : []) {
    await sql`select count(*) from ${sql.table(table)}`.execute(read).catch((error: unknown) => {
      const code = codeOf(error) ?? '';
      if (code !== NO_SUCH_TABLE && !code.startsWith(CORRUPT)) throw error;
      damaged.push(table);
    });
  }
  return damaged;
}

/** Backs up the group, but for the `damaged` tables. Returns the backup's path. */
export async function setGroupAside(location: Location, damaged: string[]): Promise<string> {
  const path = freshPath(location.dataDir, 'backup');
  await mkdir(location.dataDir, { recursive: true, mode: 0o700 });
  await backUp(location, path, damaged);
  return path;
}

async function isSound(db: Db): Promise<boolean> {
  const check = await sql<{ quick_check: string }>`pragma quick_check(1)`.execute(db);
  if (check.rows[0]?.quick_check !== 'ok') return false;
  const { rows } = await sql<{ name: string }>`select name from sqlite_master`.execute(db);
  const names = rows.map(({ name }) => name);
  const version = await schemaVersion(db, 'sqlite');
  return version === 0
    ? names.length === 0
    : tablesOf(version).every((table) => names.includes(table));
}

/**
 * If the folder's SQLite file is damaged, what `salvage` can read of it: nothing, if it does not
 * even open. Otherwise `undefined`.
 */
export async function salvageIfDamaged<T>(
  location: Location,
  salvage: (db: Db) => Promise<T>,
): Promise<{ salvaged?: T } | undefined> {
  if (location.databaseUrl) return undefined;
  const { resultCodeOf } = await import('../db/sqlite-driver.js');
  const unlessDamage = (error: unknown): undefined => {
    if (!DAMAGE.includes(resultCodeOf(error) % 256)) throw error;
  };
  const database = await openDatabase(location, true).catch(unlessDamage);
  if (!database) return {};
  try {
    if (await isSound(database.read).catch(unlessDamage)) return undefined;
    return { salvaged: await salvage(database.read) };
  } finally {
    await database.close();
  }
}

/** Puts the database in `from` in the place of the folder's own. Returns where that went. */
export async function swapFiles(dataDir: string, from: string): Promise<string> {
  const aside = freshPath(dataDir, 'db');
  for (const suffix of ['-shm', '-wal', '']) {
    await renamePatiently(join(dataDir, `group.db${suffix}`), aside + suffix).catch(
      (error: unknown) => {
        if (codeOf(error) !== 'ENOENT') throw error;
      },
    );
  }
  await renamePatiently(join(from, 'group.db'), join(dataDir, 'group.db'));
  return aside;
}
