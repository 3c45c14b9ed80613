import { type ZodType, z } from 'zod';
import { decodeJson, encodeJson } from '../protocol/bytes.js';
import { SoPaLError, wrapError } from '../protocol/errors.js';
import type { ServerAddress } from '../protocol/invite.js';
import { LONGEST_HEADER, LONGEST_LENGTH } from '../protocol/limits.js';
import { sleep } from './timers.js';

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

export interface Outgoing {
  url: string;
  method: Call['method'];
  headers: Record<string, string>;
  body: Buffer | undefined;
  signal: AbortSignal;
}

/** Makes one request. It rejects only if no whole answer came. */
export type Transport = (request: Outgoing) => Promise<Reply>;

/** Gives the transport to a server that has this pin. */
export type Connect = (pin: string | null) => Transport;

const MAX_URLS = 8;
const BUSY_TRIES = 4;
const PATIENT_TRIES = 12;
const refusalSchema = z.object({ code: z.string().max(64), message: z.string().max(1000) });

/** Requests to a group's server, as one device or as nobody yet. */
export class ServerApi {
  #urls: string[];
  readonly #pin: string | null;
  readonly #transport: Transport;
  readonly #token: string | undefined;
  #abort = new AbortController();

  constructor(connect: Connect, { urls, pin }: ServerAddress, token?: string) {
    this.#urls = urls;
    this.#pin = pin;
    this.#transport = connect(pin);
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
      await sleep(1000 * seconds, signal);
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

  #send(url: string, call: Call, signal: AbortSignal): Promise<Reply> {
    const headers: Record<string, string> = { [LONGEST_HEADER]: String(LONGEST_LENGTH) };
    if (this.#token) headers.authorization = `Bearer ${this.#token}`;
    if (call.etag) headers['if-none-match'] = call.etag;
    if (call.body !== undefined) headers['content-type'] = 'application/json';
    const body = call.body === undefined ? undefined : encodeJson(call.body);
    return this.#transport({
      url: url.replace(/\/$/, '') + call.path,
      method: call.method,
      headers,
      body,
      signal,
    });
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
