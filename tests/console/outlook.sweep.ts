import { expect, test } from 'vitest';
import { readSettings } from '../../server/group/settings.js';
import { axeFindings, photograph } from '../support/browser.js';
import { goTo, openConsole } from '../support/console.js';
import { startGroup } from '../support/group.js';
import { orgChart } from '../support/org-chart.js';

test('the overview gives the share of pairs, and one press raises it', async (context) => {
  const group = await startGroup(orgChart(300));
  const page = await openConsole(context, group);
  await page.getByText(/\d+% of pairs would get a length, within 4 steps/).waitFor();
  expect(await axeFindings(page)).toEqual([]);
  await photograph(page, 'console-outlook');
  await page.getByRole('button', { name: 'Set it to auto' }).click();
  await page.getByText('100% of pairs would get a length, within 8 steps').waitFor();

  await goTo(page, 'Settings');
  await page.getByLabel('Networks that count as local').fill('10.20.0.0/16, 10.30.0.0');
  await page.getByRole('button', { name: 'Save' }).click();
  await page.getByText('"10.30.0.0" is not a range').waitFor();
  await photograph(page, 'console-networks');
  await page.getByLabel('Networks that count as local').fill('10.20.0.0/16, fd00::/8');
  await page.getByRole('button', { name: 'Save' }).click();
  await page.getByText('Saved').waitFor();
  expect(await readSettings(group.store.read)).toMatchObject({
    autoLength: true,
    networks: ['10.20.0.0/16', 'fd00::/8'],
  });
});
