// Who is kept out after asking to be erased. Only keyed hashes of them are held.
import type { GroupSecret } from '../../protocol/capabilities.js';
import type { Writer } from '../store.js';
import { hashIdentifier } from './tokens.js';

declare module '../db/schema.js' {
  interface Tables {
    /** Rows of `erased` for someone's addresses and accounts, each with the row for their ID. */
    erased_aliases: { hash: string; id_hash: string };
  }
}

/** How an ID is held in the table of those who are kept out. */
export function erasedHash(secret: GroupSecret, id: string): string {
  return hashIdentifier(secret, `id:${id}`);
}

/** Keeps out the person with `id`, under that ID or else under the hash of an address or an account. */
export async function markErased(
  { db, secret }: Writer,
  id: string,
  alias?: string,
): Promise<void> {
  const id_hash = erasedHash(secret, id);
  const hash = alias ?? id_hash;
  await db
    .insertInto('erased')
    .values({ hash })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  if (hash === id_hash) return;
  await db
    .insertInto('erased_aliases')
    .values({ hash, id_hash })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
