// Signing in at a provider: what every device does, and the whole of it for a page in a browser.
import { z } from 'zod';
import { toBase64Url } from '../protocol/bytes.js';
import { randomBytes } from '../protocol/ciphers.js';
import { SoPaLError } from '../protocol/errors.js';
import { formatLink } from '../protocol/invite.js';
import {
  ANSWER_FRAGMENT,
  challengeOf,
  type SignInOptions,
  signInOptionsSchema,
} from '../protocol/sign-in.js';
import type { Call, ServerApi } from './server-api.js';

export const SIGN_IN_PATH = '/v1/sign-in';

/** It is handed to the system, which would open any other scheme too. */
const startedSchema = z.object({ url: z.url({ protocol: /^https?$/ }) });

/** What only the device that begins a sign-in knows. */
export interface Attempt {
  state: string;
  verifier: string;
}

export function newAttempt(): Attempt {
  return { state: toBase64Url(randomBytes(32)), verifier: toBase64Url(randomBytes(32)) };
}

/** A group's name and its providers. With none, it is joined by invite alone. */
export function providersAt(api: ServerApi): Promise<SignInOptions> {
  return api.json({ method: 'GET', path: SIGN_IN_PATH }, signInOptionsSchema);
}

/** Returns the provider's address, for a browser. `rest` says where that is to come back to. */
export async function startAttempt(
  api: ServerApi,
  path: string,
  { state, verifier }: Attempt,
  rest: { provider: string | undefined } & ({ port: number } | { page: string }),
): Promise<string> {
  const body = { ...rest, state, challenge: challengeOf(verifier) };
  return (await api.json({ method: 'POST', path: `${path}/start`, body }, startedSchema)).url;
}

/** The call that hands in a provider's answer. While a provider is slow, the server is "busy". */
export function finishingCall(path: string, answer: string, verifier: string): Call {
  return { method: 'POST', path: `${path}/finish`, body: { answer, verifier } };
}

/** A sign-in to join ends in an invite. */
export async function inviteFrom(api: ServerApi, finishing: Call): Promise<string> {
  const { token } = await api.json(finishing, z.object({ token: z.string() }));
  return formatLink({ ...api.address, token });
}

/** The page keeps `secret` in its storage and goes to `url`, from which it will be brought back. */
export async function beginPageSignIn(
  api: ServerApi,
  provider?: string,
): Promise<{ url: string; secret: string }> {
  const attempt = newAttempt();
  const page = api.address.urls[0]!;
  const url = await startAttempt(api, SIGN_IN_PATH, attempt, { provider, page });
  return { url, secret: `${attempt.state}.${attempt.verifier}` };
}

/** Whether a page with this `location.hash` has been brought back from a provider. */
export function isSignInAnswer(fragment: string): boolean {
  return fragment.startsWith(ANSWER_FRAGMENT);
}

/**
 * Trades the answer in a page's fragment for an invite.
 * @throws {SoPaLError} `wrong-state` if this browser did not begin the sign-in, or the server's code.
 */
export async function finishPageSignIn(
  api: ServerApi,
  secret: string | null | undefined,
  fragment: string,
): Promise<string> {
  const answer = fragment.slice(ANSWER_FRAGMENT.length);
  const [state, verifier] = secret?.split('.') ?? [];
  if (!verifier || new URLSearchParams(answer).get('state') !== state) {
    throw new SoPaLError('wrong-state', 'this sign-in was started in another browser: start again');
  }
  return inviteFrom(api, finishingCall(SIGN_IN_PATH, answer, verifier));
}
