// The accounts that members have linked.
import { randomUUID } from 'node:crypto';
import { SoPaLError } from '../../protocol/errors.js';
import type { LinkedAccount } from '../../protocol/sign-in.js';
import { noteIdentifiers } from '../contacts/settle.js';
import type { Db, Tables } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { personNumbered } from '../group/people.js';
import { hashEmail } from '../group/tokens.js';
import { hashesOf } from './owners.js';
import { withdrawReports } from './reports.js';
import { seal } from './seal.js';
import type { SignedIn, Tokens } from './sources/source.js';

/** What an account keeps sealed, to read its ties with. */
export interface Access {
  subject: string;
  tokens: Tokens;
}

/** How long one instance has for a fetch before another may begin it again. */
export const LEASE_MS = 30 * 60_000;

function dropAccount(
  { db }: Writer,
  provider: string,
  person: number,
): Promise<Tables['accounts'] | undefined> {
  return db
    .deleteFrom('accounts')
    .where('provider', '=', provider)
    .where('person', '=', person)
    .returningAll()
    .executeTakeFirst();
}

/** Forgets what a dropped account proved, unless the roster or another account proves it too. */
async function disown(writer: Writer, dropped: Tables['accounts']): Promise<void> {
  const { db, secret } = writer;
  const { person } = dropped;
  const others = await db.selectFrom('accounts').selectAll().where('person', '=', person).execute();
  const proved = others.flatMap((row) => [row.subject_hash, row.email_hash]);
  proved.push(hashEmail(secret, (await personNumbered(db, person))!.id.toLowerCase()));
  for (const hash of [dropped.subject_hash, dropped.email_hash]) {
    if (hash === null || proved.includes(hash)) continue;
    await db
      .deleteFrom('identifiers')
      .where('hash', '=', hash)
      .where('person', '=', person)
      .execute();
    await noteIdentifiers(writer);
  }
}

/**
 * Records a sign-in, in place of the person's last at that provider.
 * Its tokens are kept only if they serve to read ties, and the first fetch is then the caller's.
 */
export async function saveAccount(
  writer: Writer,
  provider: string,
  person: number,
  account: SignedIn,
  givesTies: boolean,
): Promise<Tables['accounts']> {
  const { db, now, secret } = writer;
  const previous = await dropAccount(writer, provider, person);
  const hashes = hashesOf(secret, account);
  const id = randomUUID();
  const access: Access = { subject: account.subject, tokens: account.tokens };
  const row = await db
    .insertInto('accounts')
    .values({
      id,
      provider,
      person,
      subject_hash: hashes.subject,
      email_hash: hashes.email,
      name: account.name,
      tokens: givesTies ? seal(secret, id, access) : null,
      due_at: givesTies ? now + LEASE_MS : null,
      fetched_at: previous?.fetched_at ?? null,
      problem: null,
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  if (previous) await disown(writer, previous);
  return row;
}

/** Forgets an account, its tokens and its ties. @throws {SoPaLError} `not-found`. */
export async function unlinkAccount(
  writer: Writer,
  provider: string,
  person: number,
): Promise<void> {
  const dropped = await dropAccount(writer, provider, person);
  if (!dropped) throw new SoPaLError('not-found', 'you have linked no account at that provider');
  await disown(writer, dropped);
  await withdrawReports(writer, provider, person);
}

export async function linkedAccounts(db: Db, person: number): Promise<LinkedAccount[]> {
  const rows = await db
    .selectFrom('accounts')
    .innerJoin('providers', 'providers.id', 'accounts.provider')
    .select(['provider', 'label', 'name', 'fetched_at as fetchedAt', 'problem'])
    .select(({ selectFrom, fn }) =>
      selectFrom('reported_ties')
        .select(fn.countAll().as('count'))
        .where('reported_ties.person', '=', person)
        .whereRef('reported_ties.provider', '=', 'accounts.provider')
        .as('ties'),
    )
    .where('person', '=', person)
    .orderBy('provider')
    .execute();
  return rows.map((row) => ({
    ...row,
    ties: Number(row.ties),
    problem: JSON.parse(row.problem ?? 'null'),
  }));
}

/** Gives one person's accounts, and the ties reported for them, to another. */
export async function moveAccounts({ db }: Writer, from: number, to: number): Promise<void> {
  const linked = db.selectFrom('accounts').select('provider').where('person', '=', to);
  const providers = (await linked.execute()).map(({ provider }) => provider);
  await db
    .updateTable('accounts')
    // Tokens are sealed to the account, not to the person, so they move with it.
    .set({ person: to })
    .where('person', '=', from)
    .where('provider', 'not in', ['', ...providers])
    .execute();
  for (const end of ['person', 'other'] as const) {
    const reports = await db
      .selectFrom('reported_ties')
      .selectAll()
      .where(end, '=', from)
      .execute();
    for (const report of reports) {
      await db
        .insertInto('reported_ties')
        .values({ ...report, [end]: to })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
  }
}
