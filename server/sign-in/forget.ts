import { noteIdentifiers } from '../contacts/settle.js';
import { markErased } from '../group/erased.js';
import type { Writer } from '../store.js';
import { hashEmail } from './identifiers.js';

/**
 * Prepares for a person's erasure. With `keepOut`, it takes them out of members' address books, and
 * keeps any provider or later upload from bringing them back.
 */
export async function forgetIdentifiers(
  writer: Writer,
  person: number,
  keepOut: boolean,
): Promise<void> {
  const { db, secret } = writer;
  const rows = await db
    .selectFrom('identifiers')
    .innerJoin('people', 'people.no', 'identifiers.person')
    .select(['id', 'hash'])
    .where('person', '=', person)
    .execute();
  for (const { id, hash } of rows) {
    const listings = db.selectFrom('contact_listings').select('person').where('hash', '=', hash);
    if (!keepOut) {
      if (await listings.limit(1).executeTakeFirst()) await noteIdentifiers(writer);
      continue;
    }
    await db.deleteFrom('contact_listings').where('hash', '=', hash).execute();
    // An address that is their ID is kept out as that already.
    if (hash !== hashEmail(secret, id.toLowerCase())) await markErased(writer, id, hash);
  }
}
