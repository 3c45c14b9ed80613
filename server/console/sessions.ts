// One-time links and the sessions that they open. Both are in the database, as a link made by a
// command must work at whichever instance of the server the browser reaches.
import { SoPaLError } from '../../protocol/errors.js';
import type { Store, Writer } from '../db/store.js';
import { addressOf } from '../group/address.js';
import { hashToken, newToken } from '../group/tokens.js';
import { commandOperator, type Operator, recordAction } from './action-log.js';

export const LIFETIMES_MS = { link: 15 * 60_000, session: 12 * 3600_000 };

type TokenKind = keyof typeof LIFETIMES_MS;

declare module '../db/schema.js' {
  interface Tables {
    console_tokens: { token_hash: string; kind: TokenKind; operator: string; expires_at: number };
  }
}

async function addToken({ db, now }: Writer, kind: TokenKind, operator: string): Promise<string> {
  const token = newToken();
  const expires_at = now + LIFETIMES_MS[kind];
  await db.deleteFrom('console_tokens').where('expires_at', '<=', now).execute();
  await db
    .insertInto('console_tokens')
    .values({ token_hash: hashToken(token), kind, operator, expires_at })
    .execute();
  return token;
}

async function holderOf(store: Store, kind: TokenKind, token: string): Promise<string | undefined> {
  const row = await store.read
    .selectFrom('console_tokens')
    .select('operator')
    .where('token_hash', '=', hashToken(token))
    .where('kind', '=', kind)
    .where('expires_at', '>', store.now())
    .executeTakeFirst();
  return row?.operator;
}

interface LinkOptions {
  /** What the log calls whoever opens the link. By default, this computer's account. */
  name?: string;
  /** The server's address as the browser knows it. By default, the first one in invites. */
  url?: string;
}

/** A link that signs one browser in. Its token is in the fragment, which no proxy sees. */
export async function createConsoleLink(store: Store, options: LinkOptions = {}): Promise<string> {
  const maker = commandOperator();
  const name = (options.name ?? maker.name).trim();
  if (!/^\P{Cc}{1,80}$/u.test(name)) {
    throw new SoPaLError('bad-request', "an operator's name has 1 to 80 characters, on one line");
  }
  const url = options.url ?? (await addressOf(store)).urls[0]!;
  const token = await store.write(async (writer) => {
    const detail = name === maker.name ? '' : `for ${name}`;
    await recordAction(writer, maker, { kind: 'sign-in-link', detail });
    return addToken(writer, 'link', name);
  });
  return `${url.replace(/\/+$/, '')}/console/#sign-in=${token}`;
}

/** Uses up a link's token, and returns a session's. @throws {SoPaLError} `unauthorised`. */
export async function openSession(store: Store, link: string): Promise<string> {
  const refusal = new SoPaLError('unauthorised', 'that link has been used or has expired');
  // Reading first, so that strangers cannot take turns at the database's one writer.
  if ((await holderOf(store, 'link', link)) === undefined) throw refusal;
  return store.write(async (writer) => {
    const [row] = await writer.db
      .deleteFrom('console_tokens')
      .where('token_hash', '=', hashToken(link))
      .returning('operator')
      .execute();
    if (!row) throw refusal;
    await recordAction(writer, { via: 'console', name: row.operator }, { kind: 'sign-in' });
    return addToken(writer, 'session', row.operator);
  });
}

export async function operatorOf(store: Store, session: string): Promise<Operator | undefined> {
  const name = await holderOf(store, 'session', session);
  return name === undefined ? undefined : { via: 'console', name };
}

export async function endSession(store: Store, session: string): Promise<void> {
  await store.write(({ db }) =>
    db.deleteFrom('console_tokens').where('token_hash', '=', hashToken(session)).execute(),
  );
}

/** Signs every browser out, and cancels the links that are not yet used. */
export function endAllSessions(store: Store, by: Operator): Promise<void> {
  return store.write(async (writer) => {
    await writer.db.deleteFrom('console_tokens').execute();
    await recordAction(writer, by, { kind: 'sign-out-all' });
  });
}
