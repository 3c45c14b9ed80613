// One real `nearby` process under hostile connections from other loopback addresses (Linux only).
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { Link } from '../protocol/link.js';
import type { Figure } from './figure.js';
import { arrive, enrolMembers } from './room/group.js';
import { NearbyProcess } from './room/nearby-process.js';

const HOST = '127.0.0.1';
const ROUND_MS = 10_000;

type Attack = (port: number, localAddress: string) => void;

const ignore = (): void => {};
const overTcp =
  (act: (socket: Socket) => void): Attack =>
  (port, localAddress) =>
    act(connect({ host: HOST, port, localAddress }).on('error', ignore).resume());
const overWebSocket =
  (act: (ws: WebSocket) => void): Attack =>
  (port, localAddress) => {
    const ws = new WebSocket(`ws://${HOST}:${port}`, { localAddress });
    ws.on('error', ignore).on('open', () => act(ws));
  };

const ATTACKS: Attack[] = [
  overTcp(ignore),
  overTcp((socket) => socket.write('GET / HTTP/1.1\r\nHost: ')),
  overTcp((socket) => socket.write(randomBytes(20_000))),
  overWebSocket(ignore),
  overWebSocket((ws) => ws.send(Buffer.alloc(2 ** 20))),
  // The dearest: a whole handshake, under the key of another group.
  overWebSocket((ws) => {
    const keys = [{ epoch: 0, key: randomBytes(32) }];
    const send = (frame: Uint8Array): void => ws.send(frame);
    const link = new Link({ role: 'initiator', now: Date.now, groupKeys: () => keys, send });
    ws.once('message', (frame: Buffer) => link.receive(frame));
    link.start();
  }),
];

/** Starts a flood from 200 addresses. Returns a function that stops it and says how many it made. */
function flood(port: number, perMinute: number): () => number {
  const start = performance.now();
  let made = 0;
  const timer = setInterval(() => {
    for (; made < ((performance.now() - start) * perMinute) / 60_000; made++) {
      ATTACKS[made % ATTACKS.length]!(port, `127.0.1.${1 + (made % 200)}`);
    }
  }, 20);
  return () => {
    clearInterval(timer);
    return made;
  };
}

function residentMegabytes({ pid }: NearbyProcess): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return (1024 * Number(/VmRSS:\s*(\d+)/.exec(status)![1])) / 1e6;
}

export default async function floodBench(): Promise<Figure[]> {
  if (process.platform !== 'linux') throw new Error('it needs the loopback addresses of Linux');
  const room = await enrolMembers(2);
  const victim = new NearbyProcess(room.profiles[0]!);
  await victim.lists(0);

  /** In each round an honest peer arrives and leaves. */
  const endure = async (perMinute: number, rounds: number) => {
    const stop = flood(victim.port!, perMinute);
    const [seconds, megabytes]: [number[], number[]] = [[], []];
    for (let round = 0; round < rounds; round++) {
      await sleep(ROUND_MS);
      const start = performance.now();
      const { device } = await arrive(room.profiles[1]!, { interfaces: ['lo'] }, 1);
      await victim.lists(1);
      seconds.push((performance.now() - start) / 1000);
      await device.close();
      await victim.lists(0);
      megabytes.push(residentMegabytes(victim));
    }
    return { made: stop(), slowest: Math.max(...seconds), megabytes };
  };
  const steady = await endure(1000, 8);
  const heavy = await endure(20_000, 2);
  await victim.stop();
  await room.close();

  const [early, late] = [steady.megabytes[1]!, steady.megabytes.at(-1)!];
  return [
    { name: 'hostile connections, at 1,000 a minute', value: steady.made, unit: 'in all' },
    { name: 'slowest listing of an honest peer', value: steady.slowest, unit: 's', atMost: 3 },
    { name: 'memory after 80 s against 20 s', value: late / early, unit: '×', atMost: 1.1 },
    { name: 'memory after 80 s', value: late, unit: 'MB' },
    { name: 'slowest listing at 20,000 a minute', value: heavy.slowest, unit: 's', atMost: 3 },
    { name: 'memory at 20,000 a minute', value: heavy.megabytes.at(-1)!, unit: 'MB' },
  ];
}
