import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { PROFILE_FILE } from '../../client/node/folder-storage.js';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { BACK_MS, GONE_MS, meet, openOffice, startNearby } from './office.js';

test('after an address change the peer is back in 10 s, as one entry under a new id', async (context) => {
  const office = await openOffice(context);
  const [a, b] = [await office.host('ada', '10.1.0.1/24'), await office.host('bob', '10.1.0.2/24')];
  const [ada, bob] = [await office.nearby(a), await office.nearby(b)];
  await meet(ada, bob);
  const [before] = bob.entries().keys();
  a.sh('ip address del 10.1.0.1/24 dev eth0; ip address add 10.1.0.77/24 dev eth0');
  await vi.waitFor(
    () => {
      expect([ada.names(), bob.names()]).toEqual([['bob'], ['ada']]);
      expect(bob.entries().has(before)).toBe(false);
    },
    { timeout: BACK_MS },
  );
});

test('nothing that a device says on a new network shows the port that it had on the last', async (context) => {
  const office = await openOffice(context);
  const [a, b] = [await office.host('ada', '10.1.0.1/24'), await office.host('bob', '10.2.0.2/24')];
  const [ada, bob] = [await office.nearby(a), await office.nearby(b)];
  // The port in an SRV record, after its priority and weight.
  const record = String.fromCharCode(0, 0, 0, 0, ada.port >> 8, ada.port & 255);
  const eavesdropper = b.start([
    process.execPath,
    '-e',
    `
    const socket = require('node:dgram').createSocket({ type: 'udp4', reuseAddr: true });
    socket.on('message', (bytes, { address }) => address === '10.2.0.1' && process.stdout.write(bytes));
    socket.bind(5353, () => console.log('ready', socket.addMembership('224.0.0.251', '10.2.0.2')));`,
  ]);
  await vi.waitFor(() => expect(eavesdropper.output).toContain('ready'), { timeout: BACK_MS });
  a.sh('ip address del 10.1.0.1/24 dev eth0; ip address add 10.2.0.1/24 dev eth0');
  await meet(ada, bob);
  await vi.waitFor(() => expect(eavesdropper.output).toContain('_social-pal'), {
    timeout: BACK_MS,
  });
  expect(eavesdropper.output).not.toContain(record);
  expect(a.sh('ss -Hltn')).not.toContain(`:${ada.port} `);
});

test('a device starts offline, comes on, loses its address and comes back, quietly', async (context) => {
  const office = await openOffice(context);
  const [a, b] = [await office.host('ada'), await office.host('bob', '10.1.0.2/24')];
  const [ada, bob] = [await office.nearby(a), await office.nearby(b)];
  office.plug(a, 'eth0', '10.1.0.1/24');
  await meet(ada, bob);
  a.sh('ip address flush dev eth0');
  await ada.lists([]);
  a.sh('ip address add 10.1.0.1/24 dev eth0');
  await meet(ada, bob);
  const { code, stderr } = await ada.stop();
  expect(code).toBe(0);
  expect(stderr).not.toMatch(/error|E[A-Z]{5,}/);
});

test('a frozen peer and an unplugged one are gone in 30 s, and back in 10 s', async (context) => {
  const office = await openOffice(context);
  const names = ['ada', 'bob', 'cy', 'di'];
  const hosts = [];
  for (const [i, name] of names.entries())
    hosts.push(await office.host(name, `10.1.0.${i + 1}/24`));
  const all = await Promise.all(hosts.map((host) => office.nearby(host)));
  const [ada, bob, cy, di] = all;
  const allMeet = () =>
    Promise.all(all.map((run, i) => run.lists(names.filter((name) => name !== names[i]))));
  await allMeet();

  bob.child.kill('SIGSTOP');
  office.switch.sh('ip link set cy-eth0 nomaster');
  await Promise.all([
    ada.lists(['di'], GONE_MS),
    di.lists(['ada'], GONE_MS),
    cy.lists([], GONE_MS),
  ]);
  bob.child.kill('SIGCONT');
  office.switch.sh('ip link set cy-eth0 master lan');
  await allMeet();
  expect(ada.kinds().filter((kind) => kind === 'gone')).toHaveLength(2);
});

test('a hosted server is found again after it changes address', async (context) => {
  const office = await openOffice(context);
  const [a, b] = [await office.host('ada', '10.1.0.1/24'), await office.host('bob', '10.1.0.2/24')];
  const { dataDir } = office.group;
  await office.group.close();
  await b.cli('server', '--data', dataDir).waitFor(/listening on/);
  const invite = async () => (await runCli(['admin', 'invite', 'ada', '--data', dataDir])).stdout;
  const profile = join(tempDir(), 'profile');
  expect(await a.cli('join', (await invite()).trim(), '--profile', profile).ended).toMatchObject({
    code: 0,
  });

  b.sh('ip address del 10.1.0.2/24 dev eth0; ip address add 10.1.0.88/24 dev eth0');
  await startNearby(a, profile);
  await vi.waitFor(
    () => expect(readFileSync(join(profile, PROFILE_FILE), 'utf8')).toContain('10.1.0.88'),
    { timeout: 45_000 },
  );
  expect(await invite()).toContain('10.1.0.88');
});
