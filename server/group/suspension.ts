// Shutting people out, reversibly. Nothing of theirs is deleted: it only stops counting.
import { type RawBuilder, sql } from 'kysely';
import { SoPaLError } from '../../protocol/errors.js';
import { numberList } from '../db/lists.js';
import type { Db, Suspender } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { refuseKeysOf, trustKeysOf } from './refused-keys.js';
import { noteTiesOf } from './ties.js';

export const BY_OPERATOR: Suspender = { cause: 'operator', source: null };

export type Suspension = Suspender & { since: number };

/** For a query on `people`. */
export const NOT_SUSPENDED: RawBuilder<boolean> = sql`not exists (
  select 1 from suspensions where suspensions.person = people.no)`;

/**
 * Suspends any number of people, and returns those who were not suspended before. The operator's
 * word takes the place of a source's, and never the other way round.
 */
export async function suspend(
  writer: Writer,
  people: ArrayLike<number>,
  { cause, source }: Suspender,
): Promise<number[]> {
  const { db, dialect, now } = writer;
  if (people.length === 0) return [];
  const given = numberList(dialect, people);
  if (cause === 'operator') {
    await db.updateTable('suspensions').set(BY_OPERATOR).where('person', 'in', given).execute();
  }
  const rows = await db
    .selectFrom('people')
    .select('no')
    .where('no', 'in', given)
    .where(NOT_SUSPENDED)
    .execute();
  const added = rows.map(({ no }) => no);
  if (added.length === 0) return [];
  await noteTiesOf(writer, added);
  await sql`insert into suspensions (person, cause, source, since)
    select no, ${cause}, ${source}, cast(${Math.round(now)} as bigint) from people
    where no in ${numberList(dialect, added)}`.execute(db);
  await refuseKeysOf(writer, added);
  return added;
}

/** Ends suspensions, and returns whose. A source cannot end one that is the operator's. */
export async function reinstate(
  writer: Writer,
  people: ArrayLike<number>,
  by: Suspender['cause'],
): Promise<number[]> {
  if (people.length === 0) return [];
  const rows = await writer.db
    .deleteFrom('suspensions')
    .where('person', 'in', numberList(writer.dialect, people))
    .$if(by !== 'operator', (query) => query.where('cause', '<>', 'operator'))
    .returning('person')
    .execute();
  const back = rows.map(({ person }) => person);
  if (back.length === 0) return [];
  await noteTiesOf(writer, back);
  await trustKeysOf(writer, back);
  return back;
}

export function suspensionOf(db: Db, person: number): Promise<Suspension | undefined> {
  return db
    .selectFrom('suspensions')
    .select(['cause', 'source', 'since'])
    .where('person', '=', person)
    .executeTakeFirst();
}

/** What a suspended person is told, wherever they knock. */
export function suspendedError(): SoPaLError {
  return new SoPaLError('suspended', 'you are suspended from this group: ask its operator');
}

/** @throws {SoPaLError} `suspended`, worded for the person. */
export async function refuseSuspended(db: Db, person: number): Promise<void> {
  if (await suspensionOf(db, person)) throw suspendedError();
}

/** For an invite or a badge. @throws {SoPaLError} `suspended` or `not-listed`, worded for the operator. */
export async function requireActive(db: Db, person: { no: number; id: string }): Promise<void> {
  const standIn = db.selectFrom('stand_ins').select('person').where('person', '=', person.no);
  if (await standIn.executeTakeFirst()) {
    const why = 'is known only as an author or a contact: import or add them first';
    throw new SoPaLError('not-listed', `${JSON.stringify(person.id)} ${why}`);
  }
  if (!(await suspensionOf(db, person.no))) return;
  throw new SoPaLError(
    'suspended',
    `${JSON.stringify(person.id)} is suspended: readmit them first`,
  );
}
