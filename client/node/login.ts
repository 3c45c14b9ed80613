// Signing in through a provider: to join a group, or to link an account and gain its ties.
import { z } from 'zod';
import { messageOf, SoPaLError, wrapError } from '../../protocol/errors.js';
import { parseLink, type ServerAddress } from '../../protocol/invite.js';
import { type LinkedAccount, SIGN_IN_MS, type SignInOptions } from '../../protocol/sign-in.js';
import { failurePage } from '../../protocol/sign-in-page.js';
import type { Client } from '../client.js';
import { LINKS_PATH, linksSchema } from '../links.js';
import { checkCanJoin, Membership } from '../membership.js';
import { type Call, ServerApi } from '../server-api.js';
import {
  finishingCall,
  inviteFrom,
  newAttempt,
  providersAt,
  SIGN_IN_PATH,
  startAttempt,
} from '../sign-in.js';
import { connectByHttps } from './https.js';
import { listenOnLoopback } from './loopback.js';
import type { JoinOptions } from './platform.js';
import { nodePlatform } from './platform.js';

export interface BrowserOptions {
  /** The provider's id. It may be left out if the group has only one. */
  provider?: string;
  /** Opens the sign-in page in the system's browser, or shows its address to the user. */
  openBrowser(url: string): unknown;
  /** Cancels the sign-in, up to the moment when the browser comes back. */
  signal?: AbortSignal;
  /** How long to wait for the browser. By default, and at most, ten minutes. */
  timeoutMs?: number;
}

export type LoginOptions = JoinOptions & BrowserOptions;

/** Reads a sign-in link, or the address of a server whose certificate a public authority signed. */
function addressIn(server: string): ServerAddress {
  const text = String(server).trim();
  if (/socialpal:/i.test(text)) {
    const { urls, pin } = parseLink(text);
    return { urls, pin };
  }
  const url = z
    .url({ protocol: /^https$/ })
    .safeParse(text.includes('://') ? text : `https://${text}`);
  if (!url.success) {
    const message = "give the group's sign-in link, or its server's address starting with https://";
    throw new SoPaLError('bad-argument', message);
  }
  const { origin, pathname } = new URL(url.data);
  return { urls: [origin + pathname.replace(/\/$/, '')], pin: null };
}

/** `step`, unless the sign-in is cancelled or runs out of time first. */
function unlessEnded<T>(step: () => Promise<T>, { signal, timeoutMs }: BrowserOptions): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void =>
      end(new SoPaLError('sign-in-cancelled', 'the sign-in was cancelled'));
    const late = new SoPaLError('sign-in-timed-out', 'the sign-in was not finished in time');
    const timer = setTimeout(() => end(late), Math.min(timeoutMs ?? SIGN_IN_MS, SIGN_IN_MS));
    const end = (error?: unknown): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      if (error) reject(error);
    };
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    else step().then(resolve).then(end, end);
  });
}

/** Sends the browser to the provider, and has `finish` take its answer while the browser waits. */
async function throughBrowser<T>(
  api: ServerApi,
  path: string,
  options: BrowserOptions,
  finish: (call: Call) => Promise<T>,
): Promise<T> {
  if (typeof options?.openBrowser !== 'function') {
    throw new SoPaLError('bad-argument', 'openBrowser must be a function');
  }
  const attempt = newAttempt();
  const loopback = await listenOnLoopback(attempt.state);
  let ended = false;
  const visit = async (): Promise<string> => {
    const { provider } = options;
    const url = await startAttempt(api, path, attempt, { provider, port: loopback.port });
    // Opening may not return until the page has loaded, and the page waits for us.
    const opened = (async () => ended || options.openBrowser(url))().catch((error: unknown) => {
      throw wrapError('cannot-open-browser', 'cannot open the browser', error);
    });
    return Promise.race([loopback.answer, opened.then(() => loopback.answer)]);
  };
  try {
    const answer = await unlessEnded(visit, options);
    const result = await finish(finishingCall(path, answer, attempt.verifier));
    loopback.close({ title: 'You are signed in', text: 'Close this page and go back to the app.' });
    return result;
  } catch (error) {
    ended = true;
    loopback.close(failurePage(messageOf(error)));
    throw error;
  }
}

/** A group's name and its providers. With none, it is joined by invite alone. */
export async function signInOptions(server: string): Promise<SignInOptions> {
  return providersAt(new ServerApi(connectByHttps, addressIn(server)));
}

/** @internal */
export async function login(server: string, options: LoginOptions): Promise<Membership> {
  const api = new ServerApi(connectByHttps, addressIn(server));
  const platform = nodePlatform(options);
  await checkCanJoin(platform);
  return throughBrowser(api, SIGN_IN_PATH, options, async (call) =>
    Membership.join(await inviteFrom(api, call), platform),
  );
}

/** Links an account, in place of any other at that provider. Returns all that are linked. */
export function linkAccount(client: Client, options: BrowserOptions): Promise<LinkedAccount[]> {
  return throughBrowser(client.membership.api, LINKS_PATH, options, async (call) => {
    const accounts = await client.membership.api.json(call, linksSchema);
    await client.membership.sync();
    return accounts;
  });
}
