import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { SocketWire } from '../../main/network/socket-wire.js';
import { closing } from '../support/cleanup.js';
import { newGroup, startMember, until } from './members.js';
import { openWebSocket } from './sockets.js';

async function wireTo(options) {
  const server = closing(new WebSocketServer({ host: '127.0.0.1', port: 0 }));
  await once(server, 'listening');
  const accepted = once(server, 'connection');
  const other = await openWebSocket(server.address().port, options);
  const [ws, request] = await accepted;
  const wire = new SocketWire(ws, request.socket);
  let pings = 0;
  other.on('ping', () => pings++);
  /** How many ticks it lives, up to `most`. */
  const lifetime = async (most) => {
    for (let tick = 1; tick <= most; tick++) {
      wire.tick();
      if (ws.readyState !== ws.OPEN) return tick;
      await sleep(10);
    }
    return Number.POSITIVE_INFINITY;
  };
  return { wire, lifetime, pings: () => pings };
}

test('an idle peer that answers stays, for a ping every few seconds', async () => {
  const { lifetime, pings } = await wireTo({});
  expect(await lifetime(80)).toBe(Number.POSITIVE_INFINITY);
  expect(pings()).toBeLessThanOrEqual(11);
});

test('a peer that has stopped answering is dropped within 25 ticks, or 4 of a probe', async () => {
  const frozen = await wireTo({ autoPong: false });
  expect(await frozen.lifetime(25)).toBeGreaterThan(15);
  expect(await frozen.lifetime(1)).toBe(1);
  const doubted = await wireTo({ autoPong: false });
  doubted.wire.probe();
  expect(await doubted.lifetime(25)).toBe(4);
});

test('a clock that jumps either way drops no link, and a leap ahead counts as waking', async () => {
  const group = newGroup();
  const [a, b] = [await startMember(group), await startMember(group)];
  await until(() => expect(a.peers()).toEqual([b.presence]));
  const now = Date.now;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() - 3_600_000);
  onTestFinished(() => clock.mockRestore());
  await sleep(2100);
  const [link] = a.links;
  const woke = once(a.network, 'resume');
  clock.mockImplementation(() => now() + 3_600_000);
  await woke;
  await sleep(4500);
  expect([...a.links]).toEqual([link]);
});
