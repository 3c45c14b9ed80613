// Members' address books, of which the server keeps keyed hashes and nothing else.
import { setImmediate as breathe } from 'node:timers/promises';
import { sql } from 'kysely';
import { SoPaLError } from '../../protocol/errors.js';
import { type ContactSummary, MAX_IDENTIFIERS } from '../../protocol/sign-in.js';
import { batch } from '../db/lists.js';
import type { Db } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { holderOf } from '../group/identifiers.js';
import { hashIdentifier } from '../group/tokens.js';
import { batches } from './batches.js';
import { noteListings } from './settle.js';

const MAX_BOOKS = 32;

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

/** The hashes, among `listed`, of people who asked to be erased and have not been added again. */
async function erasedAmong({ db, secret }: Writer, listed: Map<string, string>): Promise<string[]> {
  const rows = await db.selectFrom('erased').select('hash').execute();
  if (rows.length === 0) return [];
  const erased = new Set(rows.map(({ hash }) => hash));
  const found: string[] = [];
  for (const some of batches([...listed])) {
    for (const [hash, identifier] of some) {
      const asId = hashIdentifier(secret, identifier.replace(/^email:/, 'id:'));
      if ((erased.has(hash) || erased.has(asId)) && !(await holderOf(db, hash))) found.push(hash);
    }
    await breathe();
  }
  return found;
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
  const hashes: string[] = [];
  for (const some of batches(identifiers)) {
    hashes.push(...some.map((identifier) => hashIdentifier(store.secret, identifier)));
    await breathe();
  }
  const listed = new Map(hashes.map((hash, at) => [hash, identifiers[at]!]));
  await store.write(async (writer) => {
    const { db } = writer;
    await removeBooks(writer, person, book);
    await db.insertInto('contact_books').values({ person, book, size: listed.size }).execute();
    const summary = await contactSummary(db, person);
    if (summary.books > MAX_BOOKS || summary.identifiers > MAX_IDENTIFIERS) {
      const limits = `${MAX_BOOKS} address books with ${MAX_IDENTIFIERS.toLocaleString('en')} addresses in all`;
      throw new SoPaLError('too-large', `a member can have ${limits}: remove the others first`);
    }
    for (const hash of await erasedAmong(writer, listed)) listed.delete(hash);
    // In order, so that each run of rows falls on few pages of the indexes.
    for (const some of batches([...listed.keys()].sort())) {
      await sql`insert into contact_listings (person, hash, book)
        select ${person}, hash, ${book} from ${batch(writer, { hash: some })}`.execute(db);
      await breathe();
    }
  });
  return hashes;
}
