// Whose a provider's account is.
import { randomBytes } from 'node:crypto';
import type { GroupSecret } from '../../protocol/capabilities.js';
import type { Writer } from '../db/store.js';
import { erasedHash } from '../group/erasure.js';
import { holderOf } from '../group/identifiers.js';
import { findPerson, reserveNumbers } from '../group/people.js';
import { hashEmail, hashIdentifier } from '../group/tokens.js';
import { type Account, addressesOf, domainOf, vouchedFor } from './sources/source.js';

export interface AccountHashes {
  subject: string;
  email: string | null;
}

export function hashesOf(secret: GroupSecret, { subject, email }: Account): AccountHashes {
  const hash = hashIdentifier(secret, `account:${subject}`);
  return { subject: hash, email: email === null ? null : hashEmail(secret, email) };
}

/**
 * Of several addresses, makes `email` the one that means most here: one on the roster, or else one
 * that the group knows, or else one in `domains`. The group keeps none of the others.
 */
export async function withBestAddress<Given extends Account>(
  { db, secret }: Writer,
  account: Given,
  domains: string[] = [],
): Promise<Given> {
  if (!account.aliases) return account;
  const admitted = addressesOf(account).find((address) => domains.includes(domainOf(address)!));
  const ranked: { address: string; rank: number }[] = [];
  for (const address of addressesOf(account)) {
    const holder = await holderOf(db, hashEmail(secret, address));
    const rank = holder ? 2 + Number(holder.onRoster) : Number(address === admitted);
    ranked.push({ address, rank });
  }
  ranked.sort((one, other) => other.rank - one.rank);
  const addresses = vouchedFor(ranked.map(({ address }) => address));
  return { ...account, ...addresses, domain: domainOf(admitted ?? addresses.email) };
}

/** Adds the owner of an account, under their address or else an ID that says nothing. */
export async function addOwner(writer: Writer, { subject, name, email }: Account): Promise<number> {
  const { db } = writer;
  // The roster may have given that address to someone else since it became an ID.
  const free = email !== null && !(await findPerson(db, email));
  const id = free ? email : `${subject.split(':')[0]}:${randomBytes(8).toString('hex')}`;
  const no = await reserveNumbers(writer, 1);
  await db.insertInto('people').values({ no, id, name, joined_at: null }).execute();
  await db.insertInto('unlisted').values({ person: no }).execute();
  return no;
}

/** Whether the account is that of someone who was erased and is to be kept out. */
export async function isErased({ db, secret }: Writer, account: Account): Promise<boolean> {
  const { subject } = hashesOf(secret, account);
  const byAddress = addressesOf(account).flatMap((address) => [
    hashEmail(secret, address),
    erasedHash(secret, address),
  ]);
  const rows = await db
    .selectFrom('erased')
    .select('hash')
    .where('hash', 'in', [subject, ...byAddress])
    .execute();
  return rows.length > 0;
}
