// With TEST_DATABASE_URL set, groups live in that PostgreSQL database, in a schema each.
import { createHash } from 'node:crypto';
import { sql } from 'kysely';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { tempDir } from './cleanup.js';

const made = new Set();

export async function runSql(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

/**
 * Where to keep a group until the test ends, as `Store.open` and `startServer` take it.
 * The same `dataDir` always leads to the same group.
 */
export async function locate(dataDir = tempDir(), server = process.env.TEST_DATABASE_URL) {
  if (!server) return { dataDir };
  const schema = `test_${createHash('sha256').update(dataDir).digest('hex').slice(0, 16)}`;
  if (!made.has(schema)) {
    made.add(schema);
    await runSql(server, `create schema ${schema}`);
    onTestFinished(() => runSql(server, `drop schema ${schema} cascade`));
  }
  const url = new URL(server);
  url.searchParams.set('options', `-c search_path=${schema}`);
  return { dataDir, databaseUrl: url.href };
}

/** The options by which a command finds that group. */
export function argumentsFor({ dataDir, databaseUrl }) {
  return ['--data', dataDir, ...(databaseUrl ? ['--database-url', databaseUrl] : [])];
}

/** Everything in the database, as text. */
export async function dump({ store }) {
  const names =
    store.database.dialect === 'sqlite'
      ? sql`select name from sqlite_master where type = 'table'`
      : sql`select tablename as name from pg_tables where schemaname = current_schema()`;
  const { rows: tables } = await names.execute(store.read);
  // A running server renews its row in `servers` all the time.
  const rows = tables
    .filter(({ name }) => name !== 'servers')
    .map(({ name }) => store.read.selectFrom(name).selectAll().execute());
  return JSON.stringify(await Promise.all(rows));
}
