// The deb's contents, with the fuses set. The app is driven through Chromium's debugging port.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright';
import { expect, test } from 'vitest';
import { closing, tempDir } from '../support/cleanup.js';
import { runCli, startCli, startProgram } from '../support/cli.js';
import { eventually } from '../support/devices.js';
import { needElectron } from '../support/electron.js';
import { openDisplay } from '../support/electron-process.js';
import { needProgram, root } from '../support/needs.js';

/** Builds the deb, and returns its path. */
async function build(electronDir) {
  const output = tempDir();
  const version = readFileSync(join(electronDir, 'version'), 'utf8').trim();
  const settings = [
    `electronDist=${electronDir}`,
    `electronVersion=${version}`,
    `directories.output=${output}`,
  ];
  const builder = [
    join(root, 'node_modules/.bin/electron-builder'),
    '--linux',
    'deb',
    ...settings.map((one) => `-c.${one}`),
  ];
  const env = { ...process.env, CUSTOM_FPM_PATH: join(import.meta.dirname, 'fpm') };
  const { code, stdout, stderr } = await startProgram(builder, { cwd: root, env }).ended;
  expect(code, stdout + stderr).toBe(0);
  return join(
    output,
    readdirSync(output).find((name) => name.endsWith('.deb')),
  );
}

test('the packaged app hosts a group and sees a peer', { timeout: 900_000 }, async (context) => {
  if (process.platform !== 'linux') context.skip('only the Linux build is tested');
  const electronDir = dirname(needElectron(context));
  const display = closing((await openDisplay()) ?? context.skip('there is no display and no Xvfb'));
  const dpkgDeb = needProgram(context, 'dpkg-deb');
  const dpkg = (...args) => String(execFileSync(dpkgDeb, args));
  const [deb, system] = [await build(electronDir), tempDir()];
  dpkg('--raw-extract', deb, system);
  const unpacked = join(system, 'opt/Social PaL');
  expect(dpkg('--field', deb)).toMatch(/^Package: social-pal$.*^Depends: .*libnss3/ms);
  expect(readFileSync(join(system, 'DEBIAN/postinst'), 'utf8')).toContain('/etc/apparmor.d/');
  expect(readdirSync(join(unpacked, 'resources')).filter((name) => /^app/.test(name))).toEqual([
    'app.asar',
    'apparmor-profile',
  ]);
  const { desktopName } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entry = readFileSync(join(system, 'usr/share/applications', desktopName), 'utf8');
  expect(entry).toContain('Exec="/opt/Social PaL/social-pal-desktop" %U\n');
  expect(entry).toContain('x-scheme-handler/socialpal');
  // The app carries no SQLite. An Electron that is too old to have its own finds libsql here.
  if (Number.parseInt(readFileSync(join(electronDir, 'version'), 'utf8'), 10) < 38) {
    symlinkSync(join(root, 'node_modules'), join(unpacked, 'resources/node_modules'));
  }

  // If the fuse were not set, this variable would start Node instead of the app.
  const env = {
    ...process.env,
    ...display.env,
    XDG_CONFIG_HOME: tempDir(),
    ELECTRON_RUN_AS_NODE: '1',
  };
  const flags = ['--no-sandbox', '--disable-gpu', '--remote-debugging-port=0', '--interface', 'lo'];
  const app = startProgram([join(unpacked, 'social-pal-desktop'), ...flags], { env });
  await eventually(() => expect(app.stderr).toMatch(/DevTools listening on \S+\n/));
  const [, endpoint] = /listening on (\S+)/.exec(app.stderr);
  const browser = closing(await chromium.connectOverCDP(endpoint, { noDefaults: true }));
  const [browserContext] = browser.contexts();
  const page = browserContext.pages()[0] ?? (await browserContext.waitForEvent('page'));
  const press = (name) => page.getByRole('button', { name }).first().click();
  const type = (label, text) => page.getByLabel(label, { exact: true }).fill(text);

  await press('Host a group');
  await type('Name of the group', 'Sample studio');
  await type('Your name', 'Ada');
  await press('Start the group');
  await press('Continue');
  await type('Their name', 'Ben');
  await press('Make an invite');
  const invite = await page.getByLabel('Invite link').inputValue();
  await press('Done');
  await press('Nearby');

  const profile = ['--profile', tempDir()];
  expect((await runCli(['join', invite, ...profile])).code).toBe(0);
  await startCli(['nearby', ...profile, '--interface', 'lo']).waitFor(/\+ Ada: A direct tie/);
  await page
    .getByRole('button', { name: /Ben.*A direct tie/ })
    .first()
    .waitFor();
  expect((await app.stop()).code).toBe(0);
});
