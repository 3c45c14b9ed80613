// The ties that providers report.

import type { Writer } from '../db/store.js';
import { erasePerson } from '../group/erasure.js';
import { claim, holderOf } from '../group/identifiers.js';
import { addTie, sourceNumber, tieOf, withdrawTie } from '../group/ties.js';
import { addOwner, hashesOf, isErased, withBestAddress } from './owners.js';
import type { Account } from './sources/source.js';

/** A report that could not be renewed for this long gives way to a fresh one. */
const STALE_MS = 3 * 24 * 3_600_000;

export const TOKEN_REVOKED = {
  code: 'token-revoked',
  message: 'the provider no longer accepts this sign-in: sign in again',
};

/** The person behind an account that a provider named, unless they are to be kept out. */
async function personOf(writer: Writer, named: Account): Promise<number | undefined> {
  const account = await withBestAddress(writer, named);
  const { subject, email } = hashesOf(writer.secret, account);
  const owner = await holderOf(writer.db, subject);
  if (owner) return owner.no;
  const addressee = await holderOf(writer.db, email);
  if (addressee) return claim(writer, addressee.no, subject);
  if (await isErased(writer, account)) return undefined;
  const person = await addOwner(writer, { ...account, name: account.name ?? 'A connection' });
  if (email !== null) await claim(writer, person, email);
  return claim(writer, person, subject);
}

/** Forgets someone whom only a provider had named, once nothing refers to them. */
export async function dropIfUnused(writer: Writer, person: number): Promise<void> {
  const unused = await writer.db
    .selectFrom('unlisted')
    .innerJoin('people', 'people.no', 'unlisted.person')
    .select('no')
    .where('no', '=', person)
    .where('joined_at', 'is', null)
    .where(({ exists, not, or, selectFrom }) =>
      not(
        or([
          exists(selectFrom('ties').select('a').where('a', '=', person)),
          exists(selectFrom('ties').select('b').where('b', '=', person)),
          exists(selectFrom('invites').select('person').where('person', '=', person)),
          exists(selectFrom('accounts').select('person').where('person', '=', person)),
        ]),
      ),
    )
    .executeTakeFirst();
  if (unused) await erasePerson(writer, person, false);
}

/**
 * Replaces all that a provider has said of one person's ties, so `accounts` must be whole. A tie
 * that the provider still reports for its other end stays, unless `accounts` is fresh from the
 * provider and the other's report can no longer be renewed.
 */
export async function replaceReports(
  writer: Writer,
  provider: string,
  person: number,
  accounts: Account[],
  fresh = false,
): Promise<void> {
  const { db } = writer;
  const source = await sourceNumber(writer, 'provider', provider);
  const reports = db.selectFrom('reported_ties').selectAll().where('provider', '=', provider);
  const before = new Set(
    (await reports.where('person', '=', person).execute()).map((r) => r.other),
  );
  const backed = new Set(
    (await reports.where('other', '=', person).execute()).map((r) => r.person),
  );
  const now = new Set<number>();
  for (const account of accounts) now.add((await personOf(writer, account)) ?? person);
  now.delete(person);

  for (const other of now) {
    if (before.delete(other)) continue;
    await db.insertInto('reported_ties').values({ provider, person, other }).execute();
    await addTie(writer, tieOf(person, other), source);
  }
  const forget = (by: number, of: number): Promise<unknown> =>
    db
      .deleteFrom('reported_ties')
      .where('provider', '=', provider)
      .where('person', '=', by)
      .where('other', '=', of)
      .execute();
  for (const other of fresh ? await staleReporters(writer, provider, person) : []) {
    if (now.has(other)) continue;
    await forget(other, person);
    backed.delete(other);
    before.add(other);
  }
  for (const other of before) {
    await forget(person, other);
    if (backed.has(other)) continue;
    await withdrawTie(writer, tieOf(person, other), source);
    await dropIfUnused(writer, other);
  }
}

/** Those who named `person`, and whose own token has died or has long given nothing. */
async function staleReporters(
  { db, now }: Writer,
  provider: string,
  person: number,
): Promise<number[]> {
  const rows = await db
    .selectFrom('reported_ties')
    .innerJoin('accounts', (join) =>
      join
        .onRef('accounts.person', '=', 'reported_ties.person')
        .onRef('accounts.provider', '=', 'reported_ties.provider'),
    )
    .select(['accounts.person', 'tokens', 'fetched_at'])
    .where('accounts.provider', '=', provider)
    .where('other', '=', person)
    .where('problem', 'is not', null)
    .execute();
  return rows
    .filter(({ tokens, fetched_at }) => tokens === null || (fetched_at ?? 0) < now - STALE_MS)
    .map((row) => row.person);
}

/** Withdraws every tie that a provider gave a person, whichever end it was reported for. */
export async function withdrawReports(
  writer: Writer,
  provider: string,
  person: number,
): Promise<void> {
  const source = await sourceNumber(writer, 'provider', provider);
  const others = await writer.db
    .deleteFrom('reported_ties')
    .where('provider', '=', provider)
    .where('other', '=', person)
    .returning('person')
    .execute();
  for (const other of others) await withdrawTie(writer, tieOf(person, other.person), source);
  await replaceReports(writer, provider, person, []);
}
