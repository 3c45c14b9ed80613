import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { siteOf } from '../../protocol/addresses.js';
import { makeTicket, relayPublicKey } from '../../protocol/relay-keys.js';
import {
  decodeRelayMessage,
  encodeRelayMessage,
  PIECE_BYTES,
  RELAY_PROTOCOL,
} from '../../protocol/relay-messages.js';
import { Relay } from '../../relay/relay.js';
import { newGroup, startLoner, until } from '../network/members.js';
import { closed, frameHeader, openWebSocket, unframe, wiretap } from '../network/sockets.js';
import { closing } from '../support/cleanup.js';

async function startRelay(groups, options = {}) {
  const served = groups.flatMap(({ keys }) => keys.map(({ key }) => relayPublicKey(key)));
  const serves = (key) => served.some((each) => each.equals(key));
  const relay = closing(await Relay.start({ host: '127.0.0.1', port: 0, serves, ...options }));
  return Object.assign(relay, { url: `ws://127.0.0.1:${relay.port}` });
}

const via = ({ url }, group, room = undefined) => startLoner(group, { relay: { url, room } });
const inRoom = (...members) =>
  until(() => {
    for (const { network } of members) expect(network.status.relay.state).toBe('connected');
  });

/** Speaks to the relay by hand. */
async function knock({ port }, options = {}) {
  const ws = await openWebSocket(port, options, RELAY_PROTOCOL);
  const next = async () => {
    await until(() => expect(ws.inbox).not.toEqual([]));
    return decodeRelayMessage(ws.inbox.shift());
  };
  const post = (message) => ws.send(encodeRelayMessage(message));
  return { ws, next, post, nonce: (await next()).nonce };
}

async function enter(relay, { keys }, options = {}) {
  const caller = await knock(relay, options);
  caller.post({ kind: 'join', tickets: [makeTicket(keys[0].key, caller.nonce)] });
  return { ...caller, peers: (await caller.next()).peers };
}

test('members meet through the relay, and part when one turns it off', async () => {
  const group = newGroup();
  const relay = await startRelay([group]);
  const [a, b, c] = [await via(relay, group), await via(relay, group), await via(relay, group)];
  await until(() => expect([a, b, c].map(({ links }) => links.size)).toEqual([2, 2, 2]));
  c.network.setRelay(null);
  await until(() =>
    expect([a, b, c].map((m) => m.peers())).toEqual([[b.presence], [a.presence], []]),
  );
  expect(c.network.status.relay).toEqual({ state: 'off' });
});

test('rooms keep groups, codes and epochs apart', async () => {
  const [group, other] = [newGroup(), newGroup()];
  const later = [{ epoch: 2, key: randomBytes(32) }];
  const both = [...later, ...group.keys];
  const relay = await startRelay([{ keys: both }, other]);
  const members = {
    old: await via(relay, group, 'Hall B'),
    current: await via(relay, { keys: both }, ' hall b'),
    next: await via(relay, { keys: later }, 'HALL B'),
    elsewhere: await via(relay, group, 'Hall C'),
    codeless: await via(relay, group),
    outsider: await via(relay, other, 'Hall B'),
  };
  await inRoom(...Object.values(members));
  await until(() => expect(members.current.links.size).toBe(2));
  expect(Object.values(members).map(({ handshakes }) => handshakes)).toEqual([1, 2, 1, 0, 0, 0]);
});

test('without a code, the room is the public address, which only a trusted proxy may state', async () => {
  const group = newGroup();
  const from = (address) => ({ headers: { 'x-forwarded-for': `198.51.100.99, ${address}` } });
  const sizes = async (relay, addresses) => {
    const found = [];
    for (const each of addresses) found.push((await enter(relay, group, from(each))).peers.length);
    return found;
  };
  const addresses = ['192.0.2.1', '192.0.2.2', '192.0.2.1', '2001:db8::1', '2001:db8:0:0:5::2'];
  const behindProxy = await startRelay([group], { trustProxy: true });
  expect(await sizes(behindProxy, addresses)).toEqual([0, 0, 1, 0, 1]);
  expect(await sizes(await startRelay([group]), addresses)).toEqual([0, 1, 2, 3, 4]);
  expect(siteOf('2001:db8:0:1::')).not.toBe(siteOf('2001:db8::1:0:0:0'));
});

test('only members are admitted: not another group or a replayed ticket', async () => {
  const group = newGroup();
  const relay = await startRelay([group]);
  const { network } = await via(relay, newGroup());
  await until(() =>
    expect(network.status.relay.problem).toBe('the relay does not serve this group'),
  );

  const [first, second] = [await knock(relay), await knock(relay)];
  second.post({ kind: 'join', tickets: [makeTicket(group.keys[0].key, first.nonce)] });
  expect(await closed(second.ws)).toBe(4001);
  await closed(first.ws);
});

test('the relay cannot tell which member joins, or read the room code or the channel', async () => {
  const group = newGroup();
  const relay = await startRelay([group]);
  const tap = await wiretap(relay.port);
  const a = await via({ url: `ws://127.0.0.1:${tap.port}` }, group, 'boardroom');
  const b = await via(relay, group, 'boardroom');
  await until(() => expect([a.peers(), b.peers()]).toEqual([[b.presence], [a.presence]]));

  const [sent, received] = [unframe(tap.fromCaller), unframe(tap.fromListener)];
  const { nonce } = decodeRelayMessage(Buffer.from(received.payloads[0]));
  // Anyone with the group's key would have sent these very bytes.
  const tickets = [makeTicket(group.keys[0].key, nonce, 'boardroom')];
  expect(sent.payloads[0]).toEqual(encodeRelayMessage({ kind: 'join', tickets }));
  const everything = Buffer.concat([
    Buffer.from(sent.head),
    ...sent.payloads,
    ...received.payloads,
  ]);
  for (const secret of [
    'boardroom',
    group.keys[0].key,
    a.presenceKey.publicKey,
    b.presenceKey.publicKey,
  ]) {
    expect(everything.includes(secret)).toBe(false);
  }
});

test('a direct link takes over from a relayed one, and the relay takes over again', async () => {
  const group = newGroup();
  const relay = await startRelay([group]);
  const [a, b] = [await via(relay, group), await via(relay, group)];
  await until(() => expect([a.events, b.events]).toEqual([['link'], ['link']]));
  await a.network.connect(b.address);
  await until(() => expect(b.events).toEqual(['link', 'link', 'unlink']));
  await relay.close();
  await until(() => expect(a.network.status.relay.state).toBe('failed'));
  expect([a.peers(), b.peers()]).toEqual([[b.presence], [a.presence]]);

  await startRelay([group], { port: relay.port });
  await inRoom(a, b);
  await until(() => expect(a.handshakes).toBe(3));
  expect(a.events).toEqual(['link', 'link', 'unlink']);
  const [direct] = a.links;
  direct.close();
  await until(() => expect([...a.links].map((link) => link === direct)).toEqual([false]));
});

test('new keys are brought to the relay', async () => {
  const [before, after] = [newGroup(), { keys: [{ epoch: 2, key: randomBytes(32) }] }];
  const relay = await startRelay([before, after]);
  const [a, b] = [await via(relay, before), await via(relay, after)];
  await inRoom(a, b);
  a.keys = after.keys;
  a.network.recheck();
  await until(() => expect(a.peers()).toEqual([b.presence]));
});

test('a frame longer than one piece arrives whole, but not from a peer that has proved nothing', async () => {
  const group = newGroup();
  const relay = await startRelay([group]);
  const sends = [];
  const a = await via(relay, group);
  await inRoom(a);
  const b = await startLoner(group, { relay, onSend: (send) => sends.push(send) });
  await until(() => expect([a.links.size, b.links.size]).toEqual([1, 1]));
  const frames = [PIECE_BYTES, PIECE_BYTES + 1, 3_000_000].map((size) => randomBytes(size));
  const seen = [];
  [...a.links][0].receive = (frame) => seen.push(frame);
  for (const frame of frames) sends[0](frame);
  await until(() =>
    expect(seen.map((frame, i) => frames[i].equals(frame))).toEqual([true, true, true]),
  );

  const rude = await enter(relay, group);
  const [peer] = rude.peers;
  rude.post({ kind: 'open', peer });
  rude.post({ kind: 'frame', peer, bytes: Buffer.alloc(1025) });
  expect(await rude.next()).toEqual({ kind: 'close', peer });
  expect(seen).toHaveLength(3);
});

test('nothing is forwarded out of a room', async () => {
  const [group, other] = [newGroup(), newGroup()];
  const relay = await startRelay([group, other]);
  const target = await enter(relay, group);
  const [friend, outsider] = [await enter(relay, group), await enter(relay, other)];
  const [peer] = friend.peers;
  outsider.post({ kind: 'frame', peer, bytes: Buffer.from('outside') });
  await new Promise((resolve) => outsider.ws.once('pong', resolve).ping());
  friend.post({ kind: 'frame', peer, bytes: Buffer.from('inside') });
  expect(String((await target.next()).bytes)).toBe('inside');
});

test('the relay limits the size of messages and of rooms', async () => {
  const group = newGroup();
  const relay = await startRelay([group], { maxRoomSize: 2 });
  const stranger = await knock(relay);
  stranger.ws.tcp.write(frameHeader(1025));
  expect(await closed(stranger.ws)).toBe(1009);
  const [member] = [await enter(relay, group), await enter(relay, group)];
  const third = await via(relay, group);
  await until(() => expect(third.network.status.relay.cause).toBe('full'));
  member.ws.tcp.write(frameHeader(PIECE_BYTES + 6));
  expect(await closed(member.ws)).toBe(1009);
});

test('the relay limits how fast a member sends', async () => {
  const group = newGroup();
  const relay = await startRelay([group], { bytesPerSecond: 200_000 });
  const [target, flooder] = [await enter(relay, group), await enter(relay, group)];
  const start = performance.now();
  const bytes = Buffer.alloc(50_000);
  for (let i = 0; i < 200; i++) flooder.post({ kind: 'frame', peer: flooder.peers[0], bytes });
  await until(() => expect(target.ws.inbox.length).toBeGreaterThan(10));
  await sleep(300);
  expect(target.ws.inbox.length).toBeLessThan(13 + (4 * (performance.now() - start)) / 1000);
});

test('a member that does not read costs its sender the channel, and nobody the connection', async () => {
  const group = newGroup();
  const relay = await startRelay([group], { bytesPerSecond: 1e9 });
  const [stuck, sender] = [await enter(relay, group), await enter(relay, group)];
  stuck.ws.pause();
  const [peer] = sender.peers;
  for (let i = 0; i < 500; i++)
    sender.post({ kind: 'piece', peer, bytes: Buffer.alloc(PIECE_BYTES) });
  expect(await sender.next()).toEqual({ kind: 'close', peer });
  expect((await enter(relay, group)).peers).toHaveLength(2);
});

test('a member cannot keep another busy by opening channel after channel', async () => {
  const group = newGroup();
  const relay = await startRelay([group]);
  const victim = await via(relay, group);
  await inRoom(victim);
  const pest = await enter(relay, group);
  for (let i = 0; i < 500; i++) pest.post({ kind: 'open', peer: pest.peers[0] });
  const friend = await via(relay, group);
  await until(() => expect(victim.peers()).toEqual([friend.presence]));
  expect(victim.handshakes).toBeLessThan(40);
});
