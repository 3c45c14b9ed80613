// Who is who. An identifier belongs to one person, and only a sign-in or the roster can say whose.
import { randomBytes } from 'node:crypto';
import { parseEmail } from '../../formats/identifiers.js';
import type { GroupSecret } from '../../protocol/capabilities.js';
import type { Db } from '../db/schema.js';
import { erasedHash } from '../group/erased.js';
import { findPerson, type PersonRow, reserveNumbers } from '../group/people.js';
import { hashIdentifier } from '../group/tokens.js';
import type { Account } from '../sources/source.js';
import type { Writer } from '../store.js';
import { mergePeople } from './merge.js';

export type Holder = PersonRow & { onRoster: boolean };

export interface AccountHashes {
  subject: string;
  email: string | null;
}

export function hashEmail(secret: GroupSecret, address: string): string {
  return hashIdentifier(secret, `email:${address}`);
}

export function hashesOf(secret: GroupSecret, { subject, email }: Account): AccountHashes {
  const hash = hashIdentifier(secret, `account:${subject}`);
  return { subject: hash, email: email === null ? null : hashEmail(secret, email) };
}

export async function personNumbered(db: Db, no: number): Promise<Holder | undefined> {
  const row = await db
    .selectFrom('people')
    .leftJoin('unlisted', 'unlisted.person', 'people.no')
    .select(['no', 'id', 'name', 'joined_at', 'unlisted.person as unlisted'])
    .where('no', '=', no)
    .executeTakeFirst();
  if (!row) return undefined;
  const { unlisted, ...person } = row;
  return { ...person, onRoster: unlisted === null };
}

export async function holderOf(db: Db, hash: string | null): Promise<Holder | undefined> {
  if (hash === null) return undefined;
  const row = await db
    .selectFrom('identifiers')
    .select('person')
    .where('hash', '=', hash)
    .executeTakeFirst();
  return row && personNumbered(db, row.person);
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
export async function putOnRoster(writer: Writer, person: number, id: string): Promise<number> {
  await writer.db.deleteFrom('unlisted').where('person', '=', person).execute();
  const email = parseEmail(id);
  return email === null ? person : claim(writer, person, hashEmail(writer.secret, email));
}

/** Whether the account is that of someone who was erased and is to be kept out. */
export async function isErased({ db, secret }: Writer, account: Account): Promise<boolean> {
  const { subject, email } = hashesOf(secret, account);
  const byAddress = email === null ? [] : [email, erasedHash(secret, account.email!)];
  const rows = await db
    .selectFrom('erased')
    .select('hash')
    .where('hash', 'in', [subject, ...byAddress])
    .execute();
  return rows.length > 0;
}
