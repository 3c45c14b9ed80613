import { setTimeout as delay } from 'node:timers/promises';
import { SoPaLError, wrapError } from '../../../protocol/errors.js';
import { fetchOutside } from '../../../system/fetch.js';
import { isSafeUrl } from './settings.js';

const TIMEOUT_MS = 20_000;
const MAX_REPLY_BYTES = 8 * 1024 * 1024;

/** A source's only way to the outside. */
export interface Web {
  fetch(url: string, init: RequestInit): Promise<Response>;
  sleep(ms: number): Promise<void>;
  /** Ends every request in flight. */
  signal?: AbortSignal;
}

export interface Reply {
  status: number;
  headers: Headers;
  /** The JSON in the reply, or undefined if it holds none. */
  body: unknown;
}

/** The real network, until `signal` aborts. */
export function openWeb(signal?: AbortSignal): Web {
  return {
    fetch: fetchOutside,
    sleep: (ms) => delay(ms, undefined, { signal }),
    signal,
  };
}

/**
 * Makes one request, bounded in time and size. It follows no redirect, which could carry a token
 * elsewhere, and its errors name the host alone, as a query may hold a secret.
 */
export async function request(web: Web, url: string, init: RequestInit = {}): Promise<Reply> {
  if (!isSafeUrl(url)) {
    throw new SoPaLError('provider-failed', 'the provider named an address that is not https');
  }
  const { host } = new URL(url);
  const headers = new Headers(init.headers);
  headers.set('user-agent', 'social-pal');
  if (!headers.has('accept')) headers.set('accept', 'application/json');

  const abort = new AbortController();
  const stop = (): void => abort.abort();
  const timer = setTimeout(stop, TIMEOUT_MS);
  web.signal?.addEventListener('abort', stop);
  try {
    web.signal?.throwIfAborted();
    const { signal } = abort;
    const response = await web.fetch(url, { ...init, headers, redirect: 'manual', signal });
    const body = await readJson(response, host);
    return { status: response.status, headers: response.headers, body };
  } catch (error) {
    const cause = abort.signal.aborted ? { code: 'ETIMEDOUT' } : ((error as Error).cause ?? error);
    throw wrapError('provider-unreachable', `cannot reach ${host}`, cause);
  } finally {
    clearTimeout(timer);
    web.signal?.removeEventListener('abort', stop);
  }
}

async function readJson(response: Response, host: string): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) {
      throw new SoPaLError('provider-failed', `${host} sent a reply of more than 8 MiB`);
    }
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}
