import { hostname } from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkInterfaces, checkMulticast, checkPeers } from '../../main/network/checks.js';
import { diagnose } from '../../main/network/diagnosis.js';
import { startGroup } from '../support/group.js';
import { newGroup, startMember, until } from './members.js';
import { announcement, listen, openMdns } from './sockets.js';

const HOUR = 3_600_000;
const fresh = () => ({ expiresAt: Date.now() + 40 * HOUR, syncedAt: Date.now() });

async function checksOf(input) {
  const { checks, report } = await diagnose({ listenMs: 300, ...input });
  for (const { verdict, advice } of checks) {
    expect(advice !== undefined).toBe(verdict === 'warning' || verdict === 'problem');
  }
  return { ...Object.fromEntries(checks.map((check) => [check.id, check])), report };
}

test('when all is well every check says so', async () => {
  const group = newGroup();
  const [a] = [await startMember(group), await startMember(group)];
  await until(() => expect(a.links.size).toBe(1));
  const server = (await startGroup()).address;
  const found = await checksOf({ network: a.network, server, bundle: fresh() });
  const ids = ['multicast', 'peers', 'server', 'clock', 'bundle'];
  expect(ids.map((id) => found[id].verdict)).toEqual(Array(5).fill('ok'));
  expect(found.interfaces.finding).toContain('That reaches only this computer');
});

test('a device that is heard and cannot be reached is reported, with the port to open', async () => {
  const group = newGroup();
  const { network } = await startMember(group);
  const { port } = await listen((socket) => socket.destroy());
  const mdns = await openMdns(group.serviceType);
  await until(async () => {
    await mdns.send(announcement(group.serviceType, 'blocked', port));
    expect(network.status.unreachable).toHaveLength(1);
  });
  await until(async () => {
    const { peers } = await checksOf({ network });
    expect(peers.verdict).toBe('problem');
    expect(peers.finding).toContain('1 device heard but not reached');
  });
  expect(checkPeers(network.status, 'linux').advice).toContain(`TCP port ${network.port}`);
});

test('a server that is down is told apart from one with the wrong certificate', async () => {
  const [ours, other] = [await startGroup(), await startGroup()];
  const wrong = await checksOf({ server: { urls: other.address.urls, pin: ours.address.pin } });
  expect(wrong.server.finding).toContain('Something else answers');
  const unvouched = await checksOf({ server: { ...ours.address, pin: null } });
  expect(unvouched.server.verdict).toBe('problem');
  const down = await listen((socket) => socket.destroy());
  const urls = [`https://127.0.0.1:${down.port}`];
  const found = await checksOf({ server: { ...ours.address, urls } });
  expect([found.server.verdict, found.clock.verdict]).toEqual(['warning', 'skipped']);
  const second = await checksOf({ server: { ...ours.address, urls: [...urls, ours.url] } });
  expect(second.server.verdict).toBe('ok');
});

test("a wrong clock is measured against the server's", async () => {
  const server = (await startGroup()).address;
  const now = Date.now;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() - 3 * HOUR);
  onTestFinished(() => clock.mockRestore());
  const found = await checksOf({ server });
  expect(found.clock.verdict).toBe('problem');
  expect(found.clock.finding).toBe("This computer's clock is 3 hours behind the server's.");
});

test('keys that are running out, or have run out, are reported with their age', async () => {
  const at = (synced, expires) =>
    checksOf({
      bundle: { syncedAt: Date.now() + synced * HOUR, expiresAt: Date.now() + expires * HOUR },
    });
  expect((await at(-30, 2.1)).bundle).toMatchObject({
    verdict: 'warning',
    finding: 'Your keys are good for 2 hours. They were fetched 30 hours ago.',
  });
  expect((await at(-120, -72)).bundle).toMatchObject({
    verdict: 'problem',
    finding: 'Your keys expired 3 days ago. They were fetched 5 days ago.',
  });
});

test('the report holds no name of a host, a room or a peer', async () => {
  const group = newGroup();
  const { port } = await listen((socket) => socket.destroy());
  const relay = { url: `ws://localhost:${port}`, room: 'acme-board' };
  const a = await startMember(group, { relay, connect: [`localhost:${port}`] });
  const b = await startMember(group);
  await until(() =>
    expect(a.network.status).toMatchObject({ peers: 1, relay: { state: 'failed' } }),
  );
  const server = { urls: [`https://localhost:${port}`], pin: null };
  const { report } = await checksOf({ network: a.network, server, bundle: fresh() });
  expect(report).toMatch(/^problem +Relay +The relay cannot be used/m);
  for (const name of ['localhost', 'acme', b.presence]) expect(report).not.toContain(name);
  expect(report.split(/[^\w.-]+/)).not.toContain(hostname());
});

test('a VPN, and the settings of each system, are named as likely causes', () => {
  const nic = { loopback: false, used: true, heard: 'nothing' };
  const wifi = { ...nic, name: 'en0', addresses: ['192.168.1.20'], problem: 'EHOSTUNREACH' };
  const vpn = { ...nic, name: 'utun4', addresses: ['10.8.0.2'] };
  const status = { online: true, port: 4000, peers: 0, peersHere: 0, interfaces: [wifi, vpn] };
  expect(checkInterfaces(status).finding).toMatch(/en0 \(192.168.1.20\).*utun4 looks like a VPN/);
  expect(checkMulticast(status, 'darwin').advice).toContain('Local Network');
  expect(checkMulticast(status, 'win32').advice).toContain('Windows Firewall');
  const idleTunnel = { ...status, interfaces: [wifi, { ...vpn, addresses: [] }] };
  expect(checkInterfaces(idleTunnel).verdict).toBe('ok');
});
