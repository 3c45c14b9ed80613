// The unpacked Linux build, with its fuses set. It is driven through Chromium's debugging port.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright';
import { expect, test } from 'vitest';
import { closing, tempDir } from '../support/cleanup.js';
import { runCli, startCli, startProgram } from '../support/cli.js';
import { eventually } from '../support/devices.js';
import { needElectron } from '../support/electron.js';
import { openDisplay } from '../support/electron-process.js';
import { root } from '../support/needs.js';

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
    'dir',
    ...settings.map((one) => `-c.${one}`),
  ];
  const { code, stdout, stderr } = await startProgram(builder, { cwd: root }).ended;
  expect(code, stdout + stderr).toBe(0);
  return join(
    output,
    readdirSync(output).find((name) => name.endsWith('unpacked')),
  );
}

test('the packaged app hosts a group and sees a peer', { timeout: 900_000 }, async (context) => {
  if (process.platform !== 'linux') context.skip('only the Linux build is tested');
  const electronDir = dirname(needElectron(context));
  const display = closing((await openDisplay()) ?? context.skip('there is no display and no Xvfb'));
  const unpacked = await build(electronDir);
  expect(existsSync(join(unpacked, 'resources/app.asar.unpacked/node_modules/@libsql'))).toBe(true);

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
