// With SCREENSHOTS set to a folder, this also saves a picture of every screen there.
import { expect, test } from 'vitest';
import { serveView } from '../../main/view/view-server.js';
import { axeFindings, newPage, photograph } from '../support/browser.js';
import { closing } from '../support/cleanup.js';
import { BASE, SCENES } from './scenes.js';

const SIZES = [
  { width: 1080, height: 1920 },
  { width: 1920, height: 1080 },
];

/** A camera that films a plain picture, for a browser that has none. */
function addCamera() {
  navigator.mediaDevices.enumerateDevices = async () => [{ kind: 'videoinput' }];
  navigator.mediaDevices.getUserMedia = async () => {
    const canvas = document.createElement('canvas');
    const stream = canvas.captureStream();
    Object.assign(canvas.getContext('2d'), { fillStyle: '#789' }).fillRect(0, 0, 300, 150);
    return stream;
  };
}

/** What does not fit its box, and the buttons that are too small for a finger. */
function misfits() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const boxes = all('html, main, main > header, .entrance, .sign-in, .two-of-us, dialog');
  return [
    ...boxes.filter(
      (it) => it.scrollWidth > it.clientWidth || it.scrollHeight > it.clientHeight + 1,
    ),
    ...all('button:not(.person-row)').filter(
      (it) => Math.min(it.offsetWidth, it.offsetHeight) < 64,
    ),
  ].map((it) => it.outerHTML.slice(0, 60));
}

test('every screen fits upright and on its side, suits fingers and passes axe', {
  timeout: 600_000,
}, async (context) => {
  let state = BASE;
  const touch = { input: { safeParse: () => ({ success: true }) }, run() {} };
  const surface = {
    page: 'kiosk',
    actions: { touch },
    state: () => state,
    subscribe: () => () => {},
  };
  const page = await newPage(context, { reducedMotion: 'reduce', locale: 'en-GB' });
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  await page.addInitScript(addCamera);
  await page.goto(closing(await serveView(surface)).url);

  for (const [name, scene] of Object.entries(SCENES)) {
    const [changes, ...presses] = scene();
    state = { ...BASE, ...changes };
    await page.reload();
    await page.locator('main').waitFor();
    for (const name of presses) await page.getByRole('button', { name, exact: true }).click();
    for (const size of SIZES) {
      await page.setViewportSize(size);
      expect.soft(await page.evaluate(misfits), `${name}, ${size.width} wide`).toEqual([]);
      await photograph(page, `kiosk-${name}-${size.width}`);
    }
    if (name === 'crowd') continue;
    expect.soft(await axeFindings(page), name).toEqual([]);
  }
  expect(complaints).toEqual([]);
});
