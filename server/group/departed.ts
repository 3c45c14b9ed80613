// What outlasts someone who was deleted but may come back, as keyed hashes: that the operator
// removed them, and which of their ties a member had removed.
import { sql } from 'kysely';
import { numberList } from '../db/lists.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { markRemoved, tieOf } from './ties.js';
import { hashEmail, hashId } from './tokens.js';

declare module '../db/schema.js' {
  interface Tables {
    /** The ID, addresses and accounts of someone deleted, with the number that they had. */
    departed: { hash: string; person: number; barred: 0 | 1 };
    /** Rows of `removed_ties` of which an end has departed. */
    departed_ties: { a: number; b: number };
  }
}

/** In `meta`: those numbered below this are known to be none of the departed, by their IDs. */
const CHECKED_BELOW = 'departedCheckedBelow';
const PEOPLE_PER_QUERY = 2000;

function tiesAt(person: number): ReturnType<typeof sql<boolean>> {
  return sql<boolean>`(a = ${person} or b = ${person})`;
}

/** Called before a person is deleted. With `barred`, they cannot sign in again by themselves. */
export async function noteDeparture(
  { db, secret }: Writer,
  person: number,
  barred: boolean,
): Promise<void> {
  const waiting = db.selectFrom('departed_ties').select('a').limit(1);
  const first = !(await waiting.executeTakeFirst());
  await db
    .insertInto('departed_ties')
    .columns(['a', 'b'])
    .expression(db.selectFrom('removed_ties').select(['a', 'b']).where(tiesAt(person)))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const hasTies = await waiting.where(tiesAt(person)).executeTakeFirst();
  if (!barred && !hasTies) return;
  if (first && hasTies) await writeMeta(db, CHECKED_BELOW, await readMeta(db, 'nextPerson'));
  const ids = await db.selectFrom('people').select('id').where('no', '=', person).execute();
  const known = await db
    .selectFrom('identifiers')
    .selectAll()
    .where('person', '=', person)
    .execute();
  for (const hash of [
    ...ids.map(({ id }) => hashId(secret, id)),
    ...known.map((row) => row.hash),
  ]) {
    await db
      .insertInto('departed')
      .values({ hash, person, barred: barred ? 1 : 0 })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** Whether any of these hashes, of IDs, addresses or accounts, is a removed person's. */
export async function isBarred(db: Db, hashes: string[]): Promise<boolean> {
  const rows = db.selectFrom('departed').select('hash').where('barred', '=', 1);
  return (await rows.where('hash', 'in', hashes).executeTakeFirst()) !== undefined;
}

async function departedAs({ db, secret }: Writer, text: string): Promise<number[]> {
  const rows = await db
    .selectFrom('departed')
    .select('person')
    .where('hash', 'in', [hashId(secret, text), hashEmail(secret, text)])
    .execute();
  return rows.map(({ person }) => person);
}

/** Lets whoever was removed under this ID or address sign in again. Returns whether anyone was. */
export async function unbar(writer: Writer, text: string): Promise<boolean> {
  const { numUpdatedRows } = await writer.db
    .updateTable('departed')
    .set({ barred: 0 })
    .where('person', 'in', numberList(writer.dialect, await departedAs(writer, text)))
    .where('barred', '=', 1)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/** For an erasure: forgets all this about a person. Returns the hashes that were theirs. */
export async function forgetDeparture(writer: Writer, who: number | string): Promise<string[]> {
  const { db, dialect } = writer;
  const people = numberList(
    dialect,
    typeof who === 'number' ? [who] : await departedAs(writer, who),
  );
  await sql`delete from departed_ties where a in ${people} or b in ${people}`.execute(db);
  const rows = db.deleteFrom('departed').where('person', 'in', people);
  return (await rows.returning('hash').execute()).map(({ hash }) => hash);
}

/** Gives the removed ties that wait for one number to another. */
export async function moveDepartedTies({ db }: Writer, from: number, to: number): Promise<void> {
  const ties = await db.deleteFrom('departed_ties').where(tiesAt(from)).returningAll().execute();
  for (const other of ties.map(({ a, b }) => (a === from ? b : a))) {
    if (other === to) continue;
    await db
      .insertInto('departed_ties')
      .values(tieOf(to, other))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** The number that each of the departed has now, for those who are back. */
async function findReturned({ db, secret }: Writer): Promise<Map<number, number>> {
  const awaited = db
    .selectFrom('departed')
    .where(sql<boolean>`departed.person in (
      select a from departed_ties union select b from departed_ties)`)
    .where(sql<boolean>`not exists (select 1 from people where no = departed.person)`);
  const known = await awaited
    .innerJoin('identifiers', 'identifiers.hash', 'departed.hash')
    .select(['departed.person as was', 'identifiers.person as now'])
    .execute();
  const returned = new Map(known.map(({ was, now }) => [was, now]));
  const size = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  const checked = (await readMeta<number>(db, CHECKED_BELOW)) ?? 0;
  if (checked >= size) return returned;
  const rows = await awaited.select(['hash', 'person']).execute();
  const byHash = new Map(rows.map(({ hash, person }) => [hash, person]));
  for (let from = checked; from < size; from += PEOPLE_PER_QUERY) {
    const people = db.selectFrom('people').select(['no', 'id']).where('no', '>=', from);
    for (const { no, id } of await people.where('no', '<', from + PEOPLE_PER_QUERY).execute()) {
      const was = byHash.get(hashId(secret, id));
      if (was !== undefined) returned.set(was, no);
    }
  }
  await writeMeta(db, CHECKED_BELOW, size);
  return returned;
}

/** Runs at the end of every write, so that however someone comes back, no removed tie does. */
export async function keepTiesRemoved(writer: Writer): Promise<void> {
  const { db } = writer;
  if (!(await db.selectFrom('departed_ties').select('a').limit(1).executeTakeFirst())) return;
  for (const [was, now] of await findReturned(writer)) await moveDepartedTies(writer, was, now);
  const whole = await db
    .deleteFrom('departed_ties')
    .where(sql<boolean>`exists (select 1 from people where no = a)`)
    .where(sql<boolean>`exists (select 1 from people where no = b)`)
    .returningAll()
    .execute();
  for (const tie of whole) await markRemoved(writer, tie);
}
