import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Bonjour } from 'bonjour-service';
import dns from 'dns-packet';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Beacon } from '../../main/network/beacon.js';
import { listInterfaces } from '../../main/network/interfaces.js';
import { readSightings } from '../../main/network/mdns-records.js';
import { closing } from '../support/cleanup.js';
import { newGroup, newServiceType, startMember, until } from './members.js';
import { announcement, listen, needManyLoopbacks, openMdns } from './sockets.js';

const records = (packet, type) => packet.answers.filter((record) => record.type === type);
const responses = ({ heard }) => heard.filter(({ type }) => type === 'response');
const question = (serviceType) => [{ type: 'PTR', name: `_${serviceType}._tcp.local` }];

/** Runs timeouts for `seconds` without waiting, and lets the packets of each step be delivered. */
async function fastForward(seconds) {
  for (let passed = 0; passed < seconds; passed += 5) {
    vi.advanceTimersByTime(5000);
    await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
  }
  await sleep(100);
}

function fakeTimeouts() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
}

test('a standard browser finds the service, and hears its goodbye', async () => {
  const group = newGroup();
  const { network } = await startMember(group);
  const bonjour = new Bonjour({ interface: '127.0.0.1', bind: '0.0.0.0' });
  onTestFinished(() => bonjour.destroy());
  const browser = bonjour.find({ type: group.serviceType });
  await until(() => expect(browser.services).toHaveLength(1));
  expect(browser.services[0]).toMatchObject({
    name: expect.stringMatching(/^[0-9a-f]{16}$/),
    host: expect.stringMatching(/^[0-9a-f]{16}\.local$/),
    port: network.port,
    addresses: ['127.0.0.1'],
  });
  expect(browser.services[0].txt).toEqual({ v: '1' });
  await network.close();
  await until(() => expect(browser.services).toEqual([]));
});

test('both names change every 15 minutes, at no cost to the link', async () => {
  const group = newGroup();
  const mdns = await openMdns(group.serviceType);
  const a = await startMember(group);
  fakeTimeouts();
  const b = await startMember(group);
  await until(() => expect([a.links.size, b.links.size]).toEqual([1, 1]));
  // Both may have dialled, and a leap of the clock would time out the handshake that is under way.
  for (let step = 0; step < 50; step++) {
    await sleep(30);
    vi.advanceTimersByTime(100);
  }
  const before = [a.events.length, a.handshakes];
  await fastForward(31 * 60);

  const own = responses(mdns)
    .flatMap((packet) => records(packet, 'SRV'))
    .filter(({ data }) => data.port === b.network.port);
  const names = [...new Set(own.map(({ name }) => name))];
  expect([names.length, new Set(own.map(({ data }) => data.target)).size]).toEqual([3, 3]);
  expect(own.filter(({ ttl }) => ttl === 0).map(({ name }) => name)).toEqual(names.slice(0, 2));
  expect([a.events.length, a.handshakes]).toEqual(before);
  expect(a.peers()).toEqual([b.presence]);
});

test('queries go on for ever, but thin out, and more so in a crowd', async () => {
  const queriesPerMinute = async (neighbours) => {
    const type = newServiceType();
    const mdns = await openMdns(type);
    const browser = { onSighting() {}, neighbours: () => neighbours };
    const beacon = closing(new Beacon({ type, offer: { port: 9 }, browser }));
    beacon.use(listInterfaces({ interfaces: ['lo'] }).filter(({ used }) => used));
    await fastForward(180);
    const early = mdns.heard.length;
    await fastForward(600);
    return (mdns.heard.length - early) / 10;
  };
  fakeTimeouts();
  const [alone, crowded] = [await queriesPerMinute(0), await queriesPerMinute(200)];
  expect(alone).toBeLessThan(1.5);
  expect(crowded).toBeLessThan(alone / 2);
  expect(crowded).toBeGreaterThan(0);
});

test('a storm of queries gets one answer a second, and a known answer gets none', async () => {
  const group = newGroup();
  const mdns = await openMdns(group.serviceType);
  await startMember(group);
  await until(() => expect(responses(mdns)).toHaveLength(2));
  const questions = question(group.serviceType);
  await mdns.send({ questions, answers: records(responses(mdns)[0], 'PTR') });
  await sleep(1300);
  expect(responses(mdns)).toHaveLength(2);

  const start = performance.now();
  for (let i = 0; i < 300; i++) await mdns.send({ questions }).then(() => sleep(5));
  await until(() => expect(responses(mdns).length).toBeGreaterThan(2));
  expect(responses(mdns).length - 2).toBeLessThanOrEqual(1 + (performance.now() - start) / 1000);
});

test('a newcomer that can be called gets no answer, and one that cannot does', async () => {
  const group = newGroup();
  const mdns = await openMdns(group.serviceType);
  const settled = await startMember(group);
  const answers = () =>
    responses(mdns).filter((p) => records(p, 'SRV')[0].data.port === settled.network.port).length;
  await until(() => expect(answers()).toBe(2));
  const friend = await startMember({ ...group, serviceType: newServiceType() });
  await friend.network.connect(settled.address);
  const ask = (instance, port) =>
    mdns.send({
      questions: question(group.serviceType),
      additionals: announcement(group.serviceType, instance, port).answers,
    });
  await until(() => expect(settled.links.size).toBe(1));
  await ask('friend', friend.network.port);
  await sleep(1500);
  expect(answers()).toBe(2);
  await ask('firewalled', (await listen()).port);
  await until(() => expect(answers()).toBe(3));
});

test('malformed packets and a flood of false announcements do not keep a peer out', async (context) => {
  needManyLoopbacks(context);
  const group = newGroup();
  const a = await startMember(group);
  const mdns = await openMdns(group.serviceType, '127.0.0.66');
  const traps = await Promise.all(
    Array.from({ length: 100 }, () => listen(undefined, '127.0.0.66')),
  );
  let b;
  for (let i = 0; i < 3000; i++) {
    const packet = dns.encode(announcement(group.serviceType, `n${i}`, traps[i % 100].port));
    await mdns.send(i % 3 ? packet : packet.subarray(0, i % packet.length));
    if (i % 50 === 0) await mdns.send(randomBytes(i * 3)).then(() => sleep(1));
    if (i === 1500) b = await startMember(group);
  }
  await until(() => expect(a.peers()).toEqual([b.presence]));
  // Each of the two holds at most 16 calls to one address open.
  for (const { sockets } of traps) for (const socket of sockets) socket.resume();
  await until(() => {
    const open = traps.flatMap(({ sockets }) => sockets).filter((socket) => !socket.closed);
    expect(open.length).toBeGreaterThan(0);
    expect(open.length).toBeLessThanOrEqual(32);
  });
});

test('taking the name of a peer, or saying goodbye for it, does not hide it', async (context) => {
  needManyLoopbacks(context);
  const group = newGroup();
  const a = await startMember(group);
  const hidden = await startMember({ ...group, serviceType: newServiceType() });
  const [forger, honest] = await Promise.all(
    ['127.0.0.66', '127.0.0.1'].map((address) => openMdns(group.serviceType, address)),
  );
  const claim = announcement(
    group.serviceType,
    'same',
    (await listen(undefined, '127.0.0.66')).port,
  );
  await forger.send(claim);
  await honest.send(announcement(group.serviceType, 'same', hidden.network.port));
  await forger.send({ ...claim, answers: [{ ...claim.answers[0], ttl: 0 }] });
  await until(() => expect(a.peers()).toEqual([hidden.presence]));
});

test('of the addresses that a packet states, only those on the link are read', () => {
  const stated = ['10.0.0.7', '203.0.113.9', '127.0.0.1'];
  const addresses = stated.map((data) => ({ type: 'A', name: 'HOST.local', data }));
  const packet = announcement('x', 'Name', 4000, addresses);
  const sightings = readSightings(packet, '_x._tcp.local', '10.0.0.2', (a) => a.startsWith('10.'));
  expect(sightings.map(({ host }) => host)).toEqual(['10.0.0.2', '10.0.0.7']);
});

test('one sender that lists many neighbours gets the calls of one', async (context) => {
  needManyLoopbacks(context);
  const group = newGroup();
  const a = await startMember(group);
  const hosts = Array.from({ length: 40 }, (_, i) => `127.0.2.${i + 1}`);
  const traps = await Promise.all(hosts.map((host) => listen(undefined, host)));
  const mdns = await openMdns(group.serviceType, '127.0.0.66');
  for (const [i, data] of hosts.entries()) {
    const address = { type: 'A', name: 'host.local', data };
    await mdns.send(announcement(group.serviceType, `n${i}`, traps[i].port, [address]));
  }
  const called = () => traps.filter(({ sockets }) => sockets.length > 0).length;
  await until(() => expect(called()).toBe(16));
  const b = await startMember(group);
  await until(() => expect(a.peers()).toEqual([b.presence]));
  expect(called()).toBeLessThan(40);
});
