// The phone's page in Chromium, slowed four times, among 50 real devices in a place.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { setPriority } from 'node:os';
import { Worker } from 'node:worker_threads';
import { type Browser, chromium, type Page } from 'playwright';
import { Device } from '../device/device.js';
import { startDemoGroup } from '../main/demo/demo-group.js';
import { LocalNetwork } from '../main/network/local-network.js';
import { formatLink, parseInvite, webInvite } from '../protocol/invite.js';
import { formatRoomLink, newRoomCode } from '../protocol/room-link.js';
import { createInvites } from '../server/group/invites.js';
import type { Figure } from './figure.js';
import { watchTasks } from './long-tasks.js';
import { median } from './median.js';
import { publicGraph } from './public-data.js';

const PLACE = 50;
const ROUNDS = 5;

/** Chromium's own throttle leaves out workers, so its pages' processes are stopped most of the time. */
async function slowDown(browser: Browser): Promise<() => Promise<void>> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send(
    'SystemInfo.getProcessInfo',
  );
  const ids = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
  const over = new Int32Array(new SharedArrayBuffer(4));
  const script = `
    const { ids, over } = require('node:worker_threads').workerData;
    const signal = (name) => ids.forEach((id) => { try { process.kill(id, name); } catch {} });
    while (Atomics.load(over, 0) === 0) {
      signal('SIGSTOP');
      Atomics.wait(over, 0, 0, 6);
      signal('SIGCONT');
      Atomics.wait(over, 0, 0, 2.2);
    }`;
  const ended = once(
    new Worker(script, { eval: true, execArgv: [], workerData: { ids, over } }),
    'exit',
  );
  return async () => {
    Atomics.store(over, 0, 1);
    await ended;
  };
}

/** The milliseconds that a fixed piece of work takes in the page. */
function timeSums(page: Page): Promise<number> {
  return page.evaluate(`{
    const start = performance.now();
    for (let i = 0; i < 2e8; i++) globalThis.sum = (globalThis.sum + i) | 0;
    performance.now() - start;
  }`);
}

/** A way to the server that counts what comes from it, TLS and all. */
async function meter(port: number): Promise<{ origin: string; bytes: number }> {
  const count = { origin: '', bytes: 0 };
  const door = createServer({ noDelay: true }, (near) => {
    const far = connect({ port, host: '127.0.0.1', noDelay: true }).on('data', (data) => {
      count.bytes += data.length;
    });
    for (const socket of [near, far]) socket.on('error', () => {});
    near.pipe(far).pipe(near);
  });
  await once(door.listen(0, '127.0.0.1').unref(), 'listening');
  count.origin = `https://127.0.0.1:${(door.address() as AddressInfo).port}`;
  return count;
}

/** Follows a room's link. Returns the seconds from agreeing to it until `count` of `what` show. */
async function timeEntry(page: Page, link: string, what: string, count: number): Promise<number> {
  await page.goto(link);
  await page.waitForSelector('dialog [type=submit]');
  return page.evaluate(`new Promise((resolve) => {
    const start = performance.now();
    new MutationObserver((_, observer) => {
      if (document.querySelectorAll('${what}').length < ${count}) return;
      observer.disconnect();
      requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
    }).observe(document.body, { childList: true, subtree: true });
    document.querySelector('dialog [type=submit]').click();
  })`);
}

export default async function phone(): Promise<Figure[]> {
  const group = await startDemoGroup(publicGraph('email-eu-core.txt'), { phone: true });
  const { store, port, address } = group.server;
  const traffic = await meter(port);
  const server = traffic.origin;
  const place = { kind: 'place', server, code: newRoomCode(), name: 'Hall' } as const;
  const people = Array.from({ length: PLACE + 1 }, (_, no) => ({ id: String(no), name: '' }));
  const devices: Device[] = [];
  const key = Buffer.from(address.pin!, 'base64url').toString('base64');
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
    args: [`--ignore-certificate-errors-spki-list=${key}`],
  });
  let speedUp = async (): Promise<void> => {};
  try {
    for (const [no, client] of (await group.enrol(people)).entries()) {
      const apart = { interfaces: ['lo'], serviceType: `bench-${no}` };
      devices.push(await Device.start(LocalNetwork.start, client, apart));
    }
    const [shower, ...crowd] = devices as [Device, ...Device[]];
    for (const [before, device] of crowd.entries()) {
      device.rooms.enter(place);
      const signal = AbortSignal.timeout(60_000);
      while (device.peers.list().length < before) {
        if (!(await device.nextChange(signal))) throw signal.reason;
      }
    }

    const page = await browser.newPage({ viewport: { width: 430, height: 932 }, isMobile: true });
    const press = (name: RegExp): Promise<void> => page.getByRole('button', { name }).click();
    const longestTask = await watchTasks(page);
    const invite = parseInvite((await createInvites(store, ['100']))[0]!);
    await page.goto(webInvite(formatLink({ ...invite, urls: [server] })));
    await page.evaluate('navigator.serviceWorker.ready.then(() => {})');
    await page.getByText('You are invited').waitFor();
    const firstLoad = traffic.bytes;

    const unslowed = Math.min(await timeSums(page), await timeSums(page));
    speedUp = await slowDown(browser);
    // This thread plays 50 other devices, which would not take their time from a real phone.
    setPriority(10);
    const slowing = (await timeSums(page)) / unslowed;
    await page.reload();
    await press(/^Join/);
    await press(/^Continue/);
    await page.getByRole('navigation').waitFor();
    const startTask = await longestTask();
    const codes: number[] = [];
    const places: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const code = shower.rooms.showCode(server);
      codes.push(await timeEntry(page, formatRoomLink(code), '.summary', 1));
      shower.rooms.leave(code.code);
      await page.getByText('no longer nearby').waitFor();
      await press(/^Back/);
    }
    for (let round = 0; round < ROUNDS; round++) {
      places.push(await timeEntry(page, formatRoomLink(place), '.person-row', PLACE));
      await page.evaluate("document.querySelector('.whereabouts button').click()");
      await page.waitForSelector('.absence');
    }
    return [
      { name: 'The page is slowed', value: slowing, unit: '×', atLeast: 4 },
      {
        name: 'First load, with all that is kept for later',
        value: firstLoad / 1000,
        unit: 'kB',
        atMost: 250,
      },
      { name: 'From a code to its result, the first time', value: codes[0]!, unit: 's', atMost: 1 },
      { name: `The same, median of ${ROUNDS}`, value: median(codes), unit: 's', atMost: 1 },
      {
        name: `A newcomer lists a place of ${PLACE}, the first time`,
        value: places[0]!,
        unit: 's',
        atMost: 3,
      },
      { name: `The same, median of ${ROUNDS}`, value: median(places), unit: 's', atMost: 3 },
      {
        name: 'Longest task while loading and joining (0 if under 50)',
        value: startTask,
        unit: 'ms',
        atMost: 100,
      },
      { name: 'The same while meeting', value: await longestTask(), unit: 'ms', atMost: 100 },
    ];
  } finally {
    await speedUp();
    await browser.close();
    await Promise.all(devices.map((device) => device.close()));
    await group.close();
  }
}
