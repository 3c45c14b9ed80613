// Plain sockets on loopback, for playing the other side by hand.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import dns from 'dns-packet';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

export function needManyLoopbacks(context) {
  if (process.platform !== 'linux') context.skip('only Linux answers on all of 127.0.0.0/8');
}

/** Resolves when the socket has closed, with or without an error. */
export const closed = (socket) =>
  new Promise((resolve) => socket.on('error', () => {}).once('close', resolve));

export function openSocket(port, localAddress = undefined) {
  const socket = connect({ port, host: '127.0.0.1', localAddress }).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  return socket.resume();
}

/** `ws.inbox` collects its messages, and `ws.tcp` is the socket beneath. */
export async function openWebSocket(port, options = {}, protocol = []) {
  const ws = Object.assign(new WebSocket(`ws://127.0.0.1:${port}`, protocol, options), {
    inbox: [],
  });
  onTestFinished(() => ws.terminate());
  ws.on('upgrade', ({ socket }) => Object.assign(ws, { tcp: socket }));
  ws.on('message', (bytes) => ws.inbox.push(bytes));
  await once(ws, 'open');
  return ws.on('error', () => {});
}

/** The start of a masked binary frame that promises `length` bytes. */
export function frameHeader(length) {
  const header = Buffer.alloc(length < 65_536 ? 8 : 14);
  header.set([0x82, length < 65_536 ? 0xfe : 0xff]);
  if (length < 65_536) header.writeUInt16BE(length, 2);
  else header.writeBigUInt64BE(BigInt(length), 2);
  return header;
}

/** A TCP server. Unless `onSocket` does something, it accepts callers and says nothing. */
export async function listen(onSocket = (_socket) => {}, host = '127.0.0.1') {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    onSocket(socket);
  });
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server.listen(0, host), 'listening');
  return { port: server.address().port, sockets };
}

/** Forwards to `port`, and keeps every byte. WebSocket masks only what the caller sends. */
export async function wiretap(port) {
  const tap = { fromCaller: [], fromListener: [] };
  const server = await listen((caller) => {
    const listener = openSocketTo(port, caller);
    caller.on('data', (bytes) => tap.fromCaller.push(bytes));
    listener.on('data', (bytes) => tap.fromListener.push(bytes));
  });
  return { ...tap, ...server };
}

function openSocketTo(port, caller) {
  const listener = connect(port, '127.0.0.1').on('error', () => caller.destroy());
  caller.on('close', () => listener.destroy());
  caller.pipe(listener).pipe(caller);
  return listener;
}

/** Splits one direction of a tapped connection into its HTTP head and its unmasked payloads. */
export function unframe(chunks) {
  const stream = Buffer.concat(chunks);
  let at = stream.indexOf('\r\n\r\n') + 4;
  const head = stream.toString('latin1', 0, at);
  const payloads = [];
  while (at < stream.length) {
    const [masked, short] = [stream[at + 1] >= 0x80, stream[at + 1] & 0x7f];
    const extra = { 126: 2, 127: 8 }[short] ?? 0;
    const length = extra
      ? stream.readUInt16BE(at + extra) + (extra > 2 ? stream.readUInt16BE(at + 6) * 65_536 : 0)
      : short;
    const start = at + 2 + extra + (masked ? 4 : 0);
    const mask = masked ? stream.subarray(start - 4, start) : Buffer.alloc(4);
    payloads.push(stream.subarray(start, start + length).map((byte, i) => byte ^ mask[i % 4]));
    at = start + length;
  }
  return { head, payloads };
}

/** Hears every mDNS packet on loopback that mentions `serviceType`, and sends from `address`. */
export async function openMdns(serviceType, address = '127.0.0.1') {
  const socket = createSocket({ type: 'udp4', reuseAddr: true });
  onTestFinished(() => void socket.close());
  await once(socket.bind(5353), 'listening');
  socket.addMembership('224.0.0.251', '127.0.0.1');
  socket.setMulticastInterface(address);
  const heard = [];
  socket.on('message', (bytes, from) => {
    if (!bytes.includes(serviceType)) return;
    try {
      heard.push({ ...dns.decode(bytes), bytes, from: from.address });
    } catch {
      // One of a test's own malformed packets.
    }
  });
  const send = (packet) =>
    new Promise((resolve) => {
      const bytes = Buffer.isBuffer(packet) ? packet : dns.encode(packet);
      socket.send(bytes, 5353, '224.0.0.251', resolve);
    });
  return { heard, send };
}

export function announcement(serviceType, instance, port, more = []) {
  const name = `${instance}._${serviceType}._tcp.local`;
  const srv = { type: 'SRV', name, ttl: 120, data: { port, target: 'host.local' } };
  return { type: 'response', answers: [srv, ...more] };
}
