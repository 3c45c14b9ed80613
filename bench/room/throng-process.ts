// Stand-ins for a crowd too large to run. Each calls a newcomer when a device would, and meets it
// as a device does, with a real bundle. They keep no links among themselves.
import { randomBytes } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { SoPaLClient } from '../../client/node/client.js';
import { Connection, type ConnectionOwner } from '../../device/network/connection.js';
import { spreadMs } from '../../device/network/routes.js';
import { backoff } from '../../device/network/timers.js';
import { Beacon } from '../../main/network/beacon.js';
import { listInterfaces } from '../../main/network/interfaces.js';
import { SocketWire } from '../../main/network/socket-wire.js';
import { Link } from '../../protocol/link.js';
import { SigningKey } from '../../protocol/primitives.js';

export interface Throng {
  profiles: string[];
  count: number;
}

const TRIES = 8;
const connections = new Set<Connection>();
const { signal } = new AbortController();

/** Returns the function that has this stand-in call a port. */
async function standIn({ membership }: SoPaLClient): Promise<(port: number) => Promise<void>> {
  const { bundle, deviceKey, now } = membership;
  const persona = { id: 0, bundle, deviceKey, showNameWithin: 2, seeking: true };
  const presenceKey = new SigningKey(randomBytes(32));
  const groupKeys = () => bundle.groupKeys(now());
  const owner: ConnectionOwner = {
    createLink: (role, send) => new Link({ role, send, groupKeys, now, presenceKey }),
    onMember(connection) {
      connections.add(connection);
      connection.link.attach([persona], { met() {} });
    },
    onClose: (connection) => connections.delete(connection),
  };
  // A device notes where each caller listens.
  const listener = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const own = (listener.address() as AddressInfo).port;
  return async (port) => {
    for (let tries = 0; tries < TRIES; tries++) {
      const outcome = await SocketWire.dial(
        `ws://127.0.0.1:${port}/?port=${own}`,
        { signal },
        (wire) => new Connection(wire, 'initiator', 'first', '', owner).outcome,
      ).catch(() => undefined);
      if (outcome?.kind === 'member') return;
      await sleep(backoff(tries + 1, 60_000));
    }
  };
}

const [{ profiles, count }] = (await once(process, 'message')) as [Throng];
const clients = await Promise.all(profiles.map((profileDir) => SoPaLClient.open({ profileDir })));
const callers = await Promise.all(
  Array.from({ length: count }, (_, i) => standIn(clients[i % clients.length]!)),
);
const called = new Set<number>();
const onSighting = ({ port }: { port: number }): void => {
  if (called.has(port)) return;
  called.add(port);
  for (const call of callers) setTimeout(call, Math.random() * spreadMs(count), port);
};
setMaxListeners(0, signal);
new Beacon({ type: 'social-pal', browser: { onSighting } }).use(
  listInterfaces({ interfaces: ['lo'] }).filter(({ used }) => used),
);
setInterval(() => {
  for (const { link } of connections) link.tick();
}, 1000);
process.on('disconnect', () => process.exit()).send?.('ready');
