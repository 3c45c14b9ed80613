// Erasing someone at their request, and letting back in whoever is shut out.
import { SoPaLError } from '../../protocol/errors.js';
import { scrub } from '../db/scrub.js';
import type { Store, Writer } from '../db/store.js';
import { forgetDeparture, unbar } from '../group/departed.js';
import { erasedHash, erasePerson, markErased } from '../group/erasure.js';
import { holderOf } from '../group/identifiers.js';
import { lookUpPerson } from '../group/people.js';
import { reinstate } from '../group/suspension.js';
import { hashEmail } from '../group/tokens.js';
import { type Operator, recordAction } from './action-log.js';
import { checkedId } from './people.js';

/** Takes an address out of members' address books. Returns whether any had it. */
async function unlist(writer: Writer, address: string): Promise<boolean> {
  const { db, secret } = writer;
  const hash = hashEmail(secret, address);
  const standIns = await db.selectFrom('stand_ins').selectAll().where('hash', '=', hash).execute();
  for (const { person } of standIns) await erasePerson(writer, person, false);
  const listings = db.deleteFrom('contact_listings').where('hash', '=', hash);
  return (await listings.executeTakeFirstOrThrow()).numDeletedRows > 0n;
}

/**
 * Deletes someone, by ID or address, from the database and its files, and keeps them out of later
 * imports, sign-ins and address books. Returns whether the group held anything about them. If not,
 * they are kept out all the same.
 */
export async function eraseOnRequest(store: Store, by: Operator, text: string): Promise<boolean> {
  const found = await store.write(async (writer) => {
    const given = checkedId(text);
    const person = await lookUpPerson(writer.db, given);
    if (person) await erasePerson(writer, person.no, true);
    const listed = await unlist(writer, given);
    const id = person?.id ?? given;
    const departed = await forgetDeparture(writer, given);
    for (const hash of person ? [] : departed) {
      if (!(await holderOf(writer.db, hash))) await markErased(writer, id, hash);
    }
    await markErased(writer, id, erasedHash(writer.secret, given));
    await recordAction(writer, by, { kind: 'erase', person: person?.no });
    return person !== undefined || listed || departed.length > 0;
  });
  await scrub(store.database);
  return found;
}

/** Returns whether anyone was kept out under this ID or address. */
async function forgetErasure({ db, secret }: Writer, given: string): Promise<boolean> {
  const hashes = [erasedHash(secret, given), hashEmail(secret, given)];
  const own = await db
    .selectFrom('erased_aliases')
    .selectAll()
    .where('hash', 'in', hashes)
    .execute();
  hashes.push(...own.map(({ id_hash }) => id_hash));
  const aliases = await db
    .deleteFrom('erased_aliases')
    .where('id_hash', 'in', hashes)
    .returning('hash')
    .execute();
  hashes.push(...aliases.map(({ hash }) => hash));
  const gone = await db
    .deleteFrom('erased')
    .where('hash', 'in', hashes)
    .returning('hash')
    .execute();
  return gone.length > 0;
}

/** What someone who is let back in had been. */
export type Readmitted = 'suspended' | 'erased' | 'removed';

async function readmitOne(writer: Writer, by: Operator, text: string): Promise<Readmitted> {
  const given = checkedId(text);
  const known = await lookUpPerson(writer.db, given);
  const [person] = await reinstate(writer, known ? [known.no] : [], 'operator');
  await recordAction(writer, by, { kind: 'readmit', person });
  if (person !== undefined) return 'suspended';
  const [erased, removed] = [await forgetErasure(writer, given), await unbar(writer, given)];
  if (erased || removed) return erased ? 'erased' : 'removed';
  throw new SoPaLError(
    'not-found',
    `nobody with the ID ${JSON.stringify(given)} is kept out or suspended`,
  );
}

/** Ends a suspension, or stops keeping out someone deleted. @throws {SoPaLError} `not-found`. */
export async function readmit(store: Store, by: Operator, id: string): Promise<Readmitted> {
  return (await readmitAll(store, by, [id]))[0]!;
}

/** As `readmit`, for all or for none. */
export function readmitAll(store: Store, by: Operator, ids: string[]): Promise<Readmitted[]> {
  return store.write(async (writer) => {
    const were: Readmitted[] = [];
    for (const id of ids) were.push(await readmitOne(writer, by, id));
    return were;
  });
}
