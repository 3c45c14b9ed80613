// One real device among 2,000 stand-ins: as the command, and then as the desktop app (Linux only).
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ElectronApplication } from 'playwright';
import { MB, memoryOf, withDesktopApp } from './desktop-app.js';
import type { Figure } from './figure.js';
import { arrive, enrolMembers, loopbackPackets } from './room/group.js';
import { NearbyProcess } from './room/nearby-process.js';
import { withThrong } from './room/throng.js';

const DEVICES = Number(process.env.HALL_DEVICES ?? 2000);
const PROFILES = 40;
const IDLE_MS = 20_000;
const FRAMES = 200;

async function asCommand(profile: string): Promise<Figure[]> {
  const nearby = new NearbyProcess(profile);
  const read = (file: string): string => readFileSync(`/proc/${nearby.pid}/${file}`, 'utf8');
  const busyMs = (): number => Number(read('schedstat').split(' ')[0]) / 1e6;
  await nearby.listsAtLeast(0);
  const start = performance.now();
  const secondsUntil = async (count: number): Promise<number> => {
    await nearby.listsAtLeast(count);
    return (performance.now() - start) / 1000;
  };
  const [first, all] = [await secondsUntil(100), await secondsUntil(DEVICES)];
  await sleep(5000);
  const [busy, packets] = [busyMs(), loopbackPackets()];
  await sleep(IDLE_MS);
  const figures: Figure[] = [
    { name: 'the first 100 are listed after', value: first, unit: 's' },
    { name: `all ${DEVICES}, and so the nearest, after`, value: all, unit: 's', atMost: 30 },
    {
      name: 'resident memory',
      value: (1024 * Number(/VmRSS:\s*(\d+)/.exec(read('status'))![1])) / MB,
      unit: 'MB',
    },
    { name: 'descriptors', value: readdirSync(`/proc/${nearby.pid}/fd`).length, unit: 'open' },
    {
      name: 'idle load',
      value: (100 * (busyMs() - busy)) / IDLE_MS,
      unit: '% of a core',
      atMost: 2,
    },
    {
      name: 'idle packets, to and from it',
      value: ((loopbackPackets() - packets) * 60_000) / IDLE_MS,
      unit: 'a minute',
      atMost: 100,
      aim: 40,
    },
  ];
  await nearby.stop();
  return figures;
}

async function asApp(app: ElectronApplication): Promise<Figure[]> {
  const page = await app.firstWindow();
  const slowFrame = async (): Promise<number> => {
    const times = await page.evaluate(async (count) => {
      const stamps: number[] = [];
      while (stamps.length <= count) stamps.push(await new Promise(requestAnimationFrame));
      return stamps.slice(1).map((stamp, i) => stamp - stamps[i]!);
    }, FRAMES);
    return times.sort((a, b) => a - b)[0.95 * FRAMES]!;
  };
  const listed = (count: string) =>
    page.getByText(new RegExp(`^${count} people from`)).waitFor({ timeout: 180_000 });
  await listed('\\d{3}');
  const filling = await slowFrame();
  await listed(DEVICES.toLocaleString('en').replace(',', ',?'));
  await sleep(2000);
  return [
    {
      name: "the window's frame time as the list fills, 95th percentile",
      value: filling,
      unit: 'ms',
    },
    { name: 'the same once all are listed', value: await slowFrame(), unit: 'ms', atMost: 34 },
    {
      name: 'memory held by the app and its page',
      value: (await memoryOf(app, page)).held / MB,
      unit: 'MB',
    },
  ];
}

export default async function hall(): Promise<Figure[]> {
  if (process.platform !== 'linux') throw new Error("it reads Linux's /proc");
  const room = await enrolMembers(PROFILES + 1);
  const [own, ...others] = room.profiles;
  try {
    const { seconds } = await withThrong(others, 200, async () => {
      const arrival = await arrive(own!, { interfaces: ['lo'] }, 200);
      await arrival.device.close();
      return arrival;
    });
    return await withThrong(others, DEVICES, async () => [
      { name: 'a newcomer lists 200 stand-ins', value: seconds, unit: 's', atMost: 1.5, aim: 1 },
      ...(await asCommand(own!)),
      ...(await withDesktopApp(own!, asApp)),
    ]);
  } finally {
    await room.close();
  }
}
