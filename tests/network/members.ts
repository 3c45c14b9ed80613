// Real networks and links on loopback, holding a group key and no bundle.
import { randomBytes } from 'node:crypto';
import { vi } from 'vitest';
import { LocalNetwork } from '../../main/network/local-network.js';
import { Link, presenceOf } from '../../protocol/link.js';
import { SigningKey } from '../../protocol/primitives.js';
import { closing } from '../support/cleanup.js';

export const until = (check, timeout = 30_000) => vi.waitFor(check, { timeout, interval: 20 });

/** Devices hear each other only if they share this. */
export const newServiceType = () => `t-${randomBytes(5).toString('hex')}`;

export function newGroup() {
  return { keys: [{ epoch: 1, key: randomBytes(32) }], serviceType: newServiceType() };
}

export function linkMaker(groupKeys, presenceKey = new SigningKey(randomBytes(32))) {
  return (role, send) => new Link({ role, send, presenceKey, groupKeys, now: Date.now });
}

/** `member.peers()` is who it lists, and `member.events` is how that came about. */
export async function startMember({ keys, serviceType }, options = {}) {
  const presenceKey = new SigningKey(randomBytes(32));
  const links = new Set();
  const member = {
    keys,
    links,
    presenceKey,
    presence: presenceOf(presenceKey.publicKey),
    events: [],
    handshakes: 0,
    peers: () => [...links].map((link) => link.presence).sort(),
  };
  const groupKeys = () => member.keys;
  const createLink = (role, send) => {
    member.handshakes++;
    options.onSend?.(send);
    return linkMaker(groupKeys, presenceKey)(role, send);
  };
  const network = closing(
    await LocalNetwork.start({
      createLink,
      groupKeys,
      serviceType,
      interfaces: ['lo'],
      ...options,
    }),
  );
  network.on('link', (link) => links.add(link) && member.events.push('link'));
  network.on('unlink', (link) => links.delete(link) && member.events.push('unlink'));
  return Object.assign(member, { network, address: `127.0.0.1:${network.port}` });
}

/** A member that mDNS shows to nobody, as on a network that blocks it. */
export function startLoner(group, options) {
  return startMember({ ...group, serviceType: newServiceType() }, options);
}
