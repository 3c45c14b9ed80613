// The console's Directory screen. With SCREENSHOTS set to a folder, it saves each state there.
import { expect, test } from 'vitest';
import { worker } from '../sources/stand-ins/entra.js';
import { axeFindings, photograph } from '../support/browser.js';
import { goTo, openConsole } from '../support/console.js';
import { startGroup } from '../support/group.js';
import { GraphStandIn, suspendedIn } from './stand-ins.js';

test('sets a directory up, reads it, and shows a failure and a read that waits', async (context) => {
  const group = await startGroup();
  const directory = [worker('ada'), ...['bob', 'cy', 'di', 'eli'].map((id) => worker(id, 'ada'))];
  const graph = await GraphStandIn.start({ directory });
  const page = await openConsole(context, group, {
    reducedMotion: 'reduce',
    viewport: { width: 1100, height: 900 },
  });
  const press = (name) => page.getByRole('button', { name, exact: true }).last().click();
  const see = (text) => page.getByText(text).first().waitFor();
  const look = async (name, text) => {
    await see(text);
    expect(await axeFindings(page)).toEqual([]);
    await photograph(page, `console-directory-${name}`);
  };
  await goTo(page, 'Directory');
  await look('none', 'Choose your directory');
  await press('Set up LDAP or Active Directory');
  await page.getByText('Advanced').click();
  await look('ldap', 'Certificate authority');
  await press('Cancel');

  await press('Set up Microsoft Entra');
  await page.getByText('Advanced').click();
  const { tenant, clientId, clientSecret } = graph.directorySettings;
  for (const [label, value] of Object.entries({
    'Tenant ID': tenant,
    'Application (client) ID': clientId,
    'Client secret': clientSecret,
    'Minutes between reads': '0',
    'Sign-in address': graph.url,
    'Graph address': graph.url,
  })) {
    await page.getByLabel(label).fill(value);
  }
  await press('Test');
  await see('It lists 5 people, 4 with a manager');
  await press('Save');
  await press('Read it now');
  await look('read', 'with 5 people and 10 ties');

  graph.consented = false;
  await press('Read it now');
  await look('failed', 'Entra refuses to list users');
  graph.consented = true;
  directory.length = 3;
  await press('Read it now');
  await look('held', 'would suspend 2 of 5 people');
  expect(await suspendedIn(group)).toEqual([]);
  await press('Go ahead');
  await press('Suspend them');
  await see('with 3 people');
  expect(await suspendedIn(group)).toEqual(['di@example.com', 'eli@example.com']);

  await press('Remove');
  await press('Remove the directory');
  await see('Choose your directory');
  await goTo(page, 'Log');
  await see('3 people, 3 ties, 2 suspended');
});
