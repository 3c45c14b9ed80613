// The desktop app in Electron, oidc-provider, and Chromium as the system's browser.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatLink } from '../../protocol/invite.js';
import { addressOf } from '../../server/group/address.js';
import { openGroup } from '../../server/open.js';
import { EntraStandIn, OTHER_TENANT, worker } from '../sources/stand-ins/entra.js';
import { coder, GitHubStandIn } from '../sources/stand-ins/github.js';
import { newPage } from '../support/browser.js';
import { closing, tempDir } from '../support/cleanup.js';
import { launchApp } from '../support/electron.js';
import { startGroup } from '../support/group.js';
import { answerWith, signInAs, startRealProvider } from './real-provider.js';
import { addProvider, logIn } from './support.js';

const LONG = { timeout: 300_000 };

async function start(context) {
  const profileDir = tempDir();
  const browser = await newPage(context);
  const { app, page } = await launchApp(context, ['--profile', profileDir]);
  await app.evaluate(({ shell }) => {
    globalThis.opened = [];
    shell.openExternal = async (url) => void globalThis.opened.push(url);
  });
  const press = (name, within = page) => within.getByRole('button', { name }).last().click();
  return {
    browser,
    profileDir,
    page,
    press,
    type: (label, text) => page.getByLabel(label, { exact: true }).fill(text),
    sees: (text) => page.getByText(text).locator('visible=true').first().waitFor(),
    /** Presses a button, and returns the address that the app asks the system to open. */
    async opens(name, within = page) {
      await press(name, within);
      await expect.poll(() => app.evaluate(() => globalThis.opened.length), LONG).toBe(1);
      return app.evaluate(() => globalThis.opened.pop());
    },
  };
}

test('the app signs in, after each kind of bad sign-in has been refused', LONG, async (context) => {
  const { browser, press, type, sees, opens } = await start(context);
  const group = await startGroup('ada@example.com-bob@example.com newt@example.com');
  const real = await startRealProvider();
  await addProvider(group, 'oidc', real);
  const outsider = worker('ada', null, { tid: OTHER_TENANT });
  await addProvider(group, 'entra', await EntraStandIn.start({ user: outsider }));
  const devices = () => group.store.read.selectFrom('devices').select('id').execute();
  const begin = () => opens('with OpenID Connect');
  const refused = (words) => Promise.all([sees(words), browser.getByText(words).waitFor()]);

  await press('Join a group');
  await type('Invite link', formatLink(group.address));
  await press('Join');

  for (const [claims, words] of [
    [{ iss: 'https://other.example.com' }, 'another issuer'],
    [{ aud: 'another-client' }, 'meant for another application'],
    [{ exp: Math.floor(Date.now() / 1000) - 120 }, 'token has expired'],
  ]) {
    real.claims = claims;
    await signInAs(browser, await begin(), 'ada');
    await refused(words);
  }
  real.claims = undefined;

  await signInAs(browser, await begin(), 'newt');
  await refused('no verified e-mail address');

  const { code, iss } = Object.fromEntries(new URL(browser.url()).searchParams);
  await answerWith(browser, await begin(), { code, iss });
  await refused('used or too old');

  await browser.goto(await opens('with Microsoft Entra'));
  await refused('another organisation');

  await answerWith(browser, await begin(), { code, iss, state: 'another' });
  await browser.getByText('belongs to another sign-in').waitFor();
  await sees('Carry on in your browser');
  await press('Cancel');
  expect(await devices()).toEqual([]);

  await signInAs(browser, await begin(), 'ada');
  await browser.getByRole('heading', { name: 'You are signed in' }).waitFor();
  await sees(/You are in .?Our group.? as .?ada/);
  await press('Continue');
  await press('My ties');
  await sees('bob@example.com');
  expect(await devices()).toHaveLength(1);
});

test('a server that the app hosts talks to providers too', LONG, async (context) => {
  const { browser, profileDir, page, press, type, sees, opens } = await start(context);
  await press('Host a group');
  await type('Name of the group', 'Harbour Studio');
  await type('Your name', 'Ada');
  await press('Start the group');
  await press('Continue');

  const store = closing(await openGroup({ dataDir: join(profileDir, 'group') }));
  const group = { store, address: await addressOf(store) };
  const accounts = [coder(1, 'ada', [2]), coder(2, 'cy', [1])];
  await addProvider(group, 'github', await GitHubStandIn.start({ accounts, user: accounts[0] }));
  await addProvider(group, 'oidc', await startRealProvider(), { admit: 'anyone' });

  const openBrowser = (url) => signInAs(browser, url, 'bob');
  const bob = await logIn(group, { provider: 'oidc', openBrowser });
  expect(bob.status).toMatchObject({ group: { name: 'Harbour Studio' }, me: { name: 'bob' } });
  await browser.getByRole('heading', { name: 'You are signed in' }).waitFor();

  await press('My ties');
  await browser.goto(
    await opens(/^Link$/, page.getByRole('listitem').filter({ hasText: 'GitHub' })),
  );
  await sees('Linked, with 1 tie');
});
