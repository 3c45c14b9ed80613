// With SCREENSHOTS set to a folder, this also saves a picture of every screen there.
import { once } from 'node:events';
import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { serveView } from '../../main/view/view-server.js';
import { pageDir } from '../../server/http/package-root.js';
import { axeFindings, newPage, photograph } from '../support/browser.js';
import { closing } from '../support/cleanup.js';
import { PHONE_SCENES } from './phone-scenes.js';
import { ANSWERS, sampleSurface } from './samples.js';
import { SCENES, stage } from './scenes.js';

const JARGON = /capabilit|epoch|bundle|ersatz|bloom|mdns|credential|\bpeers?\b|\btokens?\b|\bsync/i;
const WINDOWS = [
  { colorScheme: 'light', width: 800, height: 600 },
  { colorScheme: 'dark', width: 1920, height: 1080 },
];
const PHONES = [
  { colorScheme: 'light', width: 360, height: 640 },
  { colorScheme: 'dark', width: 430, height: 932 },
];
const patiently = { timeout: 600_000 };

/** The elements that make the page scroll sideways. */
function sideways() {
  return [...document.querySelectorAll('html, nav, .page, .scroll, dialog')]
    .filter((element) => element.scrollWidth > element.clientWidth)
    .map((element) => element.className || element.tagName);
}

async function inspect(page, surface, scenes, looks) {
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  for (const [name, scene] of Object.entries(scenes)) {
    await stage(page, surface, scene);
    expect.soft(await page.innerText('body'), name).not.toMatch(JARGON);
    for (const { colorScheme, width, height } of looks) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height });
      expect.soft(await axeFindings(page), `${name}, ${colorScheme}`).toEqual([]);
      expect.soft(await page.evaluate(sideways), `${name}, ${width} wide`).toEqual([]);
      if (!process.env.SCREENSHOTS) continue;
      for (const theme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme: theme });
        await photograph(page, `${name}-${theme}-${width}`);
      }
    }
  }
  expect(complaints).toEqual([]);
}

test(
  'every screen passes axe in both themes, fits and uses plain words',
  patiently,
  async (context) => {
    const surface = sampleSurface();
    const page = await newPage(context, { reducedMotion: 'reduce' });
    await page.goto(closing(await serveView(surface)).url);
    await inspect(page, surface, SCENES, WINDOWS);
  },
);

test('so does every screen of the phone', patiently, async (context) => {
  const surface = sampleSurface();
  const sampleWorker = () => `
    const answers = ${JSON.stringify(ANSWERS)};
    onmessage = ({ data: { type, call, name } }) => {
      if (type === 'start') postMessage({ type: 'state', state: ${JSON.stringify(surface.state())} });
      else postMessage({ type: 'outcome', call, outcome: { ok: true, value: answers[name] } });
    };`;
  const server = express()
    .get('/worker.js', (_request, response) => response.type('js').send(sampleWorker()))
    .use(express.static(pageDir('phone')))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const page = await newPage(context, { reducedMotion: 'reduce', serviceWorkers: 'block' });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await inspect(page, surface, PHONE_SCENES, PHONES);
});
