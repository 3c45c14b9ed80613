import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { toBase64Url } from '../../protocol/bytes.js';
import { SoPaLError } from '../../protocol/errors.js';
import { readMeta, writeMeta } from './meta.js';
import { core } from './migrations/001-core.js';
import { signIn } from './migrations/002-sign-in.js';
import { operators } from './migrations/003-console.js';
import { kiosks } from './migrations/004-kiosks.js';
import { roster } from './migrations/005-roster.js';
import { imports } from './migrations/006-imports.js';
import { directory } from './migrations/007-directory.js';
import { phones } from './migrations/008-phones.js';
import type { Database, Db, Tables } from './schema.js';

/** Each gives statements, parted by semicolons. A released one never changes: add another. */
const MIGRATIONS: ((dialect: Database['dialect']) => string)[] = [
  core,
  signIn,
  operators,
  kiosks,
  roster,
  imports,
  directory,
  phones,
];

export const SCHEMA_VERSION = MIGRATIONS.length;

/** The tables of a version of the schema. Each comes after those that it refers to. */
export function tablesOf(version: number): (keyof Tables)[] {
  const text = MIGRATIONS.slice(0, version).map((migration) => migration('sqlite'));
  const names = [...text.join(';').matchAll(/create table (\w+)/g)].map(([, name]) => name);
  return ['meta', ...(names as (keyof Tables)[])];
}

/** The version of the data, or 0 if there is none. @throws {SoPaLError} `newer-version`. */
export async function schemaVersion(db: Db, dialect: Database['dialect']): Promise<number> {
  const { rows } = await (dialect === 'sqlite'
    ? sql`select 1 from sqlite_master where name = 'meta'`
    : sql`select 1 from pg_tables where tablename = 'meta' and schemaname = current_schema()`
  ).execute(db);
  const version = rows.length === 0 ? 0 : ((await readMeta<number>(db, 'schema')) ?? 0);
  if (version > SCHEMA_VERSION) {
    throw new SoPaLError('newer-version', 'the data is from a newer version: update Social PaL');
  }
  return version;
}

/** Takes the tables from one version to a later one. It does not record the version. */
export async function applyMigrations(
  db: Db,
  dialect: Database['dialect'],
  from: number,
  to: number,
): Promise<void> {
  await sql`create table if not exists meta (key text primary key, value text not null)`.execute(
    db,
  );
  for (const migration of MIGRATIONS.slice(from, to)) {
    for (const statement of migration(dialect).split(';')) {
      if (statement.trim()) await sql.raw(statement).execute(db);
    }
  }
}

/** Brings a database, empty or older, up to date in one transaction. A newer one is left alone. */
export async function migrate({ read, transact, dialect }: Database): Promise<void> {
  if ((await schemaVersion(read, dialect)) === SCHEMA_VERSION) return;
  await transact(async (db) => {
    const version = await schemaVersion(db, dialect);
    await applyMigrations(db, dialect, version, SCHEMA_VERSION);
    if (version === 0) await writeMeta(db, 'secret', toBase64Url(randomBytes(32)));
    await writeMeta(db, 'schema', SCHEMA_VERSION);
  }, 60_000);
}
