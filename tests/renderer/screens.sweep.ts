// With SCREENSHOTS set to a folder, this also saves a picture of every screen there.
import { expect, test } from 'vitest';
import { serveView } from '../../main/view/view-server.js';
import { axeFindings, newPage, photograph } from '../support/browser.js';
import { closing } from '../support/cleanup.js';
import { sampleSurface } from './samples.js';
import { SCENES, stage } from './scenes.js';

const JARGON = /capabilit|epoch|bundle|ersatz|bloom|mdns|credential|\bpeers?\b|\btokens?\b|\bsync/i;
const LOOKS = [
  { colorScheme: 'light', width: 800, height: 600 },
  { colorScheme: 'dark', width: 1920, height: 1080 },
];

/** The elements that make the page scroll sideways. */
function sideways() {
  return [...document.querySelectorAll('html, .page, .scroll, dialog')]
    .filter((element) => element.scrollWidth > element.clientWidth)
    .map((element) => element.className || element.tagName);
}

test('every screen passes axe in both themes, fits and uses plain words', {
  timeout: 600_000,
}, async (context) => {
  const surface = sampleSurface();
  const page = await newPage(context, { reducedMotion: 'reduce' });
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  await page.goto(closing(await serveView(surface)).url);

  for (const [name, scene] of Object.entries(SCENES)) {
    await stage(page, surface, scene);
    expect.soft(await page.innerText('body'), name).not.toMatch(JARGON);
    for (const { colorScheme, width, height } of LOOKS) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height });
      expect.soft(await axeFindings(page), `${name}, ${colorScheme}`).toEqual([]);
      expect.soft(await page.evaluate(sideways), `${name}, ${width} wide`).toEqual([]);
      await photograph(page, `${name}-${width}`);
    }
  }
  expect(complaints).toEqual([]);
});
