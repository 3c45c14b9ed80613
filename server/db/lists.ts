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

type Column = number[] | (string | null)[];

/**
 * Many rows as a table called `batch`, for a statement that is the same however many there are.
 * `columns` have one length, which is not 0, and `place` numbers the rows from 0. SQLite reads a
 * single column far faster than several.
 */
export function batch(
  { dialect }: Pick<Database, 'dialect'>,
  columns: Record<string, Column>,
): RawBuilder<unknown> {
  const names = Object.keys(columns).map((name) => sql.ref(name));
  const lists = Object.values(columns);
  if (dialect === 'postgres') {
    const arrays = lists.map((list) =>
      typeof list[0] === 'number' ? sql`${list}::bigint[]` : sql`${list}::text[]`,
    );
    return sql`(select ${sql.join(names)}, nth - 1 as place
      from unnest(${sql.join(arrays)}) with ordinality as list (${sql.join(names)}, nth)) as batch`;
  }
  const single = lists.length === 1;
  const rows = single ? lists[0] : lists[0]!.map((_, row) => lists.map((list) => list[row]));
  const fields = names.map((name, at) =>
    single ? sql`list.value as ${name}` : sql`list.value ->> ${sql.lit(at)} as ${name}`,
  );
  return sql`(select ${sql.join(fields)}, list.key as place
    from json_each(${JSON.stringify(rows)}) as list) as batch`;
}
