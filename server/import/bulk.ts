import { type RawBuilder, sql } from 'kysely';
import type { Database, Db } from '../db/schema.js';
import type { Change, Store, Writer } from '../store.js';

const MAX_LISTED_CHANGES = 5000;

/** Where an import goes. In a dry run there is no `writer`, and everything is read as it would be. */
export interface Target {
  db: Db;
  dialect: Database['dialect'];
  secret: Store['secret'];
  writer: Writer | undefined;
  /** Reports the share of the current step that is done, and lets the event loop run. */
  pause(share: number): Promise<void>;
}

type Column = number[] | (string | null)[];

/**
 * Many rows as a table called `batch`, for a statement with a few parameters however many rows
 * there are. `columns` have the same length, which is not 0.
 */
export function batch({ dialect }: Target, columns: Record<string, Column>): RawBuilder<unknown> {
  const names = Object.keys(columns).map((name) => sql.ref(name));
  const lists = Object.values(columns);
  if (dialect === 'postgres') {
    const arrays = lists.map((list) =>
      typeof list[0] === 'number' ? sql`${list}::integer[]` : sql`${list}::text[]`,
    );
    return sql`unnest(${sql.join(arrays)}) as batch (${sql.join(names)})`;
  }
  const single = lists.length === 1;
  const rows = single ? lists[0] : lists[0]!.map((_, row) => lists.map((list) => list[row]));
  const fields = names.map((name, at) =>
    single ? sql`value as ${name}` : sql`value ->> ${sql.lit(at)} as ${name}`,
  );
  return sql`(select ${sql.join(fields)} from json_each(${JSON.stringify(rows)})) as batch`;
}

/** Runs a statement that changes something, unless this is a dry run. */
export async function change({ writer }: Target, statement: RawBuilder<unknown>): Promise<void> {
  if (writer) await statement.execute(writer.db);
}

/** Tells running servers of a change. Past a point it is quicker for them to read everything. */
export function noteChange({ writer }: Target, one: Change): void {
  if (!writer || writer.changes[0]?.kind === 'everything') return;
  if (writer.changes.push(one) <= MAX_LISTED_CHANGES) return;
  writer.changes.splice(0, writer.changes.length, { kind: 'everything' });
}
