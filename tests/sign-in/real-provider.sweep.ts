// Against oidc-provider, in Chromium.
import AxeBuilder from '@axe-core/playwright';
import { expect, test } from 'vitest';
import { redirectUriOf } from '../../server/sign-in/providers.js';
import { newPage } from '../support/browser.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { answerWith, signInAs, startRealProvider } from './real-provider.js';
import { addProvider, logIn } from './support.js';

const heading = (page, name) => page.getByRole('heading', { name }).waitFor();

async function start(context, returnTo = 'device', pageOptions = {}) {
  const page = await newPage(context, { ignoreHTTPSErrors: true, ...pageOptions });
  const group = await startGroup('ada@example.com-newt@example.com');
  const real = await startRealProvider(
    returnTo === 'server' ? await redirectUriOf(group.store) : undefined,
  );
  await addProvider(group, 'oidc', real, { returnTo });
  const as = (user) => logIn(group, { openBrowser: (url) => signInAs(page, url, user) });
  return { page, group, as };
}

test.for(['device', 'server'])('signs in by way of the %s', async (returnTo, context) => {
  const { page, as } = await start(context, returnTo);
  expect((await as('ada')).status.me).toEqual({ id: 'ada@example.com', name: 'ada' });
  await heading(page, 'You are signed in');
});

test('refuses an unverified address, a stranger, a denial and a replayed code', async (context) => {
  const { page, group, as } = await start(context);
  await expect(as('newt')).rejects.toEqual(withCode('email-unverified'));
  await heading(page, 'You are not signed in');
  await expect(as('eve')).rejects.toEqual(withCode('not-admitted'));
  await heading(page, 'You are not signed in');

  async function deny(url) {
    await page.context().clearCookies();
    await page.goto(url);
    await page.getByRole('button', { name: 'Deny' }).click({ noWaitAfter: true });
  }
  await expect(logIn(group, { openBrowser: deny })).rejects.toEqual(withCode('sign-in-denied'));
  await heading(page, 'You are not signed in');

  await as('ada');
  await heading(page, 'You are signed in');
  const { code, iss } = Object.fromEntries(new URL(page.url()).searchParams);
  const replay = (url) => answerWith(page, url, { code, iss });
  await expect(logIn(group, { openBrowser: replay })).rejects.toEqual(withCode('grant-refused'));
  expect(await group.store.read.selectFrom('devices').select('id').execute()).toHaveLength(1);
});

test('a phone proves who it is, and confirms on a page that anyone can use', async (context) => {
  const { page, group } = await start(context, 'server', { viewport: { width: 390, height: 700 } });
  const { browser } = group.context;
  browser.define('visit', {
    question: (place, { name }) => ({
      title: `Sign in at ${place}?`,
      text: `As ${name}.`,
      button: 'Yes',
    }),
    finish: async (_, { id }) => ({ title: `Welcome, ${id}`, text: '' }),
  });
  await signInAs(page, (await browser.begin('visit', 'the hall')).url, 'ada');
  await heading(page, 'Sign in at the hall?');
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  }
  await page.getByRole('button', { name: 'Yes' }).click();
  await heading(page, 'Welcome, ada@example.com');
});
