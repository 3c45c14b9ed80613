import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { launchApp } from '../support/electron.js';

const patiently = { timeout: 60_000 };

async function start(context, profileDir) {
  const { app, page } = await launchApp(context, ['--profile', profileDir]);
  return {
    app,
    page,
    press: (name) => page.getByRole('button', { name }).first().click(),
    type: (label, text) => page.getByLabel(label, { exact: true }).fill(text),
    sees: (text) => page.getByText(text).locator('visible=true').first().waitFor(),
  };
}

const serverOf = (app) =>
  app.evaluate(
    ({ app }) => app.getAppMetrics().find(({ name }) => name === 'Social PaL server')?.pid,
  );

test('two desktop apps go from hosting to a shared password, and restart with everything kept', {
  timeout: 400_000,
}, async (context) => {
  const dirs = [tempDir(), tempDir()];
  let ada = await start(context, dirs[0]);
  await ada.press('Host a group');
  await ada.type('Name of the group', 'Harbour Studio');
  await ada.type('Your name', 'Ada Okafor');
  await ada.press('Start the group');
  await ada.press('Continue');

  await ada.type('Their name', 'Ben Patel');
  await ada.page.getByRole('switch', { name: 'We know each other' }).uncheck();
  await ada.press('Make an invite');
  await ada.press('Copy the link');
  await ada.sees('Copied');
  const invite = await ada.app.evaluate(({ clipboard }) => clipboard.readText());
  await ada.press('Done');
  await ada.press('Nearby');
  await ada.sees('Nobody here yet');

  // The server is killed, and Ben joins the one that takes its place.
  const first = await serverOf(ada.app);
  process.kill(first, 'SIGKILL');
  await ada.sees('is starting again');
  await ada.page.getByText('is starting again').waitFor({ state: 'detached' });
  expect(await serverOf(ada.app)).not.toBe(first);

  let ben = await start(context, dirs[1]);
  await ben.press('Join a group');
  await ben.type('Invite link', invite);
  await ben.press('Join');
  await ben.sees('You are in Harbour Studio as Ben Patel');
  await ben.press('Continue');

  await ada.press('No path found');
  await ben.press('No path found');
  await ada.press('Wave');
  await ben.sees('They waved');
  await ben.type('Message', 'Hello <b>there</b>');
  await ben.press('Send');
  await ada.sees('Hello <b>there</b>');

  await ada.press('Add as a tie');
  await ada.sees('this tells the group’s server');
  await ada.press('Ask them');
  await ben.sees('Ada Okafor would like to add you as a tie');
  await ben.press('Continue');
  await ben.press('Compare codes');
  await ada.sees('Add Ben Patel as a tie');
  const code = await ada.page.innerText('.tie-code');
  expect(code).toMatch(/\d{3}/);
  expect(await ben.page.innerText('.tie-code')).toBe(code);
  for (const each of [ada, ben]) await each.press('The codes match');
  for (const each of [ada, ben]) {
    await each.sees('are now direct ties');
    await each.press('Done');
    await each.sees('A direct tie');
  }

  await ada.press('Share');
  await ada.type('Network name', 'Studio');
  await ada.type('Password', 'tide-pool-42');
  await ada.press('Start sharing');
  await ben.press('Take');
  await ben.sees('tide-pool-42');
  await ada.sees('Taken by Ben Patel');

  await ada.press('Nearby');
  await ada.press('Pause');
  await ben.sees('They are no longer nearby');
  await ada.press('Settings');
  await ada.page.getByLabel('Dark').click();
  await expect.poll(() => ada.page.getAttribute('html', 'data-theme'), patiently).toBe('dark');
  await ada.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(900, 640));
  const size = () =>
    ada.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize());
  await expect.poll(size, patiently).toEqual([900, 640]);

  await Promise.all([ada.app.close(), ben.app.close()]);
  ada = await start(context, dirs[0]);
  ben = await start(context, dirs[1]);
  await ada.sees('You are paused');
  await ben.sees('Nobody here yet');
  expect(await size()).toEqual([900, 640]);
  expect(await ada.page.getAttribute('html', 'data-theme')).toBe('dark');
  await ada.press('Resume');
  await ada.press('Ben Patel');
  await ada.sees('Hello <b>there</b>');
  await ada.press('Share');
  await ada.sees('Taken by Ben Patel');
  await ben.sees('A direct tie');
  await ben.press('My ties');
  await ben.sees('Added in person');
  await ben.press('Share');
  await ben.press('Show');
  await ben.sees('tide-pool-42');

  await ada.press('Invite');
  const opened = ada.app.waitForEvent('window');
  await ada.press('Open the console');
  await (await opened).getByText('Harbour Studio').first().waitFor(patiently);
});
