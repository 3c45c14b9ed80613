// The app's list and radar in Chromium with 2,000 sample people, of whom some keep coming and going.
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import type { AppState } from '../device/contracts/app.js';
import { App } from '../main/app/app.js';
import { startDemo } from '../main/demo/demo.js';
import { browserPlatform } from '../main/view/browser-platform.js';
import { serveView } from '../main/view/view-server.js';
import type { Figure } from './figure.js';
import { watchTasks } from './long-tasks.js';

const PEOPLE = 2000;
const CHANGES = 50;

export default async function list(): Promise<Figure[]> {
  const demo = await startDemo();
  const app = await App.start({ profileDir: demo.group.dir, platform: browserPlatform, demo });
  const real = app.state();
  await app.close();
  const { peers } = real.member!;
  const events = new EventEmitter();
  let first = 0;
  const state = (): AppState => {
    const crowd = Array.from({ length: PEOPLE }, (_, at) => {
      const like = peers[(first + at) % peers.length]!;
      return { ...like, id: `${first + at}`, name: like.name && `${like.name} ${first + at}` };
    });
    return { ...real, member: { ...real.member!, peers: crowd } };
  };
  const view = await serveView({
    page: 'app',
    actions: {},
    state,
    subscribe(listener) {
      events.on('change', listener);
      return () => events.off('change', listener);
    },
    async close() {},
  });
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  });
  try {
    const page = await browser.newPage();
    const longestTask = await watchTasks(page);
    await page.goto(view.url);
    await page.waitForSelector('.marker');
    const opening = await longestTask();
    await page.hover('.scroll');
    for (let change = 0; change < CHANGES; change++) {
      first += 10;
      events.emit('change');
      await Promise.all([page.mouse.wheel(0, 400), sleep(100)]);
    }
    await page.locator('[type=search]').pressSequentially('an 12', { delay: 100 });
    return [
      {
        name: 'Longest task in opening a list of 2,000 (0 if under 50)',
        value: opening,
        unit: 'ms',
      },
      {
        name: 'The same in scrolling and searching it, as 100 a second come and go',
        value: await longestTask(),
        unit: 'ms',
        atMost: 100,
      },
    ];
  } finally {
    await browser.close();
    await view.close();
  }
}
