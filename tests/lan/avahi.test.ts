import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { needProgram } from '../support/needs.js';
import { meet, openOffice } from './office.js';

const patiently = (check) => vi.waitFor(check, { timeout: 20_000 });

/** Starts Avahi with a message bus and a /run of its own. Returns the environment for its tools. */
async function startAvahi(context, host) {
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
  writeFileSync(config, '[server]\nuse-ipv6=no\n');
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
