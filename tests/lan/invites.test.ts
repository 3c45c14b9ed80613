import { expect, test } from 'vitest';
import { parseInvite } from '../../protocol/invite.js';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { startGroup } from '../support/group.js';
import { buildLab, firewall } from './lab.js';

/** Starts a server on `host`, and gives a way to make Ada's invites. */
async function serve(host, dataDir = undefined) {
  const group = await startGroup('ada-bob', { dataDir });
  await group.close();
  const data = ['--data', group.dataDir];
  const server = host.cli('server', ...data);
  await server.waitFor(/listening on/);
  const invite = async () =>
    (await runCli(['admin', 'invite', 'ada', '--web', ...data])).stdout.trim();
  return { server, invite, dataDir: group.dataDir };
}

async function joins(host, invite) {
  expect(await host.cli('join', invite, '--profile', tempDir()).ended).toMatchObject({ code: 0 });
}

test.for([
  ['bridges of containers', (i) => `br-${i}`, ''],
  ['interfaces with plain names, and no route', (i) => `net${i}`, ''],
  ['interfaces with plain names', (i) => `net${i}`, 'ip route add default via 10.1.0.254'],
  ['tunnels, one with the default route', (i) => `tun${i}`, 'ip route add default dev tun3'],
])(
  'behind twelve %s, an invite leads with the address that members reach',
  async ([, name, route], context) => {
    const lab = await buildLab(context);
    const [host, ada] = [await lab.host('bob'), await lab.host('ada', '10.1.0.1/24')];
    for (let i = 0; i < 12; i++)
      lab.plug(host, name(i), `172.${17 + i}.0.1/16`, { bridge: `own${i}` });
    lab.plug(host, 'wlan0', '10.1.0.2/24');
    host.sh(route);
    // A computer on a network with others has spoken to one of them.
    await ada.cli('join', `https://10.1.0.2:1/app/#token=${'t'.repeat(43)}`, '--profile', tempDir())
      .ended;
    firewall(ada, 'output', 'udp dport 5353 drop');
    const link = await (await serve(host)).invite();
    expect(link).toMatch(/^https:\/\/10\.1\.0\.2:7433\/app\/#/);
    await joins(ada, link);
  },
);

test('on a network of IPv6 alone an invite has its lasting address, and works', async (context) => {
  const lab = await buildLab(context);
  const host = await lab.host('bob', 'fd00::2/64 nodad', { ipv6: true });
  const ada = await lab.host('ada', 'fd00::1/64 nodad', { ipv6: true });
  host.sh(`ip address add fd00::dead/64 dev eth0 nodad preferred_lft 0`);
  lab.plug(host, 'docker0', '172.17.0.1/16', { bridge: 'own' });
  firewall(ada, 'output', 'udp dport 5353 drop');
  const link = await (await serve(host)).invite();
  expect(parseInvite(link).urls).toEqual(
    ['[fd00::2]', '172.17.0.1', '127.0.0.1'].map((at) => `https://${at}:7433`),
  );
  await joins(ada, link);
});

test("an invite outlives its server's address, even where another group's server has taken that", async (context) => {
  const lab = await buildLab(context);
  const [host, ada] = [await lab.host('bob', '10.1.0.2/24'), await lab.host('ada', '10.1.0.1/24')];
  const { invite } = await serve(host);
  const [one, two] = [await invite(), await invite()];
  host.sh('ip address del 10.1.0.2/24 dev eth0; ip address add 10.1.0.88/24 dev eth0');
  await expect.poll(invite, { timeout: 30_000 }).toContain('10.1.0.88');
  await joins(ada, one);
  await serve(await lab.host('cy', '10.1.0.2/24'));
  await joins(ada, two);
});

test('an invite is not spoilt by a second server on loopback, while it runs or after', async (context) => {
  const lab = await buildLab(context);
  const [host, ada] = [await lab.host('bob', '10.1.0.2/24'), await lab.host('ada', '10.1.0.1/24')];
  firewall(ada, 'output', 'udp dport 5353 drop');
  const { invite, dataDir } = await serve(host);
  const second = host.cli('server', '--data', dataDir, '--host', '127.0.0.1', '--port', 0);
  await second.waitFor(/listening on/);
  const during = await invite();
  await second.stop();
  for (const link of [during, await invite()]) await joins(ada, link);
});
