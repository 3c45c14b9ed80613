// Providers throttle and stumble in passing, so a request is tried a few times.
import { SoPaLError } from '../../../protocol/errors.js';
import type { Reply, Web } from './web.js';

const MAX_TRIES = 4;
/** A longer wait is left to whoever schedules the next try. */
const MAX_WAIT_MS = 60_000;

/** The provider wants no more requests for `waitMs`. */
export class RateLimited extends SoPaLError {
  constructor(
    host: string,
    readonly waitMs: number,
  ) {
    const minutes = Math.ceil(waitMs / 60_000);
    const when = minutes > 1 ? `${minutes} minutes` : 'a minute';
    super('rate-limited', `${host} is limiting requests; try again in ${when}`);
  }
}

/** Why a request is worth sending again. `retry`: the provider stumbled. */
export type Passing = 'retry' | { throttledMs: number | undefined };

/** The wait that `Retry-After` asks for: seconds, perhaps fractional, or a date. */
export function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after')?.trim();
  if (!value) return undefined;
  const ms = Number.isNaN(Number(value)) ? Date.parse(value) - Date.now() : Number(value) * 1000;
  return Number.isFinite(ms) ? Math.max(0, ms) : undefined;
}

export function passingByStatus({ status, headers }: Reply): Passing | undefined {
  const throttledMs = retryAfterMs(headers);
  if (status === 429 || (status === 503 && throttledMs !== undefined)) return { throttledMs };
  return status >= 500 ? 'retry' : undefined;
}

/**
 * Sends until a reply is no passing failure, or the tries are used up. Returns the last reply.
 * @throws {RateLimited}
 */
export async function persist(
  web: Web,
  url: string,
  send: () => Promise<Reply>,
  passing: (reply: Reply) => Passing | undefined = passingByStatus,
): Promise<Reply> {
  for (let tries = 1; ; tries++) {
    const reply = await send();
    const cause = passing(reply);
    if (!cause || (cause === 'retry' && tries === MAX_TRIES)) return reply;
    const waitMs = (cause === 'retry' ? undefined : cause.throttledMs) ?? 1000 * 2 ** (tries - 1);
    if (waitMs > MAX_WAIT_MS || tries === MAX_TRIES) {
      throw new RateLimited(new URL(url).host, waitMs);
    }
    await web.sleep(waitMs);
  }
}
