// The demo in the real window.
import { expect, test } from 'vitest';
import { handsOn } from '../phone/support.js';
import { photograph } from '../support/browser.js';
import { launchApp } from '../support/electron.js';
import { needData } from '../support/needs.js';

test('an org chart shows people past 4 steps', async (context) => {
  const { page } = await launchApp(context, [
    `--demo=${needData(context, 'org-charts/hmrc-2011.csv')}`,
  ]);
  for (const name of ['Direct ties', 'Within 5 steps', 'Within 7 steps']) {
    await page.getByRole('heading', { name }).waitFor();
  }
  await photograph(page, 'real-org-chart');
});

test('--phone opens a phone that joins the sample office', async (context) => {
  const { app } = await launchApp(context, ['--demo', '--phone']);
  const pageAt = (scheme) => app.windows().find((page) => page.url().startsWith(scheme));
  await expect.poll(() => pageAt('http:'), { timeout: 60_000 }).toBeDefined();
  const phone = handsOn(pageAt('http:'));
  const laptop = handsOn(app.windows().find((page) => page !== phone.page));
  expect(await phone.page.evaluate(() => innerWidth)).toBe(375);
  for (const name of [/^Join/, /^Continue/, /^Join/]) await phone.press(name);
  await phone.sees('11 people');
  await laptop.sees('11 people');
  await photograph(phone.page, 'real-demo-phone');
  await photograph(laptop.page, 'real-demo-window');
});
