// Invites that can still be used. Only their hashes are kept, so a link cannot be shown again.

import { sql } from 'kysely';
import { fromBase64Url } from '../../protocol/bytes.js';
import { batch, numberList } from '../db/lists.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { withdraw } from './withdrawn.js';

export interface OpenInvite {
  hash: string;
  no: number | null;
  /** The ID of the person whom it is for, unless it is for a kiosk. */
  person: string | null;
  name: string | null;
  kiosk: string | null;
  expiresAt: number;
}

/** What an operator calls an invite by. */
export function inviteId(hash: string): string {
  return fromBase64Url(hash).toString('hex', 0, 6);
}

/** Kiosks' first, and then by ID. */
export function openInvites(db: Db, now: number): Promise<OpenInvite[]> {
  return db
    .selectFrom('invites')
    .leftJoin('people', 'people.no', 'invites.person')
    .select(['token_hash as hash', 'no', 'id as person', 'name', 'kiosk'])
    .select('expires_at as expiresAt')
    .where('used_at', 'is', null)
    .where('expires_at', '>', now)
    .orderBy(sql`coalesce(id, '')`)
    .orderBy('kiosk')
    .orderBy('expires_at')
    .execute();
}

export async function voidInvites(writer: Writer, hashes: string[]): Promise<void> {
  if (hashes.length === 0) return;
  await sql`delete from invites
    where token_hash in (select hash from ${batch(writer, { hash: hashes })})`.execute(writer.db);
  await withdraw(writer, hashes);
}

/** Voids these people's invites: the unused ones, or with `spentToo` all. */
export async function voidInvitesOf(
  writer: Writer,
  people: number[],
  spentToo = false,
): Promise<void> {
  const rows = await writer.db
    .selectFrom('invites')
    .select('token_hash')
    .where('person', 'in', numberList(writer.dialect, people))
    .$if(!spentToo, (query) => query.where('used_at', 'is', null))
    .execute();
  await voidInvites(
    writer,
    rows.map(({ token_hash }) => token_hash),
  );
}
