import { randomBytes } from 'node:crypto';
import type { InterfaceChoice, ServerQuery } from '../../device/network/network.js';
import { formatEndpoint } from '../../protocol/addresses.js';
import { FairPool } from '../../protocol/fair-pool.js';
import { derive } from '../../protocol/primitives.js';
import { Beacon } from './beacon.js';
import { isLinkLocal, listInterfaces } from './interfaces.js';
import type { Sighting } from './mdns-records.js';
import { probeServer } from './server-probe.js';

export const SERVER_SERVICE_TYPE = 'social-pal-host';
const NONCE_BYTES = 12;
const MAX_CANDIDATES = 64;
const MAX_PER_SOURCE = 4;

/**
 * A fresh mDNS name for a group's server: a nonce, and its MAC under the group's id. Only bundles
 * hold that id, and it outlasts them, so a device whose bundle has expired still knows the name.
 */
export function serverName(groupId: string, nonce: Buffer = randomBytes(NONCE_BYTES)): string {
  const mac = derive(Buffer.from(groupId), 'server name', nonce);
  return nonce.toString('hex') + mac.toString('hex', 0, NONCE_BYTES);
}

export function isServerName(name: string, groupId: string): boolean {
  const nonce = Buffer.from(name.slice(0, 2 * NONCE_BYTES), 'hex');
  return nonce.length === NONCE_BYTES && name === serverName(groupId, nonce);
}

export interface FindServerOptions extends InterfaceChoice, Omit<ServerQuery, 'groupId'> {
  /** Someone who has only an invite lacks it, and has to look at every server's certificate. */
  groupId?: string;
  timeoutMs?: number;
}

/**
 * Looks on the local network for a server that has changed address. Anyone can repeat a name that
 * they have heard, so only an address that shows the pinned certificate is returned.
 * @returns Its URL, or nothing. A server without a pin has a public name, and is not looked for.
 */
export async function findServer(options: FindServerOptions): Promise<string | undefined> {
  const { groupId, pin, timeoutMs = 4000, signal } = options;
  if (pin === null || signal?.aborted) return undefined;
  const tried = new Set<string>();
  const candidates = new FairPool<string>(MAX_CANDIDATES);
  let finish!: (url?: string) => void;
  const found = new Promise<string | undefined>((resolve) => {
    finish = resolve;
  });
  const onSighting = (sighting: Sighting): void => {
    const { source, host, instance, leaving } = sighting;
    const url = `https://${formatEndpoint(sighting)}`;
    const tooMany = tried.size >= MAX_CANDIDATES || candidates.countFrom(source) >= MAX_PER_SOURCE;
    if (leaving || tooMany || isLinkLocal(host) || tried.has(url)) return;
    if (groupId !== undefined && !isServerName(instance, groupId)) return;
    tried.add(url);
    candidates.add(source, url);
    probeServer(url, pin).then(
      () => finish(url),
      () => {},
    );
  };
  const giveUp = (): void => finish();
  const deadline = setTimeout(giveUp, timeoutMs);
  signal?.addEventListener('abort', giveUp);
  const beacon = new Beacon({ type: SERVER_SERVICE_TYPE, browser: { onSighting } });
  beacon.use(listInterfaces(options).filter(({ used }) => used));
  const url = await found;
  clearTimeout(deadline);
  signal?.removeEventListener('abort', giveUp);
  await beacon.close();
  return url;
}
