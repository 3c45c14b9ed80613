import { setImmediate } from 'node:timers/promises';
import { parseEmail } from '../../formats/identifiers.js';
import { SoPaLError } from '../../protocol/errors.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db, Tables } from '../db/schema.js';
import { readSecret, type Writer } from '../db/store.js';
import { hashEmail, hashId } from './tokens.js';

const PEOPLE_PER_QUERY = 2000;

export type PersonRow = Tables['people'];

/** Finds a person by their ID, or by its lower case, as e-mail addresses are stored. */
export async function findPerson(db: Db, id: string): Promise<PersonRow | undefined> {
  const ids = [id, id.trim().toLowerCase()];
  const rows = await db.selectFrom('people').selectAll().where('id', 'in', ids).execute();
  return rows.find((row) => row.id === id) ?? rows[0];
}

/** Where to write to someone, if that is known. */
export function emailOf({ id, address }: Pick<PersonRow, 'id' | 'address'>): string | null {
  return address ?? parseEmail(id);
}

/**
 * Whom the operator means: the person with this ID or, failing that, this address, an ID
 * from before a merge, or a staff number. Of those who share an address, the suspended come last,
 * since it may have passed to a newcomer.
 * @throws {SoPaLError} `ambiguous`.
 */
export async function lookUpPerson(db: Db, text: string): Promise<PersonRow | undefined> {
  const byId = await findPerson(db, text);
  if (byId) return byId;
  const address = parseEmail(text) ?? text;
  const secret = await readSecret(db);
  const people = db.selectFrom('people').selectAll('people');
  const listed = people.where('address', '=', address).orderBy('id');
  const suspended = db.selectFrom('suspensions').select('person');
  const proved = people
    .distinct()
    .innerJoin('identifiers', 'identifiers.person', 'people.no')
    .where('hash', 'in', [hashEmail(secret, address), hashId(secret, text)]);
  const keyed = people
    .distinct()
    .innerJoin('lasting_ids', 'lasting_ids.person', 'people.no')
    .where('key', 'in', [text, text.toLowerCase()]);
  for (const query of [listed.where('no', 'not in', suspended), proved, listed, keyed]) {
    const [one, other] = await query.limit(2).execute();
    if (!one) continue;
    if (!other) return one;
    const ids = `${JSON.stringify(one.id)} and ${JSON.stringify(other.id)}`;
    throw new SoPaLError('ambiguous', `${ids} are both known as ${address}: give one of those IDs`);
  }
  return undefined;
}

/** As `lookUpPerson`. @throws {SoPaLError} `unknown-person` or `ambiguous`. */
export async function requirePerson(db: Db, id: string): Promise<PersonRow> {
  const person = await lookUpPerson(db, id);
  if (person) return person;
  throw new SoPaLError('unknown-person', `nobody in the group has the ID ${JSON.stringify(id)}`);
}

/** Takes `count` unused person numbers, and returns the first. */
export async function reserveNumbers({ db }: Writer, count: number): Promise<number> {
  const first = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  await writeMeta(db, 'nextPerson', first + count);
  return first;
}

/** Turns an ersatz person into a member. Their capabilities stay until they upload a seed. */
export async function makeMember({ db, now, changes }: Writer, person: number): Promise<void> {
  const { numUpdatedRows } = await db
    .updateTable('people')
    .set({ joined_at: now })
    .where('no', '=', person)
    .where('joined_at', 'is', null)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0n) changes.push({ kind: 'person', person });
}

export type Holder = PersonRow & { onRoster: boolean };

export async function personNumbered(db: Db, no: number): Promise<Holder | undefined> {
  const row = await db
    .selectFrom('people')
    .leftJoin('unlisted', 'unlisted.person', 'people.no')
    .selectAll('people')
    .select('unlisted.person as unlisted')
    .where('no', '=', no)
    .executeTakeFirst();
  if (!row) return undefined;
  const { unlisted, ...person } = row;
  return { ...person, onRoster: unlisted === null };
}

/** Ranges of person numbers, with a turn for the event loop after each. */
export async function* peopleRanges(db: Db): AsyncGenerator<[from: number, below: number]> {
  const size = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  for (let from = 0; from < size; from += PEOPLE_PER_QUERY) {
    yield [from, from + PEOPLE_PER_QUERY];
    await setImmediate();
  }
}
