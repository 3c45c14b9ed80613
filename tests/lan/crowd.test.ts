import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { buildLab, counted, firewall } from './lab.js';
import { GONE_MS } from './office.js';

const SCRIPT = `${import.meta.dirname}/crowd-process.ts`;

/** Hosts with these numbers of devices. `drops` counts, for each device, the lists that it has left. */
async function openRoom(context, sizes) {
  const lab = await buildLab(context);
  const total = Object.values(sizes).reduce((sum, size) => sum + size);
  const group = await startGroup(Array.from({ length: total }, (_, i) => [`p${i}`, `p${i + 1}`]));
  const [hosts, drops] = [{}, new Map()];
  let joined = 0;
  for (const [i, [name, size]] of Object.entries(sizes).entries()) {
    const host = await lab.host(name, `10.1.0.${i + 1}/24`);
    const profiles = [];
    while (profiles.length < size) profiles.push((await joinAs(group, `p${joined++}`)).profileDir);
    const lists = new Map();
    /** Starts its devices, and waits until they list each other and `present` more. */
    const start = (present) => {
      const { child } = host.start([
        process.execPath,
        '--import',
        'tsx',
        SCRIPT,
        String(present),
        ...profiles,
      ]);
      hosts[name].child = child;
      createInterface(child.stdout).on('line', (line) => {
        const { id, listed } = JSON.parse(line);
        for (const peer of lists.get(id) ?? []) {
          if (!listed.includes(peer)) drops.set(peer, (drops.get(peer) ?? 0) + 1);
        }
        lists.set(id, listed);
      });
      return listEach([hosts[name]], present + size - 1);
    };
    hosts[name] = { ...host, size, lists, start };
  }
  return { lab, hosts, drops };
}

const idsOn = (hosts) => hosts.flatMap(({ lists }) => [...lists.keys()]);
const listsOn = (hosts) => hosts.flatMap(({ lists }) => [...lists.values()]);

function listEach(hosts, count) {
  const expected = hosts.flatMap(({ size }) => Array(size).fill(count));
  const lengths = () => listsOn(hosts).map(({ length }) => length);
  return vi.waitFor(() => expect(lengths()).toEqual(expected), { timeout: 120_000, interval: 200 });
}

function forget(hosts, gone) {
  const ghosts = () =>
    listsOn(hosts)
      .flat()
      .filter((id) => idsOn(gone).includes(id));
  return vi.waitFor(() => expect(ghosts()).toEqual([]), { timeout: GONE_MS, interval: 200 });
}

test('a room of 50 is quiet, and loses the vanished in 30 s, under 30% loss and with a liar', {
  timeout: 280_000,
  // The loss is random, and has no seed. A long enough run of it holds up TCP past any limit.
  retry: 1,
}, async (context) => {
  const sizes = { east: 14, west: 14, north: 13, liar: 1, frozen: 3, unplugged: 5 };
  const { lab, hosts, drops } = await openRoom(context, sizes);
  const { east, west, north, liar, frozen, unplugged } = hosts;
  const [all, honest] = [Object.values(hosts), [east, west, north]];
  for (const host of all) await host.start(idsOn(all).length);
  await listEach(all, 49);

  // The first queries of mDNS, and the calls that crossed, have to die down.
  await sleep(12_000);
  for (const host of all) firewall(host, 'output', 'counter');
  await sleep(18_000);
  const perMinute = (all.reduce((sum, host) => sum + counted(host), 0) / 50) * (60 / 18);
  expect(perMinute).toBeLessThan(100);

  drops.clear();
  liar.child.kill('SIGUSR2');
  await sleep(5000);
  for (const host of all) firewall(host, 'input', 'numgen random mod 100 < 30 drop');
  frozen.child.kill('SIGSTOP');
  lab.switch.sh('ip link set unplugged-eth0 nomaster');
  await Promise.all([forget(honest, [frozen, unplugged]), forget([unplugged], honest)]);

  // Each has left the lists of the unplugged. At this loss, a link or two may fail by itself.
  for (const id of idsOn(honest)) expect(drops.get(id)).toBeLessThan(unplugged.size + 5);
  for (const host of all) host.sh('nft flush ruleset');
  frozen.child.kill('SIGCONT');
  lab.switch.sh('ip link set unplugged-eth0 master lan');
  await listEach(all, 49);
});

test('the vanished go in 30 s also where most leave at once, and some cannot reach each other', async (context) => {
  const { lab, hosts } = await openRoom(context, { east: 3, west: 3, open: 18 });
  const { east, west, open } = hosts;
  firewall(east, 'input', 'ip saddr 10.1.0.2 drop');
  firewall(west, 'input', 'ip saddr 10.1.0.1 drop');
  await open.start(0);
  for (const host of [east, west]) await host.start(18);
  await Promise.all([listEach([east, west], 20), listEach([open], 23)]);
  await sleep(8000);
  lab.switch.sh('ip link set open-eth0 nomaster');
  await Promise.all([forget([east, west], [open]), forget([open], [east, west])]);
});
