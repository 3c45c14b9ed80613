// Reading a provider's API with a member's token: retries, rate limits and pages.
import type { z } from 'zod';
import { SoPaLError } from '../../../protocol/errors.js';
import { type Reply, request, type Web } from './web.js';

const MAX_TRIES = 4;
const MAX_PAGES = 1000;
/** A longer wait is left to whoever schedules the next fetch. */
const MAX_WAIT_MS = 60_000;

/** The provider wants no more requests for `waitMs`. */
export class RateLimited extends SoPaLError {
  constructor(
    host: string,
    readonly waitMs: number,
  ) {
    super('rate-limited', `${host} is limiting requests; try again later`);
  }
}

/** What a reply means. `absent`: there is no such thing. `retry`: the provider stumbled. */
export type Verdict =
  | 'ok'
  | 'absent'
  | 'revoked'
  | 'forbidden'
  | 'retry'
  | 'failed'
  | { throttledMs: number | undefined };

export interface ApiOptions {
  /** Requests go to this address's origin and no other. */
  base: string;
  token: string;
  /** For replies that do not mean what their status says. Undefined leaves it to the status. */
  judge?(reply: Reply): Verdict | undefined;
  /** Adds to each request just before it is sent. */
  prepare?(url: URL, headers: Headers): void;
}

/** The wait that `Retry-After` asks for: seconds, perhaps fractional, or a date. */
export function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after')?.trim();
  if (!value) return undefined;
  const ms = Number.isNaN(Number(value)) ? Date.parse(value) - Date.now() : Number(value) * 1000;
  return Number.isFinite(ms) ? Math.max(0, ms) : undefined;
}

function judgeStatus({ status, headers }: Reply): Verdict {
  if (status === 200) return 'ok';
  if (status === 401) return 'revoked';
  if (status === 403) return 'forbidden';
  const throttledMs = retryAfterMs(headers);
  if (status === 429 || (status === 503 && throttledMs !== undefined)) return { throttledMs };
  return status >= 500 ? 'retry' : 'failed';
}

export class Api {
  private readonly origin: URL;

  constructor(
    private readonly web: Web,
    private readonly options: ApiOptions,
  ) {
    this.origin = new URL(options.base);
  }

  /** One resource, or undefined where `judge` finds it absent. */
  async find<Body>(path: string, shape: z.ZodType<Body>): Promise<Body | undefined> {
    const reply = await this.fetch(this.options.base + path);
    return reply && this.parse(reply, shape);
  }

  async get<Body>(path: string, shape: z.ZodType<Body>): Promise<Body> {
    return this.parse(await this.fetch(this.options.base + path), shape);
  }

  /**
   * Every page of a list, until `next` names no other. An empty page does not end it.
   * @throws {SoPaLError} If any page fails, so that part of a list never passes for all of it.
   */
  async pages<Page>(
    path: string,
    shape: z.ZodType<Page>,
    next: (page: Page, headers: Headers) => string | null | undefined,
  ): Promise<Page[]> {
    const pages: Page[] = [];
    const seen = new Set<string>();
    let link: string | null | undefined = this.options.base + path;
    while (link) {
      if (seen.has(link) || seen.size === MAX_PAGES) throw this.failure('a list that never ends');
      seen.add(link);
      const reply = await this.fetch(link);
      const page = this.parse(reply, shape);
      pages.push(page);
      link = next(page, reply!.headers);
    }
    return pages;
  }

  private async fetch(link: string): Promise<Reply | undefined> {
    const { origin, host } = this.origin;
    if (!link.startsWith(`${origin}/`) && !link.startsWith(`${this.options.base}/`)) {
      throw new SoPaLError('foreign-link', `${host} put its next page on another site`);
    }
    for (let tries = 1; ; tries++) {
      const url = new URL(link);
      const headers = new Headers({ authorization: `Bearer ${this.options.token}` });
      this.options.prepare?.(url, headers);
      const reply = await request(this.web, url.href, { headers });
      const verdict = this.options.judge?.(reply) ?? judgeStatus(reply);
      if (verdict === 'ok') return reply;
      if (verdict === 'absent') return undefined;
      if (verdict === 'revoked') {
        throw new SoPaLError('token-revoked', `${host} has ended the sign-in; sign in again`);
      }
      if (verdict === 'forbidden') {
        throw new SoPaLError('permission-missing', `${host} has not granted a needed permission`);
      }
      const backOffMs = 1000 * 2 ** (tries - 1);
      if (typeof verdict === 'object') {
        const waitMs = verdict.throttledMs ?? backOffMs;
        if (waitMs > MAX_WAIT_MS || tries === MAX_TRIES) throw new RateLimited(host, waitMs);
        await this.web.sleep(waitMs);
      } else {
        if (verdict === 'failed' || tries === MAX_TRIES) {
          throw this.failure(`an error (HTTP ${reply.status})`);
        }
        await this.web.sleep(backOffMs);
      }
    }
  }

  private parse<Body>(reply: Reply | undefined, shape: z.ZodType<Body>): Body {
    const result = shape.safeParse(reply?.body);
    if (!result.success) throw this.failure('something that we cannot read');
    return result.data;
  }

  private failure(what: string): SoPaLError {
    return new SoPaLError('provider-failed', `${this.origin.host} answered with ${what}`);
  }
}
