// Goes through every screen of the console. With SCREENSHOTS set to a folder, it saves each there.
import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { SoPaLClient } from '../../client/index.js';
import { createInvites, createKioskInvite } from '../../server/group/invites.js';
import { findPerson } from '../../server/group/people.js';
import { readSettings } from '../../server/group/settings.js';
import { listTies } from '../../server/group/ties.js';
import { badgeHolder } from '../../server/kiosks/badges.js';
import { readBranding } from '../../server/kiosks/event.js';
import { listProviders } from '../../server/sign-in/providers.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { axeFindings, photograph } from '../support/browser.js';
import { tempDir } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { goTo, openConsole } from '../support/console.js';
import { startGroup } from '../support/group.js';
import { imported } from './imported.js';
import { emailOf, LOGO, nameOf, orgChart, upload } from './sample-files.js';

vi.setConfig({ testTimeout: 300_000 });

const LOOKS = [
  { colorScheme: 'dark', width: 800, height: 700 },
  { colorScheme: 'light', width: 1280, height: 900 },
];

/** The console, with short ways to use it. `look` checks the screen once `text` is on it. */
async function visit(context, group) {
  const page = await openConsole(context, group, { reducedMotion: 'reduce' });
  page.on('pageerror', (error) => expect.soft(error.message).toBeUndefined());
  page.on('console', (message) => expect.soft(message.text()).not.toMatch(/Content Security/));
  const press = (name) => page.getByRole('button', { name, exact: true }).last().click();
  const see = (text) => page.getByText(text).first().waitFor();
  const look = async (name, text) => {
    await see(text);
    for (const { colorScheme, width, height } of LOOKS) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height });
      expect.soft(await axeFindings(page), `${name}, ${colorScheme}`).toEqual([]);
      await photograph(page, `console-${name}-${colorScheme}`);
    }
  };
  return { page, press, see, look };
}

test('imports a file after a preview, with help where its columns are strange', async (context) => {
  const group = await startGroup();
  const { page, press, see, look } = await visit(context, group);
  const choose = (name, text) => page.locator('input[type=file]').setInputFiles(upload(name, text));
  await look('empty', 'Two steps to a working group');
  await press('Import a file');
  await look('import', 'Drop a file here');

  await choose('Staff – März.csv', `${orgChart(30)}Nobody,,\n`);
  await look('preview', 'An org chart with');
  expect(await listTies(group.store.read)).toEqual([]);
  await press('Import');
  await look('imported', 'Imported so far');
  expect(await listTies(group.store.read)).toHaveLength(29 + 7 * 6);

  await choose('guilds.csv', 'Zork,Quux,Blip\nada@example.com,Chess,x\nbob@example.com,Chess,y\n');
  await page.getByLabel('E-mail address').fill('Zork');
  await page.getByLabel('Team', { exact: true }).fill('2');
  await look('hints', 'options such as “E-mail address”');
  await press('Preview again');
  await see('A team list with 2 people and 1 tie');
  await press('Import');
  await see('Imported 2 people and 1 tie from guilds.csv');

  await choose('Staff – März.csv', orgChart(5));
  await see('This replaces the ties of the earlier');
  await press('Cancel');
  await choose(
    'loop.csv',
    'Email,Manager\na@example.com,b@example.com\nb@example.com,a@example.com\n',
  );
  await look('refused', /loop\.csv.*manage/i);
  await press('Cancel');
  await page.getByRole('listitem').filter({ hasText: 'Staff' }).getByRole('button').click();
  await press('Remove its ties');
  await expect
    .poll(() => listTies(group.store.read))
    .toEqual([['ada@example.com', 'bob@example.com']]);
});

test('finds, invites, removes and erases people, and logs it', async (context) => {
  const group = await imported(orgChart(120));
  const lost = await joinAs(group, emailOf(1), { deviceName: 'Work laptop' });
  await joinAs(group, emailOf(0));
  const { page, press, see, look } = await visit(context, group);
  const open = async (search, name) => {
    await page.getByLabel('Search').fill(search);
    await expect.poll(() => page.locator('.roster li').count(), { timeout: 30_000 }).toBe(1);
    await page.locator('.opener', { hasText: name }).click();
  };
  await goTo(page, 'People');
  await look('people', emailOf(0));
  await press('Next page');
  await see('Page 2');
  await press('Next page');
  await expect.poll(() => page.locator('.roster li').count(), { timeout: 30_000 }).toBe(20);

  await press('Invite everyone');
  const download = page.waitForEvent('download');
  await press('Download the invites');
  expect(readFileSync(await (await download).path(), 'utf8').match(/socialpal:/g)).toHaveLength(
    118,
  );

  await open('LINDQ emile', nameOf(1));
  await page.getByText(/^\d+ ties$/).click();
  await look('person', 'Last heard from');
  await press('Revoke');
  await look('revoke', 'It gets nothing more');
  await press('Revoke the device');
  await see('Make an invite');
  await expect(lost.updateCapabilities()).rejects.toMatchObject({ code: 'unauthorised' });
  await press('Erase');
  await press('Erase them');
  await see('Nobody matches');
  await open(emailOf(2), nameOf(2));
  await press('Remove');
  await press('Remove them');
  await see('118 people, 1 joined');

  const markup = '<img src=x onerror=alert(1)>';
  const add = async () => {
    await press('Add a person');
    await page.getByLabel('E-mail address or ID').fill(emailOf(1));
    await page.getByLabel('Name (optional)').fill(markup);
    await press('Add and invite');
  };
  await add();
  await look('add', 'erased on request');
  await press('Cancel');
  await press('Erase on request');
  await page.getByLabel('E-mail address or ID').fill(emailOf(1));
  await page.getByLabel('Let them back in').check();
  await look('erase', 'Only a keyed hash');
  await press('Let back in');
  await press('Done');
  await add();
  await look('invite', `An invite for ${markup}`);
  await press('Done');
  expect(await findPerson(group.store.read, emailOf(1))).toMatchObject({ name: markup });

  await goTo(page, 'Log');
  await look('log', 'Erased a person on request');
  expect(await page.innerText('main')).not.toContain(emailOf(2));
});

test('suspends, readmits and merges people, cancels invites, and ends the event', async (context) => {
  const group = await imported(orgChart(12));
  const { store } = group;
  const device = await joinAs(group, emailOf(1));
  await createInvites(store, [2, 3, 4].map(emailOf));
  await createKioskInvite(store, 'Main hall');
  await store.write(({ db }) =>
    db.updateTable('people').set({ company: 'Sample Works' }).execute(),
  );
  const { page, press, see, look } = await visit(context, group);
  const open = (i) => page.locator('.opener', { hasText: nameOf(i) }).click();
  await goTo(page, 'People');
  await open(1);
  await press('Suspend');
  await press('Suspend them');
  await look('suspended', 'wait for them');
  await expect(device.updateCapabilities()).rejects.toMatchObject({ code: 'suspended' });
  await press('Close');
  await page.locator('.roster .tag.warning').waitFor();
  await open(1);
  await press('Readmit');
  await see(/^\d+ ties$/);
  await device.updateCapabilities();
  await press('Merge');
  await page.getByLabel('The duplicate’s address or ID').fill(emailOf(5));
  await look('merge', 'listed twice');
  await press('Merge them');
  await see('11 people, 1 joined');

  await press('Open invites');
  await look('open-invites', 'Main hall');
  await press('Cancel the invite for Main hall');
  await expect.poll(() => page.locator('.open-invites li').count(), { timeout: 30_000 }).toBe(3);
  await press('Close');
  await press('Invite everyone');
  await page.getByLabel('Only those not yet invited').check();
  await look('invite-sheet', 'Invite 7 people?');
  await press('Cancel');

  await goTo(page, 'Badges');
  await page.getByLabel('Only those not yet printed').check();
  await press('Show the badges');
  await look('new-badges', 'Sample Works');
  await page.pdf();
  await look('printed', 'Did they come out well?');
  await press('Mark as printed');
  await see('0 people');

  await goTo(page, 'Kiosks');
  await press('End the event');
  await look('end-event', 'Erase 11 people?');
  await press('Erase everyone');
  await expect.poll(() => findPerson(store.read, emailOf(0)), { timeout: 30_000 }).toBeUndefined();
});

test('sets up a provider, and never gets its secret back', async (context) => {
  const group = await startGroup();
  const provider = await OpenIdStandIn.start();
  const { issuer, clientId, clientSecret } = provider.settings;
  const { page, press, see, look } = await visit(context, group);
  await goTo(page, 'Sign-in');
  await look('providers', 'Add a provider');
  await page.getByRole('button', { name: /Add OpenID/ }).click();
  await page.getByLabel('Issuer').fill(`${issuer}/elsewhere`);
  await page.getByLabel('Client ID').fill(clientId);
  await page.getByLabel('Client secret').fill(clientSecret);
  await press('Test');
  await page.locator('.notice.error').waitFor();
  await page.getByLabel('Issuer').fill(issuer);
  await press('Test');
  await page.locator('.notice.good').waitFor();
  await look('provider', `${group.url}/sign-in/callback`);
  expect(await listProviders(group.store)).toEqual([]);

  const listed = page.waitForResponse('**/api/providers');
  await press('Save');
  expect(await (await listed).text()).not.toContain(clientSecret);
  await look('provider-saved', 'Your providers');
  await press('Change or test');
  await press('Test');
  await page.locator('.notice.good').waitFor();
  await press('Cancel');
  await press('Remove');
  await press('Remove the provider');
  await expect.poll(() => listProviders(group.store)).toEqual([]);
  await see('Add a provider');
});

test('enrols and revokes a kiosk, dresses the event, and replaces a code', async (context) => {
  const group = await imported(orgChart(10));
  const { page, press, see, look } = await visit(context, group);
  await goTo(page, 'Kiosks');
  await page.getByLabel('Name of a new kiosk').fill('Main hall');
  await press('Make an invite');
  await SoPaLClient.join(await page.getByLabel('Invite link').inputValue(), {
    profileDir: tempDir(),
  });
  await press('Done');
  await page.getByLabel('Name of the event').fill('Sample Summit');
  await page.getByLabel('Colour').fill('#b4236c');
  await page.locator('input[type=file]').setInputFiles(upload('logo.svg', LOGO, 'image/svg+xml'));
  await see('Remove the logo');
  await page.getByLabel('PIN').fill('12');
  await press('Save');
  await see('4 to 12 digits');
  await page.getByLabel('PIN').fill('1234');
  await press('Save');
  await see('Saved');
  await look('kiosks', 'Running');
  expect(await readBranding(group.store.read)).toEqual({
    name: 'Sample Summit',
    colour: '#b4236c',
    logo: `data:image/svg+xml;base64,${btoa(LOGO)}`,
  });
  await press('Revoke');
  await press('Revoke the kiosk');
  await see('No kiosk has joined yet');

  await goTo(page, 'Badges');
  await press('Show the badges');
  await look('badges', '10 badges on 2 sheets');
  await goTo(page, 'People');
  await page.locator('.opener', { hasText: nameOf(3) }).click();
  await press('Their badge');
  await look('badge', '1 badge on 1 sheet');
  const code = page.locator('.name-badge code');
  const old = await code.innerText();
  await press('Replace the code');
  await press('Replace it');
  await expect.poll(() => code.innerText(), { timeout: 30_000 }).not.toBe(old);
  expect(await badgeHolder(group.store.read, old)).toBeUndefined();
  expect(await badgeHolder(group.store.read, await code.innerText())).toMatchObject({
    id: emailOf(3),
  });
});

test('changes the settings, draws the coverage, and signs out', async (context) => {
  const group = await imported(orgChart(120));
  for (let i = 0; i < 9; i++) await joinAs(group, emailOf(i));
  const { page, press, see, look } = await visit(context, group);
  await goTo(page, 'Coverage');
  await look('coverage', 'Imported ties already cover lengths 2, 3 and 4');
  expect(decodeURIComponent(await page.locator('.chart').getAttribute('src'))).toContain(
    'Today: 7.5%',
  );

  await goTo(page, 'Settings');
  await page.getByLabel('Name', { exact: true }).fill('Sample Office');
  await page.getByLabel('Longest path').selectOption('6');
  await page.getByLabel('Self-reported ties').check();
  await page.getByLabel('Hours in an epoch').fill('soon');
  await press('Save');
  await see('must be a number from');
  await page.getByLabel('Hours in an epoch').fill('12');
  await press('Save');
  await look('settings', 'Saved');
  expect(await readSettings(group.store.read)).toMatchObject({
    name: 'Sample Office',
    maxLength: 6,
    selfReportedTies: true,
    epochs: [{}, { seconds: 12 * 3600 }],
  });
  await page.reload();
  await see('Longest path');
  await goTo(page, 'Overview');
  await look('overview', 'Sample Office');

  await press('Sign out');
  await see('Sign in to the console');
  await page.goto(`${group.url}/console#sign-in=${'x'.repeat(43)}`);
  await look('signed-out', 'That link has been used or has expired');
  expect(page.url()).toBe(`${group.url}/console/`);
});
