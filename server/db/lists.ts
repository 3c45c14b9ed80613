// A long list goes to the database as one JSON parameter, so its statement is prepared only once.
import { type RawBuilder, sql } from 'kysely';
import type { Database } from './schema.js';

/** A table with a row for each element of `list`, whose column `value` holds it as JSON. */
export function tableOf(dialect: Database['dialect'], list: unknown[]): RawBuilder<unknown> {
  const json = JSON.stringify(list);
  return dialect === 'sqlite' ? sql`json_each(${json})` : sql`json_array_elements(${json}::json)`;
}

/** The right-hand side of an `in`. */
export function numberList(
  dialect: Database['dialect'],
  numbers: ArrayLike<number>,
): RawBuilder<number> {
  const table = tableOf(dialect, Array.from(numbers));
  return sql`(select cast(cast(value as text) as integer) from ${table})`;
}
