// Members' address books, of which the server keeps keyed hashes and nothing else.
import { setImmediate as breathe } from 'node:timers/promises';
import { SoPaLError } from '../../protocol/errors.js';
import { type ContactSummary, MAX_IDENTIFIERS } from '../../protocol/sign-in.js';
import type { Db } from '../db/schema.js';
import { hashIdentifier } from '../group/tokens.js';
import type { Store, Writer } from '../store.js';
import { batches } from './batches.js';
import { noteListings } from './settle.js';

const MAX_BOOKS = 32;

interface Listing {
  hash: string;
  /** How `erased` would hold the same address as a person's ID. */
  asId: string;
}

export async function contactSummary(db: Db, person: number): Promise<ContactSummary> {
  const books = await db
    .selectFrom('contact_books')
    .select('size')
    .where('person', '=', person)
    .execute();
  return { books: books.length, identifiers: books.reduce((sum, { size }) => sum + size, 0) };
}

/** Removes one of a member's books, or all of them. */
export async function removeBooks(writer: Writer, person: number, book?: string): Promise<void> {
  for (const table of ['contact_listings', 'contact_books'] as const) {
    await writer.db
      .deleteFrom(table)
      .where('person', '=', person)
      .$if(book !== undefined, (query) => query.where('book', '=', book!))
      .execute();
  }
  await noteListings(writer, person);
}

/** Leaves out people who asked to be erased, unless the operator has added them again. */
async function withoutErased(db: Db, listings: Listing[]): Promise<Listing[]> {
  const rows = await db
    .selectFrom('erased')
    .select('hash')
    .where(
      'hash',
      'in',
      listings.flatMap(({ hash, asId }) => [hash, asId]),
    )
    .execute();
  if (rows.length === 0) return listings;
  const erased = new Set(rows.map(({ hash }) => hash));
  const known = await db
    .selectFrom('identifiers')
    .select('hash')
    .where(
      'hash',
      'in',
      listings.map(({ hash }) => hash),
    )
    .execute();
  const back = new Set(known.map(({ hash }) => hash));
  return listings.filter(
    ({ hash, asId }) => back.has(hash) || !(erased.has(hash) || erased.has(asId)),
  );
}

/**
 * Stores a book in place of the member's last of that name. Returns each identifier's hash.
 * @throws {SoPaLError} `too-large`, leaving the books as they were.
 */
export async function saveBook(
  store: Store,
  person: number,
  book: string,
  identifiers: string[],
): Promise<string[]> {
  const listings: Listing[] = [];
  for (const some of batches(identifiers)) {
    for (const identifier of some) {
      const asId = hashIdentifier(store.secret, identifier.replace(/^email:/, 'id:'));
      listings.push({ hash: hashIdentifier(store.secret, identifier), asId });
    }
    await breathe();
  }
  const distinct = [...new Map(listings.map((listing) => [listing.hash, listing])).values()];
  await store.write(async (writer) => {
    const { db } = writer;
    await removeBooks(writer, person, book);
    await db.insertInto('contact_books').values({ person, book, size: distinct.length }).execute();
    const summary = await contactSummary(db, person);
    if (summary.books > MAX_BOOKS || summary.identifiers > MAX_IDENTIFIERS) {
      const limits = `${MAX_BOOKS} address books with ${MAX_IDENTIFIERS.toLocaleString('en')} addresses in all`;
      throw new SoPaLError('too-large', `a member can have ${limits}: remove the others first`);
    }
    for (const some of batches(distinct)) {
      const rows = (await withoutErased(db, some)).map(({ hash }) => ({ person, hash, book }));
      if (rows.length > 0) await db.insertInto('contact_listings').values(rows).execute();
      await breathe();
    }
  });
  return listings.map(({ hash }) => hash);
}
