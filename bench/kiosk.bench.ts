// A busy kiosk in the desktop app: how soon a visitor sees everyone, and whether visits leak.
// It takes a quarter of an hour.
import { join } from 'node:path';
import type { ElectronApplication, Page } from 'playwright';
import { Membership } from '../client/membership.js';
import { nodePlatform } from '../client/node/platform.js';
import { startDemoGroup } from '../main/demo/demo-group.js';
import type { Bridge } from '../preload/bridge.js';
import { createKioskInvite } from '../server/group/invites.js';
import { allBadges, type Badge } from '../server/kiosks/badges.js';
import { MB, memoryOf, withDesktopApp } from './desktop-app.js';
import type { Figure } from './figure.js';
import { publicGraph } from './public-data.js';

const CHECKED_IN = 300;
const EARLY_VISITS = 100;
const VISITS = 1000;

function checkIn(page: Page, code: string): Promise<void> {
  return page.evaluate(async (code) => {
    const { actions } = (globalThis as unknown as { socialPal: Bridge }).socialPal;
    await actions.signIn!({ code });
    await actions.stayFindable!({ minutes: 120 });
    await actions.done!(undefined);
  }, code);
}

/** Runs in the page. Playwright's own waits would keep what they found from being collected. */
async function shows({ selector, text }: { selector: string; text: string }): Promise<void> {
  const deadline = performance.now() + 60_000;
  while (!document.querySelector(selector)?.textContent?.startsWith(text)) {
    if (performance.now() > deadline) throw new Error(`there is no ${selector} with "${text}"`);
    await new Promise(requestAnimationFrame);
  }
}

/** From the scanner's first key until the page lists everyone who is checked in, in seconds. */
async function visit(page: Page, code: string): Promise<number> {
  const start = performance.now();
  await page.keyboard.type(`${code}\n`);
  await page.evaluate(shows, { selector: '[aria-busy=false] > h2', text: `${CHECKED_IN} people` });
  const seconds = (performance.now() - start) / 1000;
  await page.evaluate('socialPal.actions.done()');
  await page.evaluate(shows, { selector: '.attract', text: '' });
  return seconds;
}

async function measure(app: ElectronApplication, badges: Badge[]): Promise<Figure[]> {
  const page = await app.firstWindow();
  await page.getByText('Scan your badge').waitFor({ timeout: 60_000 });
  for (const { code } of badges.slice(0, CHECKED_IN)) await checkIn(page, code);
  const visitors = badges.slice(CHECKED_IN);
  const seconds: number[] = [];
  const memoryAfter = async (visits: number): ReturnType<typeof memoryOf> => {
    while (seconds.length < visits) {
      seconds.push(await visit(page, visitors[seconds.length % visitors.length]!.code));
      if (seconds.length % 100 === 0) console.error(`${seconds.length} visits`);
    }
    return memoryOf(app, page);
  };
  const early = await memoryAfter(EARLY_VISITS);
  const late = await memoryAfter(VISITS);
  seconds.sort((a, b) => a - b);
  const after = `The same after ${VISITS.toLocaleString('en')} visits`;
  return [
    {
      name: `Scan to all ${CHECKED_IN} listed, median`,
      value: seconds[VISITS / 2]!,
      unit: 's',
      atMost: 2,
    },
    { name: '99th percentile', value: seconds[0.99 * VISITS]!, unit: 's' },
    { name: 'The slowest', value: seconds.at(-1)!, unit: 's', atMost: 2 },
    { name: `Memory held after ${EARLY_VISITS} visits`, value: early.held / MB, unit: 'MB' },
    { name: after, value: late.held / early.held, unit: '×', atMost: 1.1 },
    {
      name: `Resident memory after ${EARLY_VISITS} visits`,
      value: early.resident / MB,
      unit: 'MB',
    },
    { name: after, value: late.resident / early.resident, unit: '×', atMost: 1.1 },
  ];
}

export default async function kiosk(): Promise<Figure[]> {
  const group = await startDemoGroup(publicGraph('email-eu-core.txt'));
  try {
    const { store } = group.server;
    const profileDir = join(group.dir, 'kiosk');
    await Membership.join(
      await createKioskInvite(store, 'Main hall'),
      nodePlatform({ profileDir }),
    );
    const badges = await allBadges(store);
    return await withDesktopApp(profileDir, (app) => measure(app, badges));
  } finally {
    await group.close();
  }
}
