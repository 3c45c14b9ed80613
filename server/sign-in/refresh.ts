// Reads linked accounts' ties again on a schedule. A fetch that fails changes no tie.
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import type { Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { type Access, LEASE_MS } from './accounts.js';
import { replaceReports, TOKEN_REVOKED } from './reports.js';
import { seal, unseal } from './seal.js';
import { RateLimited } from './sources/retry.js';
import type { Account, Connection } from './sources/source.js';

const HOUR_MS = 3_600_000;
const REFRESH_MS = 24 * HOUR_MS;
/** How long a report lasts once the token that would renew it has died. */
const LAPSE_MS = 14 * 24 * HOUR_MS;
/** A token that expires sooner than this might not last a fetch. */
const MARGIN_MS = 5 * 60_000;

type Row = Tables['accounts'];

/** Changes an account, unless it has been unlinked or linked anew. Returns whose it is. */
async function update(
  { db }: Writer,
  id: string,
  values: Partial<Row>,
): Promise<number | undefined> {
  const query = db.updateTable('accounts').set(values).where('id', '=', id);
  return (await query.returning('person').executeTakeFirst())?.person;
}

/** Takes the account that has waited longest, so that no other instance fetches it too. */
export async function takeDueAccount(store: Store): Promise<Row | undefined> {
  const due = (db: Writer['db']): Promise<Row | undefined> =>
    db
      .selectFrom('accounts')
      .selectAll()
      .where('due_at', '<=', store.now())
      .where('person', 'not in', db.selectFrom('suspensions').select('person'))
      .orderBy('due_at')
      .limit(1)
      .executeTakeFirst();
  if (!(await due(store.read))) return undefined;
  return store.write(async (writer) => {
    const row = await due(writer.db);
    if (row) await update(writer, row.id, { due_at: writer.now + LEASE_MS });
    return row;
  });
}

/** Drops what was reported for those whose tokens have died, once it is too old to rely on. */
export async function lapseReports(store: Store): Promise<void> {
  const lapsed = (db: Writer['db']): Promise<Pick<Row, 'provider' | 'person'>[]> =>
    db
      .selectFrom('accounts')
      .select(['provider', 'person'])
      .where('due_at', 'is', null)
      .where('fetched_at', '<=', store.now() - LAPSE_MS)
      .where(({ exists, selectFrom }) =>
        exists(
          selectFrom('reported_ties')
            .select('other')
            .whereRef('reported_ties.person', '=', 'accounts.person')
            .whereRef('reported_ties.provider', '=', 'accounts.provider'),
        ),
      )
      .limit(20)
      .execute();
  while ((await lapsed(store.read)).length > 0) {
    await store.write(async (writer) => {
      for (const { provider, person } of await lapsed(writer.db)) {
        await replaceReports(writer, provider, person, []);
      }
    });
  }
}

async function fetchTies(store: Store, row: Row, connection: Connection): Promise<Account[]> {
  const { subject, tokens } = unseal<Access>(store.secret, row.id, row.tokens!);
  const { access, refresh, expiresAt = Number.POSITIVE_INFINITY } = tokens;
  if (!refresh || expiresAt > store.now() + MARGIN_MS) {
    try {
      return await connection.ties!(access, subject);
    } catch (error) {
      if (!refresh || codeOf(error) !== 'token-revoked') throw error;
    }
  }
  const renewed: Access = { subject, tokens: await connection.renew(refresh) };
  // Saved at once, as the old refresh token may have stopped working.
  await store.write((writer) =>
    update(writer, row.id, { tokens: seal(writer.secret, row.id, renewed) }),
  );
  return connection.ties!(renewed.tokens.access, subject);
}

function afterFailure(error: SoPaLError, now: number): Partial<Row> {
  const { code, message } = error;
  if (code === 'token-revoked' || code === 'grant-refused') {
    const number = / \(AADSTS\d+\)$/.exec(message)?.[0] ?? '';
    const problem = { ...TOKEN_REVOKED, message: TOKEN_REVOKED.message + number };
    return { tokens: null, due_at: null, problem: JSON.stringify(problem) };
  }
  const asked = error instanceof RateLimited ? error.waitMs : HOUR_MS;
  const waitMs = Math.round(Math.min(Math.max(asked, 60_000), 7 * REFRESH_MS));
  return { due_at: now + waitMs, problem: JSON.stringify({ code, message }) };
}

/** Fetches one account's ties and records the outcome. Returns the error's code if it failed. */
export async function refreshAccount(
  store: Store,
  row: Row,
  connect: () => Promise<Connection>,
  signal: AbortSignal,
): Promise<string | undefined> {
  try {
    const connection = await connect();
    // The operator may have turned the source's ties off since.
    const accounts = connection.ties ? await fetchTies(store, row, connection) : [];
    await store.write(async (writer) => {
      const { now } = writer;
      const due_at = now + Math.round(REFRESH_MS * (0.9 + 0.2 * Math.random()));
      const next = connection.ties ? { due_at } : { due_at: null, tokens: null };
      const person = await update(writer, row.id, { ...next, fetched_at: now, problem: null });
      if (person === undefined) return;
      await replaceReports(writer, row.provider, person, accounts, Boolean(connection.ties));
    });
    return undefined;
  } catch (error) {
    if (signal.aborted) return undefined;
    if (!(error instanceof SoPaLError)) throw error;
    await store.write((writer) => update(writer, row.id, afterFailure(error, writer.now)));
    return error.code;
  }
}
