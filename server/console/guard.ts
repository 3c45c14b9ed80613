// A request to the console needs two things. The session is in a cookie, out of scripts' reach.
// Its proof is in the page's own storage and travels in a header, which no other site can send.
// So neither a forged request is enough, nor a cookie picked up by a service on another port.
import { timingSafeEqual } from 'node:crypto';
import type { CookieOptions, Request, Response } from 'express';
import { sha256 } from '../../protocol/ciphers.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import type { Operator } from './action-log.js';
import { endSession, LIFETIMES_MS, openSession, operatorOf } from './sessions.js';

const COOKIE: CookieOptions = { httpOnly: true, secure: true, sameSite: 'strict', path: '/' };

/** Named for the group, as browsers do not keep two ports' cookies apart. */
function cookieName({ secret }: Store): string {
  return `__Host-console-${secret.key('console cookie').toString('hex', 0, 4)}`;
}

function sessionOf(store: Store, request: Request): string {
  const pattern = new RegExp(`(?:^|; *)${cookieName(store)}=([\\w-]+)`);
  return pattern.exec(request.headers.cookie ?? '')?.[1] ?? '';
}

function proofOf({ secret }: Store, session: string): string {
  return secret.key('console proof', Buffer.from(session)).toString('base64url');
}

/** @throws {SoPaLError} `forbidden` if the browser says that another site sent the request. */
export function refuseOtherSites(request: Request): void {
  if ((request.get('Sec-Fetch-Site') ?? 'same-origin') === 'same-origin') return;
  throw new SoPaLError('forbidden', 'the console takes requests from its own page only');
}

/** Trades a link's token for the cookie, and returns the proof. */
export async function signIn(store: Store, response: Response, link: string): Promise<string> {
  const session = await openSession(store, link);
  response.cookie(cookieName(store), session, { ...COOKIE, maxAge: LIFETIMES_MS.session });
  return proofOf(store, session);
}

export async function signOut(store: Store, request: Request, response: Response): Promise<void> {
  await endSession(store, sessionOf(store, request));
  response.clearCookie(cookieName(store), COOKIE);
}

/** @throws {SoPaLError} `unauthorised`. */
export async function requireOperator(store: Store, request: Request): Promise<Operator> {
  const session = sessionOf(store, request);
  const proof = request.get('X-Console-Proof') ?? '';
  const proven = timingSafeEqual(sha256(proof), sha256(proofOf(store, session)));
  const operator = proven && (await operatorOf(store, session));
  if (!operator) throw new SoPaLError('unauthorised', 'sign in to the console first');
  return operator;
}
