import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { toBase64Url } from '../../protocol/bytes.js';
import { SoPaLError } from '../../protocol/errors.js';
import { readMeta, writeMeta } from './meta.js';
import { core } from './migrations/001-core.js';
import { operators } from './migrations/003-console.js';
import type { Database, Db } from './schema.js';

/** Each gives statements, parted by semicolons. A released one never changes: add another. */
const MIGRATIONS: ((dialect: Database['dialect']) => string)[] = [core, operators];

async function schemaVersion(db: Db): Promise<number> {
  const version = (await readMeta<number>(db, 'schema')) ?? 0;
  if (version > MIGRATIONS.length) {
    throw new SoPaLError('newer-version', 'the data is from a newer version: update Social PaL');
  }
  return version;
}

/** Brings a database, empty or older, up to date in one transaction. A newer one is left alone. */
export async function migrate(database: Database): Promise<void> {
  const found = await schemaVersion(database.read).catch((error: unknown) => {
    if (error instanceof SoPaLError) throw error;
    return 0;
  });
  if (found === MIGRATIONS.length) return;

  await database.transact(async (db) => {
    await sql`create table if not exists meta (key text primary key, value text not null)`.execute(
      db,
    );
    const version = await schemaVersion(db);
    for (const migration of MIGRATIONS.slice(version)) {
      for (const statement of migration(database.dialect).split(';')) {
        if (statement.trim()) await sql.raw(statement).execute(db);
      }
    }
    if (version === 0) await writeMeta(db, 'secret', toBase64Url(randomBytes(32)));
    await writeMeta(db, 'schema', MIGRATIONS.length);
  }, 60_000);
}
