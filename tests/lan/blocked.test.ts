import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { firewall } from './lab.js';
import { meet, openOffice } from './office.js';

async function twoHosts(context) {
  const office = await openOffice(context);
  return [office, await office.host('ada', '10.1.0.1/24'), await office.host('bob', '10.1.0.2/24')];
}

test('with client isolation, the doctor says so and the relay finds the peer', async (context) => {
  const [office, a, b] = await twoHosts(context);
  office.switch.sh(`bridge link set dev ada-eth0 isolated on
    bridge link set dev bob-eth0 isolated on`);
  // The relay is beyond a router, which gives everyone behind it one public address.
  const router = await office.host('router', '10.1.0.254/24');
  office.plug(router, 'wan0', '10.9.0.1/24', { bridge: 'wan' });
  router.sh(`echo 1 > /proc/sys/net/ipv4/ip_forward
    nft add table ip nat
    nft add chain ip nat out '{ type nat hook postrouting priority 100; }'
    nft add rule ip nat out oifname wan0 masquerade`);
  for (const host of [a, b]) host.sh('ip route add default via 10.1.0.254');
  const cloud = await office.host('cloud', '10.9.0.2/24', { bridge: 'wan' });
  const keys = join(tempDir(), 'keys.json');
  writeFileSync(
    keys,
    (await runCli(['admin', 'relay-keys', '--data', office.group.dataDir])).stdout,
  );
  await cloud.cli('relay', '--keys', keys).waitFor(/listening on/);

  const bob = await office.nearby(b, '--relay', 'ws://10.9.0.2:7434');
  const { multicast } = await office.doctor(a);
  expect(multicast.advice).toMatch(/keeps its devices apart.*relay/);
  const ada = await office.nearby(a, '--relay', 'ws://10.9.0.2:7434');
  await meet(ada, bob);
  await bob.stop();
  await ada.lists([]);
});

test('with multicast blocked, the peer is found by address', async (context) => {
  const [office, a, b] = await twoHosts(context);
  office.switch.sh(`bridge link set dev ada-eth0 mcast_flood off
    bridge link set dev bob-eth0 mcast_flood off`);
  const bob = await office.nearby(b);
  const { multicast, peers } = await office.doctor(a);
  expect(multicast.advice).toContain('Connect by address');
  expect(peers.finding).toMatch(/^0 devices/);
  await meet(await office.nearby(a, '--connect', `10.1.0.2:${bob.port}`), bob);
});

test('a firewall that lets nothing in does not matter, whoever starts first', async (context) => {
  const [office, a, b] = await twoHosts(context);
  firewall(b, 'input', 'tcp flags & (syn | ack) == syn drop');
  let [ada, bob] = [await office.nearby(a), await office.nearby(b)];
  await meet(ada, bob);
  await ada.stop();
  ada = await office.nearby(a);
  await meet(ada, bob);
});

test('a VPN that takes the local network is named by the doctor', async (context) => {
  const [office, a, b] = await twoHosts(context);
  office.plug(a, 'wg0', '10.8.0.2/24', { bridge: 'tunnel' });
  a.sh('ip route add blackhole 10.1.0.2');
  a.sh('echo 0 | tee /proc/sys/net/ipv4/conf/*/rp_filter');
  await office.nearby(b);
  const { code, interfaces, peers } = await office.doctor(a);
  expect(interfaces.finding).toContain('wg0 looks like a VPN');
  expect(peers.finding).toContain('1 device heard but not reached');
  expect(code).toBe(1);
});

test('with 30% of packets lost each way, the peer is still found', async (context) => {
  const [office, a, b] = await twoHosts(context);
  for (const host of [a, b])
    firewall(host, 'input', 'iifname eth0 numgen random mod 100 < 30 drop');
  const [ada, bob] = [await office.nearby(a), await office.nearby(b)];
  await meet(ada, bob, 100_000);
});
