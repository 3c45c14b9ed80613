import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { linkMaker, newGroup, startLoner, until } from './members.js';
import {
  closed,
  frameHeader,
  listen,
  needManyLoopbacks,
  openSocket,
  openWebSocket,
  unframe,
  wiretap,
} from './sockets.js';

/** Proves membership by hand, and leaves the WebSocket to the test. */
async function enter(member) {
  const before = member.links.size;
  const ws = await openWebSocket(member.network.port);
  const link = linkMaker(() => member.keys)('initiator', (frame) => ws.send(frame));
  ws.on('message', (frame) => link.receive(frame));
  link.start();
  await until(() => expect(member.links.size).toBe(before + 1));
  return ws;
}

test('a web page is refused, by its origin or by a rebound host name', async () => {
  const member = await startLoner(newGroup());
  const { network } = member;
  for (const options of [
    { origin: 'https://example.org' },
    { origin: `http://127.0.0.1:${network.port}` },
    { origin: 'null', protocolVersion: 8 },
    { headers: { host: `rebound.example.org:${network.port}` } },
  ]) {
    await expect(openWebSocket(network.port, options)).rejects.toThrow('403');
  }
  const response = await fetch(`http://127.0.0.1:${network.port}/`);
  expect([response.status, await response.text(), member.handshakes]).toEqual([426, '', 0]);
});

test('a stranger is cut off at the header of a message over 1 KiB', async () => {
  const { network } = await startLoner(newGroup());
  const ws = await openWebSocket(network.port);
  ws.tcp.write(frameHeader(1025));
  expect(await closed(ws)).toBe(1009);
});

test('a member may send 32 MiB, and is cut off at the header of anything longer', async () => {
  const member = await startLoner(newGroup());
  const ws = await enter(member);
  const seen = [];
  [...member.links][0].receive = (frame) => seen.push(frame.length);
  ws.send(Buffer.alloc(32 * 2 ** 20));
  await until(() => expect(seen).toEqual([32 * 2 ** 20]));
  ws.tcp.write(frameHeader(32 * 2 ** 20 + 1));
  expect(await closed(ws)).toBe(1009);
  await until(() => expect(member.links.size).toBe(0));
});

test('silent, slow and half-finished callers are all cut off', async () => {
  const member = await startLoner(newGroup());
  const { port } = member.network;
  const [silent, slow] = [openSocket(port), openSocket(port)];
  slow.write('GET / HTTP/1.1\r\n');
  const drip = setInterval(() => slow.write('a: b\r\n'), 200);
  const [mute, cut, half] = await Promise.all([1, 2, 3].map(() => openWebSocket(port)));
  cut.tcp.write(frameHeader(500));
  linkMaker(() => member.keys)('initiator', (frame) => half.send(frame)).start();
  await Promise.all([silent, slow, mute, cut, half].map(closed));
  clearInterval(drip);
  expect(member.events).toEqual([]);
});

test('noise, text and oversized headers end only their own connection', async () => {
  const group = newGroup();
  const [member, friend] = [await startLoner(group), await startLoner(group)];
  const { port } = member.network;
  await friend.network.connect(member.address);
  const ends = [];
  for (const bytes of [randomBytes(5000), `GET / HTTP/1.1\r\nx: ${'y'.repeat(5000)}\r\n\r\n`]) {
    const socket = openSocket(port);
    socket.write(bytes);
    ends.push(closed(socket));
  }
  for (const message of [
    'hello',
    Buffer.alloc(0),
    Buffer.alloc(34, 1).fill(0, 2),
    randomBytes(900),
  ]) {
    const ws = await openWebSocket(port);
    ws.send(message);
    ends.push(closed(ws));
  }
  await Promise.all(ends);
  await until(() => expect(member.events).toEqual(['link']));
});

test('a recorded conversation, replayed or reordered, links nobody', async () => {
  const group = newGroup();
  const [member, friend] = [await startLoner(group), await startLoner(group)];
  const tap = await wiretap(member.network.port);
  await friend.network.connect(`127.0.0.1:${tap.port}`);
  await until(() => expect(member.links.size).toBe(1));
  const { payloads } = unframe(tap.fromCaller);
  await friend.network.close();
  for (const frames of [payloads, payloads.toReversed()]) {
    const ws = await openWebSocket(member.network.port);
    for (const frame of frames) ws.send(frame);
    expect(await closed(ws)).toBe(1005);
  }
  await until(() => expect(member.events).toEqual(['link', 'unlink']));
});

test('past 256 unproven connections, the busiest address loses its oldest', async (context) => {
  needManyLoopbacks(context);
  const group = newGroup();
  const [member, friend] = [await startLoner(group), await startLoner(group)];
  const { port } = member.network;
  const gone = [];
  const open = async (label, address) => {
    const socket = openSocket(port, address).on('close', () => gone.push(label));
    await new Promise((resolve) => socket.once('connect', resolve));
  };
  await open('quiet', '127.0.0.5');
  await Promise.all(Array.from({ length: 300 }, (_, i) => open(i, '127.0.0.66')));
  expect(await friend.network.connect(member.address)).toBe('member');
  await until(() => expect(gone.length).toBeGreaterThanOrEqual(46));
  // The rest go later, when their time is up.
  expect(gone.slice(0, 46).sort((a, b) => a - b)).toEqual([...Array(46).keys()]);
});

test('a listener that never answers, or answers a byte at a time, is given up on', async () => {
  const { network } = await startLoner(newGroup());
  const silent = await listen();
  const slow = await listen((socket) => {
    socket.write('HTTP/1.1 101 Switching Protocols\r\nx: ');
    const drip = setInterval(() => socket.write('y'), 200);
    socket.on('close', () => clearInterval(drip));
  });
  const calls = [silent, slow].map(({ port }) =>
    expect(network.connect(`127.0.0.1:${port}`)).rejects.toThrow('it did not answer in time'),
  );
  await Promise.all(calls);
});

test('a redirect is not followed', async () => {
  const { network } = await startLoner(newGroup());
  const elsewhere = await listen();
  const { port } = await listen((socket) =>
    socket.write(`HTTP/1.1 302 Found\r\nLocation: ws://127.0.0.1:${elsewhere.port}/\r\n\r\n`),
  );
  await expect(network.connect(`127.0.0.1:${port}`)).rejects.toMatchObject({ code: 'unreachable' });
  expect(elsewhere.sockets).toEqual([]);
});

test('a member that floods us with frames is read slowly', async () => {
  const member = await startLoner(newGroup());
  const ws = await enter(member);
  let handled = 0;
  [...member.links][0].receive = () => handled++;
  const start = performance.now();
  for (let i = 0; i < 20_000; i++) ws.send(Buffer.alloc(200));
  await until(() => expect(handled).toBeGreaterThan(2000));
  await sleep(500);
  expect(handled).toBeLessThan(3000 + (performance.now() - start) / 2);
});

test('members together cannot make us hold unfinished messages without bound', async () => {
  const member = await startLoner(newGroup());
  const hoarders = [];
  for (let i = 0; i < 5; i++) hoarders.push(await enter(member));
  const most = Buffer.alloc(30 * 2 ** 20);
  for (const { tcp } of hoarders) tcp.write(frameHeader(32 * 2 ** 20), () => tcp.write(most));
  await until(() => expect(member.links.size).toBe(4), 15_000);
});
