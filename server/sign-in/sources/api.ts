// Reading a provider's API with a token: retries, rate limits and pages.
import type { z } from 'zod';
import { SoPaLError } from '../../../protocol/errors.js';
import { type Passing, passingByStatus, persist } from './retry.js';
import { type Reply, request, type Web } from './web.js';

/** Enough for a million people, at Graph's 200 a page. */
const MAX_PAGES = 5000;

/** What a reply means. `absent`: there is no such thing. */
export type Verdict = 'ok' | 'absent' | 'revoked' | 'forbidden' | 'failed' | Passing;

export interface ApiOptions {
  /** Requests go to this address's origin and no other. */
  base: string;
  token: string;
  /** For replies that do not mean what their status says. Undefined leaves it to the status. */
  judge?(reply: Reply): Verdict | undefined;
  /** Adds to each request just before it is sent. */
  prepare?(url: URL, headers: Headers): void;
}

function judgeStatus(reply: Reply): Verdict {
  if (reply.status === 200) return 'ok';
  if (reply.status === 401) return 'revoked';
  if (reply.status === 403) return 'forbidden';
  return passingByStatus(reply) ?? 'failed';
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
    const send = (): Promise<Reply> => {
      const url = new URL(link);
      const headers = new Headers({ authorization: `Bearer ${this.options.token}` });
      this.options.prepare?.(url, headers);
      return request(this.web, url.href, { headers });
    };
    const judge = (reply: Reply): Verdict => this.options.judge?.(reply) ?? judgeStatus(reply);
    const reply = await persist(this.web, link, send, (one) => {
      const verdict = judge(one);
      return verdict === 'retry' || typeof verdict === 'object' ? verdict : undefined;
    });
    const verdict = judge(reply);
    if (verdict === 'ok') return reply;
    if (verdict === 'absent') return undefined;
    if (verdict === 'revoked') {
      throw new SoPaLError('token-revoked', `${host} has ended the sign-in; sign in again`);
    }
    if (verdict === 'forbidden') {
      throw new SoPaLError('permission-missing', `${host} has not granted a needed permission`);
    }
    throw this.failure(`an error (HTTP ${reply.status})`);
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
