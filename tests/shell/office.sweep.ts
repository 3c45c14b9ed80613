import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatLink, parseInvite } from '../../protocol/invite.js';
import { createInvites } from '../../server/group/invites.js';
import { photograph } from '../support/browser.js';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { launchApp } from '../support/electron.js';
import { startGroup } from '../support/group.js';
import { startProxy } from '../support/proxy.js';

const NO_VARIABLES = { HTTPS_PROXY: '', https_proxy: '', ALL_PROXY: '', all_proxy: '' };

/** Chromium's switch takes the place of the system's settings, and is read in the same way. */
async function behindProxy(context, profile = tempDir()) {
  const proxy = await startProxy();
  const args = ['--profile', profile, `--proxy-server=${proxy.address}`];
  const { page } = await launchApp(context, args, NO_VARIABLES);
  await page.getByText('Welcome to Social PaL').waitFor();
  return { page, asked: proxy.asked };
}

test("the app joins through the system's proxy, and calls nobody else", async (context) => {
  const group = await startGroup('ada-bob');
  const host = `group.test:${group.port}`;
  const [link] = await createInvites(group.store, ['ada']);
  const invite = formatLink({ ...parseInvite(link), urls: [`https://${host}`] });
  const { page, asked } = await behindProxy(context);
  const outcome = await page.evaluate((invite) => socialPal.actions.join({ invite }), invite);
  expect([outcome.ok, new Set(asked)]).toEqual([true, new Set([host])]);
});

test('so does a hosted server go to its provider', async (context) => {
  const profile = tempDir();
  const { page, asked } = await behindProxy(context, profile);
  await page.getByRole('button', { name: 'Host a group' }).click();
  await page.getByLabel('Name of the group', { exact: true }).fill('Sample studio');
  await page.getByLabel('Your name', { exact: true }).fill('Ada');
  await page.getByRole('button', { name: 'Start the group' }).click();
  await page.getByText('Who may see your name?').waitFor();

  // What answers there is a group's server, and no provider.
  const host = `provider.test:${(await startGroup()).port}`;
  const settings = [`issuer=https://${host}`, 'clientId=pal', 'clientSecret=sample'];
  const flags = [...settings.flatMap((it) => ['--set', it]), '--data', join(profile, 'group')];
  const { stdout } = await runCli(['admin', 'provider', 'set', 'oidc', ...flags]);
  const link = /socialpal:\S+/.exec(stdout)[0];
  await runCli(['login', link, '--no-browser', '--timeout', '1', '--profile', tempDir()]);
  expect(new Set(asked)).toEqual(new Set([host]));
});

test('the help screen opens a log, which tells what happened and names nobody', async (context) => {
  const group = await startGroup('quill-marlin', { names: { quill: 'Ada Quillfeather' } });
  const { profileDir } = await joinAs(group, 'quill');
  await group.close();
  const { app, page } = await launchApp(context, ['--profile', profileDir]);
  await app.evaluate(({ shell }) => {
    shell.openPath = async (path) => {
      globalThis.opened = path;
      return '';
    };
  });
  await page.getByRole('button', { name: 'Why can’t I see anyone?' }).first().click();
  await page.evaluate(() => socialPal.actions.connectTo({ address: 'quill marlin' }));
  await page.getByRole('button', { name: 'Open the log' }).click();
  await photograph(page, 'help-with-log');

  const text = await eventually(async () => {
    const read = readFileSync(await app.evaluate(() => globalThis.opened), 'utf8');
    expect(read).toContain('sync cause=server-unreachable');
    return read;
  });
  expect(text).toMatch(/ start version=\d.* failed action=connectTo code=bad-address/s);
  expect(text).not.toMatch(/quill|marlin|127\.0|social-pal-test/i);
});
