// Who is kept out after asking to be erased. Only keyed hashes of them are held.
import type { Writer } from '../store.js';
import { hashIdentifier } from './tokens.js';

declare module '../db/schema.js' {
  interface Tables {
    /** Rows of `erased` for someone's addresses and accounts, each with the row for their ID. */
    erased_aliases: { hash: string; id_hash: string };
  }
}

/** How an ID is held in the table of those who are kept out. */
export function erasedHash({ secret }: Writer, id: string): string {
  return hashIdentifier(secret, `id:${id}`);
}

/** Keeps out the person with `id`, under `hash`: that of the ID, or of an address or an account. */
export async function markErased(
  writer: Writer,
  id: string,
  hash = erasedHash(writer, id),
): Promise<void> {
  await writer.db
    .insertInto('erased')
    .values({ hash })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const id_hash = erasedHash(writer, id);
  if (hash === id_hash) return;
  await writer.db
    .insertInto('erased_aliases')
    .values({ hash, id_hash })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
