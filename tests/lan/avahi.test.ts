import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { needProgram } from '../support/needs.js';
import { counted, firewall } from './lab.js';
import { meet, openOffice } from './office.js';

const patiently = (check) => vi.waitFor(check, { timeout: 20_000 });

/** Starts Avahi with a message bus and a /run of its own. Returns the environment for its tools. */
async function startAvahi(context, host, settings = '[server]\nuse-ipv6=no\n') {
  const [dbus, avahi] = ['dbus-daemon', 'avahi-daemon'].map((name) => needProgram(context, name));
  const folder = tempDir();
  const [socket, busConfig, config] = ['bus', 'bus.conf', 'avahi.conf'].map((name) =>
    join(folder, name),
  );
  writeFileSync(
    busConfig,
    `<busconfig><listen>unix:path=${socket}</listen><policy context="default">
      <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
    </policy></busconfig>`,
  );
  writeFileSync(config, settings);
  host.start([dbus, '--nofork', '--config-file', busConfig]);
  await patiently(() => expect(existsSync(socket)).toBe(true));
  const env = { DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${socket}` };
  const script = `mount -t tmpfs tmpfs /run && exec ${avahi} -f ${config} --no-drop-root --no-chroot --no-rlimits`;
  const daemon = host.start(['unshare', '--mount', 'sh', '-c', script], env);
  await patiently(() => expect(daemon.output).toContain('Server startup complete'));
  return { env, daemon };
}

test('beside Avahi, peers are found, and avahi-browse resolves their records', async (context) => {
  const browse = needProgram(context, 'avahi-browse');
  const office = await openOffice(context);
  const [a, b] = [await office.host('ada', '10.1.0.1/24'), await office.host('bob', '10.1.0.2/24')];
  const bob = await office.nearby(b);
  const { env, daemon } = await startAvahi(context, a);
  const ada = await office.nearby(a);
  await meet(ada, bob);

  const browser = a.start([browse, '--resolve', '--parsable', '_social-pal._tcp'], env);
  const resolved = (address, { port }) =>
    new RegExp(`^=;eth0;IPv4;(\\w{16});.*;\\w{16}\\.local;${address};${port};"v=1"$`, 'm');
  await patiently(() => {
    expect(browser.output).toMatch(resolved('10.1.0.1', ada));
    expect(browser.output).toMatch(resolved('10.1.0.2', bob));
  });
  const [, name] = resolved('10.1.0.2', bob).exec(browser.output);
  await bob.stop();
  await patiently(() => expect(browser.output).toContain(`-;eth0;IPv4;${name}`));
  expect(daemon.output).not.toMatch(/conflict|invalid/i);
});

test.for([
  { family: 'IPv4', net: (n) => `10.${n}.0.`, bits: 24, networks: ['10.1.0.0/16', '10.2.0.0/16'] },
  { family: 'IPv6', net: (n) => `fd00:${n}::`, bits: 64, networks: ['fd00:1::/48', 'fd00:2::/48'] },
])(
  "behind a reflector, peers in the operator's networks are met, and no others: $family",
  async ({ family, net, bits, networks }, context) => {
    const office = await openOffice(context, { networks });
    const ipv6 = family === 'IPv6';
    const flags = ipv6 ? ' nodad' : '';
    const router = await office.host('router');
    router.sh('echo 1 | tee /proc/sys/net/ipv4/ip_forward /proc/sys/net/ipv6/conf/all/forwarding');
    const hosts = [];
    for (const [i, name] of ['ada', 'bob', 'cy'].entries()) {
      const [prefix, floor] = [net(i + 1), { bridge: `floor${i}`, ipv6 }];
      office.plug(router, `eth${i}`, `${prefix}1/${bits}${flags}`, floor);
      hosts.push(await office.host(name, `${prefix}2/${bits}${flags}`, floor));
      hosts[i].sh(`ip route add default via ${prefix}1`);
    }
    const [a, b, c] = hosts;
    // Cy's own calls are dropped, so a link could come only from a call to Cy.
    firewall(c, 'output', 'tcp flags syn / syn,ack drop');
    firewall(c, 'input', 'tcp flags syn / syn,ack counter');
    const only = ipv6 ? 'use-ipv4=no\nuse-ipv6=yes' : 'use-ipv6=no';
    await startAvahi(context, router, `[server]\n${only}\n[reflector]\nenable-reflector=yes\n`);
    await office.nearby(c);
    const ada = await office.nearby(a);
    await meet(ada, await office.nearby(b), 20_000);
    expect([ada.names(), counted(c)]).toEqual([['bob'], 0]);
  },
);
