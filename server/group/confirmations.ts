// Ties made in person. One counts only when each side has confirmed it.
import type { TieProposal } from '../../protocol/api.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { NOT_SUSPENDED, suspensionOf } from './suspension.js';
import { addTie, sourceNumber, tieOf } from './ties.js';

/** Long enough for someone who met at a kiosk to get back to their own device. */
const WAIT_MS = 7 * 24 * 3600 * 1000;

/** Records one side's word. Returns whether the other's was there, so that the tie now counts. */
export async function confirmTie(writer: Writer, person: number, other: number): Promise<boolean> {
  const { db, now } = writer;
  if (await suspensionOf(db, other)) return false;
  await db.deleteFrom('confirmations').where('expires_at', '<=', now).execute();
  const theirs = await db
    .selectFrom('confirmations')
    .select('person')
    .where('person', '=', other)
    .where('other', '=', person)
    .executeTakeFirst();
  if (!theirs) {
    const expires_at = now + WAIT_MS;
    await db
      .insertInto('confirmations')
      .values({ person, other, expires_at })
      .onConflict((conflict) => conflict.columns(['person', 'other']).doUpdateSet({ expires_at }))
      .execute();
    return false;
  }
  const tie = tieOf(person, other);
  await dropProposal(writer, person, other);
  await db.deleteFrom('removed_ties').where('a', '=', tie.a).where('b', '=', tie.b).execute();
  await addTie(writer, tie, await sourceNumber(writer, 'in-person', 'In person'));
  return true;
}

/** Asks both people, at their next sync, to confirm a tie. It changes no tie itself. */
export async function proposeTie(
  { db, now, changes }: Writer,
  one: number,
  other: number,
  kiosk: string,
): Promise<void> {
  const details = { kiosk, expires_at: now + WAIT_MS };
  await db.deleteFrom('proposals').where('expires_at', '<=', now).execute();
  await db
    .insertInto('proposals')
    .values({ ...tieOf(one, other), ...details })
    .onConflict((conflict) => conflict.columns(['a', 'b']).doUpdateSet(details))
    .execute();
  changes.push({ kind: 'person', person: one }, { kind: 'person', person: other });
}

/** Forgets a proposal between two people, and either one's confirmation. */
export async function dropProposal({ db }: Writer, one: number, other: number): Promise<void> {
  const { a, b } = tieOf(one, other);
  await db.deleteFrom('proposals').where('a', '=', a).where('b', '=', b).execute();
  await db
    .deleteFrom('confirmations')
    .where('person', 'in', [a, b])
    .where('other', 'in', [a, b])
    .execute();
}

export async function proposalsFor(db: Db, person: number, now: number): Promise<TieProposal[]> {
  const rows = await db
    .selectFrom('proposals')
    .innerJoin('people', (join) =>
      join.on((on) =>
        on(
          'people.no',
          '=',
          on.case().when('a', '=', person).then(on.ref('b')).else(on.ref('a')).end(),
        ),
      ),
    )
    .leftJoin('confirmations', (join) =>
      join.on('confirmations.person', '=', person).onRef('confirmations.other', '=', 'people.no'),
    )
    .select(['people.id', 'people.name', 'kiosk', 'confirmations.person as confirmedBy'])
    .where((where) => where.or([where('a', '=', person), where('b', '=', person)]))
    .where('proposals.expires_at', '>', now)
    .where(NOT_SUSPENDED)
    .execute();
  return rows.map(({ id, name, kiosk, confirmedBy }) => ({
    id,
    name: name ?? id,
    kiosk,
    confirmed: confirmedBy !== null,
  }));
}
