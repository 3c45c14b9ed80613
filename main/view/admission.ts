import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const COOKIE = 'social-pal-view';

function randomText(): string {
  return randomBytes(18).toString('base64url');
}

function same(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Decides who may use the browser view: the browser that first opens the printed link. */
export class Admission {
  /**
   * Everything is served under this random path. Browsers send a host's cookies to all its ports,
   * and the path keeps ours from the other programs that listen on this computer.
   */
  readonly path = `/${randomText()}/`;
  private readonly session = randomText();
  private token = randomText();
  private used = false;

  constructor(private readonly host: string) {}

  get link(): string {
    return `http://${this.host}${this.path}?token=${this.token}`;
  }

  /** Whether the request names our address, which one through a rebound DNS name cannot. */
  isForUs(request: IncomingMessage): boolean {
    return request.headers.host === this.host;
  }

  isFromOurPage(request: IncomingMessage): boolean {
    return request.headers.origin === `http://${this.host}`;
  }

  isAdmitted(request: IncomingMessage): boolean {
    const cookies = request.headers.cookie?.split('; ') ?? [];
    return cookies.some((cookie) => same(cookie, `${COOKIE}=${this.session}`));
  }

  /** Spends the link's token. Returns the `Set-Cookie` header, or `null` if it is wrong or spent. */
  redeem(token: string): string | null {
    if (this.used || !same(token, this.token)) return null;
    this.used = true;
    return `${COOKIE}=${this.session}; Path=${this.path}; HttpOnly; SameSite=Strict`;
  }

  /** Replaces the link if `token` is its spent one. Returns whether it did. */
  renew(token: string): boolean {
    if (!this.used || !same(token, this.token)) return false;
    this.token = randomText();
    this.used = false;
    return true;
  }
}
