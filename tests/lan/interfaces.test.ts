import { setTimeout as sleep } from 'node:timers/promises';
import dns from 'dns-packet';
import { expect, test, vi } from 'vitest';
import { announcement } from '../network/sockets.js';
import { counted, firewall } from './lab.js';
import { meet, openOffice } from './office.js';

/** Ada is on two networks, with the default route on the second. Bob is on one, Cy on the other. */
async function twoNetworks(context) {
  const office = await openOffice(context);
  const a = await office.host('ada', '10.1.0.1/24');
  office.plug(a, 'eth1', '172.17.0.1/24', { bridge: 'dock' });
  a.sh('ip route add default dev eth1');
  const b = await office.host('bob', '10.1.0.2/24');
  return [office, a, b, await office.host('cy', '172.17.0.3/24', { bridge: 'dock' })];
}

/** Runs a script with a socket that has joined the mDNS group on `address`. */
function withMdns(host, address, script) {
  const setUp = `const socket = require('node:dgram').createSocket({ type: 'udp4', reuseAddr: true });
    socket.bind(5353, () => {
      socket.addMembership('224.0.0.251', '${address}');
      socket.setMulticastInterface('${address}');
      console.log('joined');
      ${script}
    });`;
  return host.start([process.execPath, '-e', setUp]);
}

test('peers are found on two interfaces, and each hears only its own address', async (context) => {
  const [office, a, b, c] = await twoNetworks(context);
  const capture = withMdns(
    b,
    '10.1.0.2',
    "socket.on('message', (m) => console.log(m.toString('hex')))",
  );
  await vi.waitFor(() => expect(capture.output).toContain('joined'), { timeout: 20_000 });
  const [ada, bob, cy] = await Promise.all([a, b, c].map((host) => office.nearby(host)));
  await Promise.all([ada.lists(['bob', 'cy']), bob.lists(['ada']), cy.lists(['ada'])]);

  const packets = capture.output
    .split('\n')
    .slice(1, -1)
    .map((hex) => Buffer.from(hex, 'hex'));
  const stated = packets
    .flatMap((bytes) => dns.decode(bytes).answers)
    .filter(({ type }) => type === 'A');
  expect(new Set(stated.map(({ data }) => data))).toEqual(new Set(['10.1.0.1', '10.1.0.2']));
  expect(Buffer.concat(packets).includes('laptop')).toBe(false);
});

test('an interface that is left out sends nothing and answers nobody', async (context) => {
  const [office, a, b, c] = await twoNetworks(context);
  firewall(a, 'output', 'oifname eth1 udp dport 5353 counter');
  const ada = await office.nearby(a, '--exclude-interface', 'eth1');
  const cy = await office.nearby(c, '--connect', `172.17.0.1:${ada.port}`);
  await meet(ada, await office.nearby(b));
  await sleep(1500);
  expect([counted(a), ada.names(), cy.names()]).toEqual([0, ['bob'], []]);
});

test('with --interface lo nothing leaves loopback', async (context) => {
  const [office, a, b] = await twoNetworks(context);
  firewall(a, 'output', 'oifname != lo meta l4proto { udp, igmp } counter');
  firewall(a, 'output', 'oifname != lo tcp flags & syn == syn counter');
  const ada = await office.nearby(a, '--interface', 'lo');
  const bob = await office.nearby(b, '--connect', `10.1.0.1:${ada.port}`);
  const cy = await office.nearby({ ...a, name: 'cy' }, '--interface', 'lo');
  await Promise.all([ada.lists(['cy']), cy.lists(['ada'])]);
  for (const option of ['--connect', '--relay']) {
    const args = [
      '--profile',
      office.profiles.di,
      '--interface',
      'lo',
      option,
      `10.1.0.2:${bob.port}`,
    ];
    const { code, stderr } = await a.cli('nearby', ...args).ended;
    expect([code, stderr]).toEqual([1, expect.stringContaining('keeps to loopback')]);
  }
  expect([counted(a), bob.names()]).toEqual([0, []]);
});

test('a peer on two networks and both IP versions is one entry, and outlives one way', async (context) => {
  const office = await openOffice(context);
  const hosts = [];
  for (const [i, name] of ['ada', 'bob'].entries()) {
    hosts.push(await office.host(name, `10.1.0.${i + 1}/24`, { ipv6: true }));
    office.plug(hosts[i], 'eth1', `10.2.0.${i + 1}/24`, { bridge: 'wired', ipv6: true });
  }
  const [ada, bob] = await Promise.all(hosts.map((host) => office.nearby(host)));
  await meet(ada, bob);
  await sleep(8000);
  expect([ada.kinds(), bob.kinds()]).toEqual(Array(2).fill(['ready', 'peer']));
  // A duplicate stays open for three seconds.
  const established = () => hosts[0].sh('ss -Htn state established').trim().split('\n');
  await expect.poll(established, { timeout: 10_000, interval: 500 }).toHaveLength(1);

  const [before] = bob.entries().keys();
  hosts[0].sh('ip link set eth0 down');
  await vi.waitFor(() => expect(bob.entries().has(before)).toBe(false), { timeout: 10_000 });
  await meet(ada, bob);
});

test('peers meet on a network with nothing but link-local IPv6', async (context) => {
  const office = await openOffice(context);
  const [a, b] = [
    await office.host('ada', '', { ipv6: true }),
    await office.host('bob', '', { ipv6: true }),
  ];
  await meet(await office.nearby(a), await office.nearby(b));
});

test('an announcement cannot make us dial outside the local network', async (context) => {
  const office = await openOffice(context);
  const [a, b] = [await office.host('ada', '10.1.0.1/24'), await office.host('bob', '10.1.0.2/24')];
  // Bob's host is also the router, and the "outside" is another of its addresses.
  b.sh('ip address add 10.9.0.9/32 dev eth0');
  a.sh('ip route add default via 10.1.0.2');
  firewall(a, 'output', 'ip daddr != 10.1.0.0/24 tcp dport 4000 counter');
  firewall(b, 'input', 'ip daddr 10.1.0.2 tcp dport 4000 counter');
  await office.nearby(a);
  const addresses = ['10.9.0.9', '127.0.0.1'].map((data) => ({
    type: 'A',
    name: 'host.local',
    data,
  }));
  const hex = dns.encode(announcement('social-pal', 'lure', 4000, addresses)).toString('hex');
  const shout = `setInterval(() => socket.send(Buffer.from('${hex}', 'hex'), 5353, '224.0.0.251'), 200)`;
  for (const source of ['10.9.0.9', '10.1.0.2']) withMdns(b, source, shout);
  await vi.waitFor(() => expect(counted(b)).toBeGreaterThan(4), { timeout: 30_000, interval: 500 });
  expect(counted(a)).toBe(0);
});
