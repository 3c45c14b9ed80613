// What keeps a kiosk running with nobody to mind it, in Electron.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { readKioskPin } from '../../server/kiosks/event.js';
import { startGroup } from '../support/group.js';
import { startEvent } from './support.js';
import { openKiosk } from './window.js';

const patiently = { timeout: 60_000 };

test('there is no way out but the PIN', async (context) => {
  const event = await startEvent();
  const kiosk = await openKiosk(context, event);
  const found = await kiosk.app.evaluate(async ({ BrowserWindow, Menu, powerSaveBlocker }) => {
    const [window] = BrowserWindow.getAllWindows();
    const { webContents } = window;
    await webContents.executeJavaScript(
      "window.heard = []; addEventListener('keydown', ({ key }) => heard.push(key), true); 0",
    );
    const withControl = ['r', 'w', 'q', 'Plus'].map((keyCode) => ({
      keyCode,
      modifiers: ['control'],
    }));
    for (const key of [...withControl, { keyCode: 'F5' }, { keyCode: 'F12' }, { keyCode: 'x' }]) {
      webContents.sendInputEvent({ type: 'keyDown', ...key });
    }
    webContents.openDevTools();
    window.close();
    await webContents.executeJavaScript("alert('This must not wait for anyone')");
    return {
      closed: window.isDestroyed(),
      menu: Menu.getApplicationMenu(),
      tools: webContents.isDevToolsOpened(),
      zoom: webContents.getZoomFactor(),
      awake: powerSaveBlocker.isStarted(0),
    };
  });
  expect(found).toEqual({ closed: false, menu: null, tools: false, zoom: 1, awake: true });
  await expect.poll(() => kiosk.page.evaluate(() => window.heard), patiently).toEqual(['x']);

  await kiosk.press('Staff');
  await kiosk.sees('Enter the staff PIN');
  await kiosk.press('1');
  await kiosk.press('Leave the kiosk');
  await kiosk.sees('That is not the PIN');
  const ended = once(kiosk.app.process(), 'exit');
  for (const digit of await readKioskPin(event.store)) await kiosk.press(digit);
  await kiosk.press('Leave the kiosk').catch(() => {});
  expect(await ended).toEqual([0, null]);
});

test('a page that crashes or hangs comes back, with those checked in', async (context) => {
  const event = await startEvent();
  const kiosk = await openKiosk(context, event);
  await kiosk.scan(event.codes.cy);
  await kiosk.press('Stay findable');
  await kiosk.press('1 hour');
  await kiosk.press('Done');

  // Playwright gives up on a page that has crashed, so the app is asked what its page says.
  const afterFault = (fault) =>
    kiosk.app.evaluate(async ({ BrowserWindow }, fault) => {
      const [{ webContents }] = BrowserWindow.getAllWindows();
      const reloaded = new Promise((resolve) => webContents.once('did-finish-load', resolve));
      if (fault === 'crash') process.kill(webContents.getOSProcessId(), 'SIGKILL');
      else void webContents.executeJavaScript('for (;;);');
      await reloaded;
      for (;;) {
        const text = await webContents.executeJavaScript('document.body.innerText');
        if (text) return text;
      }
    }, fault);
  expect(await afterFault('crash')).toContain('1 person checked in');
  expect(await afterFault('hang')).toContain('1 person checked in');
});

test('it says when the server is away, and signs people in once it is back', async (context) => {
  const event = await startEvent();
  const kiosk = await openKiosk(context, event);
  await event.close();
  await kiosk.scan(event.codes.ada);
  await kiosk.sees('nobody can sign in for now');
  await startGroup('', { dataDir: event.dataDir, port: event.port });
  await kiosk.page.getByText('nobody can sign in for now').waitFor({ state: 'detached' });
  await kiosk.scan(event.codes.ada);
  await expect.poll(() => kiosk.page.innerText('h1'), patiently).toContain('Ada Quillfeather');
});
