import { parseEmail } from '../../formats/identifiers.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { mergePeople } from './merge.js';
import type { Holder } from './people.js';
import { findPerson, personNumbered, reserveNumbers } from './people.js';
import { hashEmail } from './tokens.js';

export async function holderOf(db: Db, hash: string | null): Promise<Holder | undefined> {
  if (hash === null) return undefined;
  const row = await db
    .selectFrom('identifiers')
    .select('person')
    .where('hash', '=', hash)
    .executeTakeFirst();
  return row && personNumbered(db, row.person);
}

/**
 * Records that an identifier is `person`'s. Whoever had it is the same person, and the two are
 * merged; but two members never are, and then nothing changes. Returns the number that remains.
 */
export async function claim(writer: Writer, person: number, hash: string): Promise<number> {
  const { db } = writer;
  const holder = await holderOf(db, hash);
  if (holder?.no === person) return person;
  if (holder) return mergePeople(writer, (await personNumbered(db, person))!, holder);
  await db.insertInto('identifiers').values({ hash, person }).execute();
  writer.changes.push({ kind: 'person', person });
  return person;
}

/** Notes that the operator has added someone by `id`. Returns the number that remains. */
async function putOnRoster(writer: Writer, person: number, id: string): Promise<number> {
  await writer.db.deleteFrom('unlisted').where('person', '=', person).execute();
  const email = parseEmail(id);
  return email === null ? person : claim(writer, person, hashEmail(writer.secret, email));
}

/** Adds a person unless the ID is known. A name replaces theirs. Returns their number. */
export async function addPerson(writer: Writer, id: string, name?: string): Promise<number> {
  const { db } = writer;
  const known = await findPerson(db, id);
  if (!known) {
    const no = await reserveNumbers(writer, 1);
    await db
      .insertInto('people')
      .values({ no, id, name: name ?? null, joined_at: null })
      .execute();
    return putOnRoster(writer, no, id);
  }
  if (name !== undefined && name !== known.name) {
    await db.updateTable('people').set({ name }).where('no', '=', known.no).execute();
    writer.changes.push({ kind: 'person', person: known.no });
  }
  return putOnRoster(writer, known.no, id);
}
