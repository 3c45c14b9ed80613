// One real relay with 2,000 devices in 40 places. The devices are stand-ins: they join with real
// tickets, and every pair in a place exchanges as much as a meeting does.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { makeTicket } from '../protocol/relay-keys.js';
import {
  decodeRelayMessage,
  encodeRelayMessage,
  RELAY_PROTOCOL,
  type RelayMessage,
} from '../protocol/relay-messages.js';
import type { Figure } from './figure.js';
import { CLI, listening } from './server/processes.js';

const PLACES = 40;
const EACH = 50;
const FRAMES = 8;
const FRAME_BYTES = 2048;
/** Longer than the relay waits for a sign of life. */
const STAY_MS = 30_000;
const groupKeys = [randomBytes(32), randomBytes(32)];

/** Resolves once the device has met everyone who was there. A frame's first byte counts them. */
function enter(port: number, place: string): Promise<WebSocket> {
  const ws = new WebSocket(`ws://127.0.0.1:${port}`, RELAY_PROTOCOL);
  const post = (message: RelayMessage): void => ws.send(encodeRelayMessage(message));
  const send = (peer: number, count: number): void =>
    post({ kind: 'frame', peer, bytes: Buffer.alloc(FRAME_BYTES, count) });
  let waiting = -1;
  return new Promise((resolve, reject) => {
    ws.on('error', reject).on('close', (code) =>
      reject(new Error(`the relay closed with ${code}`)),
    );
    ws.on('message', (bytes: Buffer) => {
      const message = decodeRelayMessage(bytes);
      if (message.kind === 'challenge') {
        post({
          kind: 'join',
          tickets: groupKeys.map((key) => makeTicket(key, message.nonce, place)),
        });
      } else if (message.kind === 'welcome') {
        waiting = message.peers.length;
        for (const peer of message.peers) {
          post({ kind: 'open', peer });
          send(peer, 1);
        }
      } else if (message.kind === 'frame') {
        if (message.bytes[0] === FRAMES) waiting--;
        else send(message.peer, message.bytes[0]! + 1);
      }
      if (waiting === 0) resolve(ws);
    });
  });
}

export default async function relay(): Promise<Figure[]> {
  const server = await listening([
    CLI,
    'relay',
    '--any-group',
    '--host',
    '127.0.0.1',
    '--port',
    '0',
  ]);
  const devices: WebSocket[] = [];
  const start = performance.now();
  await Promise.all(
    Array.from({ length: PLACES }, async (_, place) => {
      for (let i = 0; i < EACH; i++) devices.push(await enter(server.port, `place ${place}`));
    }),
  );
  const seconds = (performance.now() - start) / 1000;
  await sleep(STAY_MS);
  const held = devices.filter((ws) => ws.readyState === ws.OPEN).length;
  const peak = server.peakMegabytes();
  await server.stop();
  return [
    { name: `${PLACES} places of ${EACH} fill side by side in`, value: seconds, unit: 's' },
    {
      name: 'still there half a minute later',
      value: held,
      unit: 'devices',
      atLeast: PLACES * EACH,
    },
    { name: "the relay's peak memory", value: peak, unit: 'MB', atMost: 500 },
  ];
}
