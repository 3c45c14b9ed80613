import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { createInvites } from '../../server/group/invites.js';
import { appOf } from '../app/support.js';
import { photograph } from '../support/browser.js';
import { closing, tempDir } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { launchApp, needElectron } from '../support/electron.js';
import { startGroup } from '../support/group.js';
import { needData, root } from '../support/needs.js';

const patiently = { timeout: 60_000 };
const isVisible = (app) =>
  app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].isVisible());

/** Starts the app again on the same display, and resolves when that process has ended. */
async function startAgain(context, app, args) {
  const env = await app.evaluate(() => ({ ...process.env }));
  return promisify(execFile)(needElectron(context), [root, '--no-sandbox', ...args], {
    env,
    timeout: 60_000,
  });
}

test('the page is sandboxed, stays where it is, and its calls are checked', async (context) => {
  const requests = [];
  const site = closing(
    createServer((request, response) => response.end(String(requests.push(request.url)))),
  );
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${site.address().port}/`;
  const { app, page } = await launchApp(context, ['--profile', tempDir()]);
  await page.getByText('Welcome to Social PaL').waitFor();

  const found = await page.evaluate(async (url) => {
    document.body.append(
      Object.assign(document.createElement('script'), { text: 'window.ran = 1' }),
    );
    return {
      globals: [typeof require, typeof process, typeof window.ran],
      bridge: Object.keys(socialPal),
      popUp: window.open(url),
      fetched: await fetch(url).then(
        () => true,
        () => false,
      ),
      notifications: await Notification.requestPermission(),
      location: (await navigator.permissions.query({ name: 'geolocation' })).state,
      badCall: await socialPal.actions.join({ invite: 7 }),
    };
  }, url);
  expect(found).toMatchObject({
    globals: ['undefined', 'undefined', 'undefined'],
    bridge: ['onState', 'actions'],
    popUp: null,
    fetched: false,
    notifications: 'denied',
    location: 'denied',
    badCall: { ok: false, code: 'bad-input' },
  });

  const prevented = await app.evaluate(({ BrowserWindow }, url) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    void webContents.executeJavaScript(`location.href = '${url}'`);
    return new Promise((resolve) =>
      webContents.once('will-navigate', (event) => resolve(event.defaultPrevented)),
    );
  }, url);
  expect(prevented).toBe(true);
  expect(requests).toEqual([]);

  // Should another page get into the window after all, it is given no actions.
  // The end of the cancelled navigation can make a load fail, so it is tried again.
  const names = await eventually(() =>
    app.evaluate(async ({ BrowserWindow }, url) => {
      const [{ webContents }] = BrowserWindow.getAllWindows();
      await webContents.loadURL(url);
      return webContents.executeJavaScript('Object.keys(socialPal.actions)');
    }, url),
  );
  expect(names).toEqual([]);
});

test('a second start hands its invite link to the first, which asks before joining', async (context) => {
  const group = await startGroup('ada');
  const profile = ['--profile', tempDir()];
  const { app, page } = await launchApp(context, profile);
  await page.getByText('Welcome to Social PaL').waitFor();
  await startAgain(context, app, [...profile, ...(await createInvites(group.store, ['ada']))]);
  await page.getByText(new URL(group.url).host).waitFor();
  await page.getByRole('button', { name: 'Join' }).click();
  await page.getByText('Who may see your name?').waitFor();

  await expect(startAgain(context, app, ['--idle', 'soon'])).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--idle must be a number'),
  });
});

test('a profile from the command line opens on Nearby, and lives on in the tray', async (context) => {
  const group = await startGroup('ada-bob');
  const home = tempDir();
  const profile = ['--profile', (await joinAs(group, 'ada')).profileDir];
  const { app, page } = await launchApp(context, profile, { XDG_CONFIG_HOME: home });
  await page.getByText('Nobody here yet').waitFor();

  if (process.platform === 'linux') {
    const entry = join(home, 'autostart', 'social-pal.desktop');
    await page.getByRole('button', { name: 'Settings' }).click();
    await page.getByLabel('Start when I log in').click();
    await expect.poll(() => existsSync(entry), patiently).toBe(true);
    expect(readFileSync(entry, 'utf8')).toContain(`"--profile" "${profile[1]}"`);
    await page.getByLabel('Start when I log in').and(page.locator('[aria-checked=true]')).click();
    await expect.poll(() => existsSync(entry), patiently).toBe(false);
  }

  // A bare display has no tray and no notifications, so the calls to them are recorded.
  await app.evaluate(({ BrowserWindow, Notification, Tray }) => {
    globalThis.told = [];
    Tray.prototype.setToolTip = (text) => told.push(text);
    Notification.isSupported = () => true;
    Notification.prototype.show = function () {
      told.push(`${this.title}: ${this.body}`);
      globalThis.notification = this;
    };
    BrowserWindow.getAllWindows()[0].close();
  });
  await expect.poll(() => isVisible(app), patiently).toBe(false);
  const bob = await appOf(group, 'bob');
  await expect
    .poll(() => app.evaluate(() => globalThis.told), patiently)
    .toContain('Social PaL: 1 person nearby');
  await bob.act('say', { peer: (await bob.find({ name: 'ada' })).id, text: 'Lunch?' });
  await expect
    .poll(() => app.evaluate(() => globalThis.told), patiently)
    .toContain('bob wrote to you: Lunch?');

  await app.evaluate(() => void notification.emit('click'));
  await expect.poll(() => isVisible(app), patiently).toBe(true);
  await page.getByRole('log').getByText('Lunch?').waitFor();
});

test('the demo of a real graph shows people at every length', async (context) => {
  const file = needData(context, 'graphs/ego-facebook.txt');
  const { page } = await launchApp(context, [`--demo=${file}`]);
  for (const name of ['Direct ties', '2 steps away', '3 steps away', 'Within 4 steps']) {
    await page.getByRole('heading', { name }).waitFor();
  }
  await photograph(page, 'real-demo');
});
