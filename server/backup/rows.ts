import { type RawBuilder, sql } from 'kysely';
import { batches } from '../contacts/batches.js';
import type { Db, Row, Tables } from '../db/schema.js';

export function insertion(
  table: string,
  columns: string[],
  rows: unknown[][],
): RawBuilder<unknown> {
  const names = sql.join(columns.map((column) => sql.id(column)));
  const values = sql.join(rows.map((row) => sql`(${sql.join(row)})`));
  return sql`insert into ${sql.id(table)} (${names}) values ${values}`;
}

/** Adds those of `rows` that the table lacks. */
export async function insertRows(db: Db, table: keyof Tables, rows: Row[]): Promise<void> {
  for (const some of batches(rows)) {
    const insert = insertion(table, Object.keys(some[0]!), some.map(Object.values));
    await sql`${insert} on conflict do nothing`.execute(db);
  }
}
