import { setTimeout as sleep } from 'node:timers/promises';
import type { InterfaceChoice } from '../../device/network/network.js';
import { isLoopback } from '../../protocol/addresses.js';
import { formatLink, parseLink } from '../../protocol/invite.js';
import { findServer } from './server-finder.js';
import { probeServer } from './server-probe.js';

/** How long an address gets to answer before the next is tried beside it. */
const HEAD_START_MS = 300;

/**
 * An invite or a sign-in link, led by an address at which its server answers now. If that has
 * moved, it is looked for nearby. Any other text is returned as it is, for its reader to judge.
 */
export async function followLink(text: string, choice: InterfaceChoice = {}): Promise<string> {
  let link: ReturnType<typeof parseLink>;
  try {
    link = parseLink(text);
  } catch {
    return text;
  }
  const { urls, pin, token } = link;
  if (pin === null) return text;
  const done = new AbortController();
  const { signal } = done;
  const staysHere = urls.every((url) => isLoopback(new URL(url).hostname));
  const where = staysHere ? { interfaces: ['lo'], timeoutMs: 1500 } : choice;
  const ways = [
    ...urls.map((url) => () => probeServer(url, pin).then(() => url)),
    async () => (await findServer({ ...where, pin, signal })) ?? Promise.reject(),
  ];
  try {
    const url = await Promise.any(
      ways.map((way, at) => sleep(at * HEAD_START_MS, undefined, { signal }).then(way)),
    );
    const led = [...new Set([url, ...urls])].slice(0, Math.max(urls.length, 2));
    return formatLink({ urls: led, pin, token: token ?? undefined });
  } catch {
    return text;
  } finally {
    done.abort();
  }
}
