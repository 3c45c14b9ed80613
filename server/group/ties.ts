import { type SelectQueryBuilder, sql } from 'kysely';
import type { TieSummary } from '../../protocol/api.js';
import { numberList } from '../db/lists.js';
import type { Db, SourceKind, Tables } from '../db/schema.js';
import type { Writer } from '../db/store.js';

export interface Tie {
  a: number;
  b: number;
}

/** The tie between two people, with its ends in the order in which it is stored. */
export function tieOf(one: number, other: number): Tie {
  return { a: Math.min(one, other), b: Math.max(one, other) };
}

/** The rows of `ties` that count: all but a suspended person's, and those that were removed. */
export function countingTies(db: Db): SelectQueryBuilder<Tables, 'ties', object> {
  return db.selectFrom('ties').where(sql<boolean>`not exists (
      select 1 from removed_ties as removed where removed.a = ties.a and removed.b = ties.b)
    and not exists (select 1 from suspensions where suspensions.person = ties.a)
    and not exists (select 1 from suspensions where suspensions.person = ties.b)`);
}

/** Notes as changed each tie of these people's that counts at this moment. */
export async function noteTiesOf(
  { db, dialect, changes }: Writer,
  people: number[],
): Promise<void> {
  const among = numberList(dialect, people);
  const ties = countingTies(db).select(['a', 'b']).distinct();
  for (const query of [
    ties.where('a', 'in', among),
    ties.where('b', 'in', among).where('a', 'not in', among),
  ]) {
    for (const tie of await query.execute()) changes.push({ kind: 'tie', ...tie });
  }
}

/** The number of a source, which is added if it is new. */
export async function sourceNumber(
  { db }: Writer,
  kind: SourceKind,
  name: string,
): Promise<number> {
  const sources = await db.selectFrom('sources').selectAll().execute();
  const known = sources.find((source) => source.kind === kind && source.name === name);
  if (known) return known.no;
  const no = sources.reduce((highest, source) => Math.max(highest, source.no), 0) + 1;
  await db.insertInto('sources').values({ no, kind, name }).execute();
  return no;
}

export async function addTie({ db, changes }: Writer, tie: Tie, source: number): Promise<void> {
  if (tie.a === tie.b) return;
  await db
    .insertInto('ties')
    .values({ a: tie.a, b: tie.b, source })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  changes.push({ kind: 'tie', a: tie.a, b: tie.b });
}

/** Takes back one source's word for a tie. It goes on counting if it has another. */
export async function withdrawTie(
  { db, changes }: Writer,
  { a, b }: Tie,
  source: number,
): Promise<void> {
  await db
    .deleteFrom('ties')
    .where('a', '=', a)
    .where('b', '=', b)
    .where('source', '=', source)
    .execute();
  changes.push({ kind: 'tie', a, b });
}

/** Keeps a tie from counting, whichever sources give it. */
export async function markRemoved({ db, changes }: Writer, { a, b }: Tie): Promise<void> {
  await db
    .insertInto('removed_ties')
    .values({ a, b })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  changes.push({ kind: 'tie', a, b });
}

/** Removes a tie at a member's wish. No import brings it back; both confirming it in person does. */
export async function removeTie(writer: Writer, { a, b }: Tie): Promise<boolean> {
  const rows = await countingTies(writer.db)
    .select('source')
    .where('a', '=', a)
    .where('b', '=', b)
    .execute();
  if (rows.length === 0) return false;
  await markRemoved(writer, { a, b });
  return true;
}

/** A person's ties, each with its sources, by name. */
export async function tiesOf(db: Db, person: number): Promise<TieSummary[]> {
  const ties = new Map<string, TieSummary>();
  for (const [own, other] of [
    ['a', 'b'],
    ['b', 'a'],
  ] as const) {
    const rows = await countingTies(db)
      .innerJoin('people', 'people.no', `ties.${other}`)
      .innerJoin('sources', 'sources.no', 'ties.source')
      .select(['people.id', 'people.name', 'sources.kind', 'sources.name as source'])
      .where(`ties.${own}`, '=', person)
      .execute();
    for (const { id, name, kind, source } of rows) {
      const tie = ties.get(id) ?? { id, name: name ?? id, sources: [] };
      tie.sources.push({ kind, name: source });
      ties.set(id, tie);
    }
  }
  return [...ties.values()].sort((one, other) => one.name.localeCompare(other.name));
}

/** Every tie that counts, as two IDs with the lesser first, in ascending order. */
export async function listTies(db: Db): Promise<[string, string][]> {
  const rows = await countingTies(db)
    .innerJoin('people as one', 'one.no', 'ties.a')
    .innerJoin('people as other', 'other.no', 'ties.b')
    .select(['one.id as one', 'other.id as other'])
    .distinct()
    .execute();
  const compare = (x: string, y: string): number => Number(x > y) - Number(x < y);
  return rows
    .map(({ one, other }): [string, string] => (one < other ? [one, other] : [other, one]))
    .sort((x, y) => compare(x[0], y[0]) || compare(x[1], y[1]));
}
