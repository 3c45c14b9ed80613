// Erasing someone at their request, and letting them back in.
import { SoPaLError } from '../../protocol/errors.js';
import type { Store, Writer } from '../db/store.js';
import { erasedHash, erasePerson, markErased } from '../group/erasure.js';
import { hashEmail } from '../group/tokens.js';
import { type Operator, recordAction } from './action-log.js';
import { checkedId, findByAnyName } from './people.js';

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
 * Deletes someone, by ID or address, and keeps them out of later imports, sign-ins and address
 * books. Returns whether the group held anything about them. If not, they are kept out all the same.
 */
export function eraseOnRequest(store: Store, by: Operator, text: string): Promise<boolean> {
  return store.write(async (writer) => {
    const given = checkedId(text);
    const person = await findByAnyName(writer, given);
    if (person) await erasePerson(writer, person.no, true);
    const listed = await unlist(writer, given);

    await markErased(writer, person?.id ?? given, erasedHash(writer.secret, given));
    await recordAction(writer, by, { kind: 'erase', person: person?.no });
    return person !== undefined || listed;
  });
}

/** Stops keeping someone out, given their ID or address. @throws {SoPaLError} `not-found`. */
export function readmit(store: Store, by: Operator, text: string): Promise<void> {
  return store.write(async (writer) => {
    const { db, secret } = writer;
    const given = checkedId(text);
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
    if (gone.length === 0) {
      throw new SoPaLError('not-found', `nobody with the ID ${JSON.stringify(given)} is kept out`);
    }
    await recordAction(writer, by, { kind: 'readmit' });
  });
}
