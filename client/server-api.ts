import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { type ZodType, z } from 'zod';
import { decodeJson, encodeJson } from '../protocol/bytes.js';
import { codeOf, SoPaLError, wrapError } from '../protocol/errors.js';
import type { ServerAddress } from '../protocol/invite.js';
import { PinnedAgent } from './pinned-agent.js';

export interface Call {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  path: string;
  /** Sent as JSON. */
  body?: unknown;
  /** Makes a GET conditional. */
  etag?: string;
  /** Keeps trying a busy server for about a minute, as when a whole hall joins at once. */
  patient?: boolean;
}

export interface Reply {
  status: number;
  etag: string;
  retryAfter: number;
  body: Buffer;
}

const SILENCE_MS = 30_000;
const MAX_REPLY_BYTES = 256 * 1024 * 1024;
const MAX_URLS = 8;
const BUSY_TRIES = 4;
const PATIENT_TRIES = 12;
const refusalSchema = z.object({ code: z.string().max(64), message: z.string().max(1000) });

/** Requests to a group's server, as one device or as nobody yet. */
export class ServerApi {
  #urls: string[];
  readonly #pin: string | null;
  readonly #agent: PinnedAgent;
  readonly #token: string | undefined;
  #abort = new AbortController();

  constructor({ urls, pin }: ServerAddress, token?: string) {
    this.#urls = urls;
    this.#pin = pin;
    this.#agent = new PinnedAgent(pin);
    this.#token = token;
  }

  /** The URL that last answered comes first. */
  get address(): ServerAddress {
    return { urls: [...this.#urls], pin: this.#pin };
  }

  /** Tries `url` first from now on. The pin decides whether what answers there is the server. */
  prefer(url: string): void {
    this.#urls = [...new Set([url, ...this.#urls])].slice(0, MAX_URLS);
  }

  /** Ends the requests under way. Later ones work as before. */
  cancel(): void {
    this.#abort.abort();
    this.#abort = new AbortController();
  }

  /**
   * Makes a call, backing off with jitter while the server is busy.
   * @throws {SoPaLError} `server-unreachable`, `wrong-certificate`, or the server's own code.
   */
  async call(call: Call): Promise<Reply> {
    const { signal } = this.#abort;
    for (let tries = 1; ; tries++) {
      const reply = await this.#tryEachUrl(call, signal);
      if (reply.status < 300 || reply.status === 304) return reply;
      const busy = reply.status === 503 || (reply.status === 429 && call.patient);
      if (!busy || tries === (call.patient ? PATIENT_TRIES : BUSY_TRIES)) throw refusalOf(reply);
      const jitter = Math.random() * Math.min(2 ** (tries - 1), 8);
      const seconds = Math.min(reply.retryAfter, 10) + jitter;
      await sleep(1000 * seconds, undefined, { signal }).catch(() => {});
    }
  }

  /** As `call`, for a reply in JSON. @throws {SoPaLError} Also `bad-reply`. */
  async json<T>(call: Call, schema: ZodType<T>): Promise<T> {
    return readReply(await this.call(call), schema);
  }

  async #tryEachUrl(call: Call, signal: AbortSignal): Promise<Reply> {
    let failure: SoPaLError | undefined;
    for (const url of this.#urls) {
      try {
        const reply = await this.#send(url, call, signal);
        this.prefer(url);
        return reply;
      } catch (error) {
        failure ??= wrapError('server-unreachable', `cannot reach the server at ${url}`, error);
      }
    }
    throw failure;
  }

  async #send(url: string, call: Call, signal: AbortSignal): Promise<Reply> {
    const headers: Record<string, string> = {};
    if (this.#token) headers.authorization = `Bearer ${this.#token}`;
    if (call.etag) headers['if-none-match'] = call.etag;
    if (call.body !== undefined) headers['content-type'] = 'application/json';
    const outgoing = request(url.replace(/\/$/, '') + call.path, {
      method: call.method,
      agent: this.#agent,
      timeout: SILENCE_MS,
      headers,
      signal,
    });
    outgoing.on('timeout', () => outgoing.destroy(new Error('it did not answer in time')));
    outgoing.on('error', () => {}).end(call.body === undefined ? undefined : encodeJson(call.body));

    let response: IncomingMessage;
    try {
      [response] = (await once(outgoing, 'response')) as [IncomingMessage];
    } catch (error) {
      // The server may have closed an idle connection just as we took it.
      const stale = outgoing.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '');
      if (stale) return this.#send(url, call, signal);
      throw error;
    }
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_REPLY_BYTES)
        throw new SoPaLError('too-large', "the server's answer is too large");
      chunks.push(chunk);
    }
    const body = Buffer.concat(chunks);
    // The answer may hold capabilities, which its reader must be able to zero in one place.
    for (const chunk of chunks) chunk.fill(0);
    const retryAfter = Number(response.headers['retry-after']) || 1;
    return {
      status: response.statusCode ?? 0,
      etag: response.headers.etag ?? '',
      retryAfter,
      body,
    };
  }
}

/** The JSON in a reply. @throws {SoPaLError} `bad-reply` if it has another shape. */
export function readReply<T>({ body }: Reply, schema: ZodType<T>): T {
  const value = decodeJson(body, schema);
  if (value === undefined) throw new SoPaLError('bad-reply', "the server's answer cannot be read");
  return value;
}

function refusalOf({ status, body }: Reply): SoPaLError {
  const refusal = decodeJson(body, refusalSchema);
  if (refusal) return new SoPaLError(refusal.code, refusal.message);
  // A proxy answers for a server that is down.
  const code = status >= 502 ? 'server-unreachable' : 'bad-reply';
  return new SoPaLError(code, `the server answered with HTTP status ${status}`);
}
