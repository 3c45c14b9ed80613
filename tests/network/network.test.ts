import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { Route } from '../../device/network/routes.js';
import { describeRoutes } from '../../main/network/status.js';
import { closing } from '../support/cleanup.js';
import { newGroup, startLoner, startMember, until } from './members.js';

const othersOf = (member, all) =>
  all
    .filter((other) => other !== member)
    .map(({ presence }) => presence)
    .sort();

test('devices that start together each keep one link to every other, the same at both ends', async () => {
  const group = newGroup();
  const all = await Promise.all(Array.from({ length: 6 }, () => startMember(group)));
  await until(() => {
    const ends = new Map();
    for (const member of all) {
      expect(member.peers()).toEqual(othersOf(member, all));
      for (const { handshakeHash } of member.links) {
        const hash = handshakeHash.toString('hex');
        ends.set(hash, (ends.get(hash) ?? 0) + 1);
      }
    }
    expect([...ends.values()]).toEqual(Array(15).fill(2));
  });
});

test('a duplicate connection never leaves the peer unlisted in between', async () => {
  const group = newGroup();
  const [a, b] = [await startLoner(group), await startLoner(group)];
  await Promise.all([
    a.network.connect(b.address),
    b.network.connect(a.address),
    a.network.connect(`localhost:${b.network.port}`),
  ]);
  await until(() => expect([...a.links][0].handshakeHash).toEqual([...b.links][0].handshakeHash));
  for (const { events, links } of [a, b]) {
    expect(links.size).toBe(1);
    expect(events.join(' ')).toMatch(/^link( link unlink)*$/);
  }
});

test('a device that quits is unlinked, and is not then reported as unreachable', async () => {
  const group = newGroup();
  const [a, b] = [await startMember(group), await startMember(group)];
  await until(() => expect(a.peers()).toEqual([b.presence]));
  await b.network.close();
  expect(b.peers()).toEqual([]);
  await until(() => expect(a.network.status).toMatchObject({ peers: 0, unreachable: [] }));
});

test('a member of another group is counted as a stranger, and linked once keys are shared', async () => {
  const group = newGroup();
  const a = await startMember(group);
  const b = await startMember({ ...group, keys: newGroup().keys });
  await until(() => expect([a, b].map((m) => m.network.status.strangers)).toEqual([1, 1]));
  expect([a.events, b.events]).toEqual([[], []]);

  b.keys = group.keys;
  b.network.recheck();
  await until(() => expect([a.peers(), b.peers()]).toEqual([[b.presence], [a.presence]]));
  await until(() => expect([a, b].map((m) => m.network.status.strangers)).toEqual([0, 0]));
});

test.for(['caller', 'listener'])(
  'keys that reach the %s during a handshake are tried afterwards',
  async (side) => {
    const group = newGroup();
    const onSend = () =>
      queueMicrotask(() => {
        if (late.keys === group.keys) return;
        late.keys = group.keys;
        late.network.recheck();
      });
    const other = await startLoner(group);
    const late = await startLoner(newGroup(), {
      onSend,
      connect: side === 'caller' ? [other.address] : [],
    });
    if (side === 'listener') expect(await other.network.connect(late.address)).toBe('stranger');
    await until(() => expect(late.peers()).toEqual([other.presence]));
    await until(() => expect([late, other].map((m) => m.network.status.strangers)).toEqual([0, 0]));
  },
);

test('a device counts as one stranger, and as none once it is a member at any address', () => {
  const routeTo = (instance, kind) =>
    Object.assign(new Route('', 'heard', '', null), { instance, outcome: { kind } });
  const strangers = (...routes) => describeRoutes(routes, () => true).strangers;
  expect(strangers(routeTo('a', 'stranger'), routeTo('a', 'stranger'))).toBe(1);
  expect(strangers(routeTo('a', 'member'), routeTo('a', 'stranger'))).toBe(0);
  expect(strangers(routeTo('a', 'member'), routeTo('b', 'stranger'))).toBe(1);
});

test('a stranger that quits is no longer counted', async () => {
  const group = newGroup();
  const a = await startMember(group);
  const b = await startMember({ ...group, keys: newGroup().keys });
  await until(() => expect(a.network.status.strangers).toBe(1));
  await b.network.close();
  await until(() => expect(a.network.status.strangers).toBe(0));
});

test('a link ends with the epoch that it was proved in, and is made again in the next', async () => {
  const group = newGroup();
  const [a, b] = [await startMember(group), await startMember(group)];
  await until(() => expect(a.peers()).toEqual([b.presence]));
  const [before] = a.links;
  a.keys = b.keys = [{ ...newGroup().keys[0], epoch: 2 }];
  await until(() => expect([...a.links].map((link) => link === before)).toEqual([false]));
});

test('an address given at start is called until someone listens there', async () => {
  const group = newGroup();
  const first = await startLoner(group);
  const { port } = first.network;
  await first.network.close();
  const a = await startLoner(group, { connect: [first.address] });
  await until(() =>
    expect(a.network.status.unreachable).toMatchObject([
      { address: first.address, typed: true, cause: 'ECONNREFUSED' },
    ]),
  );
  const b = await startLoner(group, { port });
  await until(() => expect(a.peers()).toEqual([b.presence]));
  expect(a.network.status.unreachable).toEqual([]);
});

test('connect says who answered, or why nobody did', async () => {
  const group = newGroup();
  const [a, b, stranger] = await Promise.all([group, group, newGroup()].map((g) => startLoner(g)));
  expect(await a.network.connect(b.address)).toBe('member');
  expect(await a.network.connect(stranger.address)).toBe('stranger');
  await stranger.network.close();
  await expect(a.network.connect(stranger.address)).rejects.toThrow(
    `cannot reach ${stranger.address}: the connection was refused`,
  );
  for (const address of ['', '127.0.0.1', '127.0.0.1:0', '127.0.0.1:65536', '::1:80', 'a b:1']) {
    await expect(a.network.connect(address)).rejects.toMatchObject({ code: 'bad-address' });
  }
});

test('a device never lists itself', async () => {
  const a = await startMember(newGroup());
  await expect(a.network.connect(a.address)).rejects.toMatchObject({ code: 'own-address' });
  expect(a.events).toEqual([]);
});

test('a port in use, an unknown interface and a bad address each stop the start', async () => {
  const taken = closing(createServer());
  await new Promise((resolve) => taken.listen(0, '127.0.0.1', resolve));
  const { port } = taken.address();
  const start = (options) => startMember(newGroup(), options);
  await expect(start({ port })).rejects.toThrow(
    `cannot listen on port ${port}: the port is in use`,
  );
  await expect(start({ connect: ['nowhere'] })).rejects.toMatchObject({ code: 'bad-address' });
  await expect(start({ relay: { url: 'ftp://x' } })).rejects.toMatchObject({ code: 'bad-relay' });
  if (process.platform === 'linux') {
    await expect(start({ interfaces: ['wifi9'] })).rejects.toThrow(
      /no network interface wifi9.*lo/,
    );
  }
});
