// The desktop app left running: what it costs with its window hidden, and whether it leaks.
// It takes 20 minutes, as the app rations the arrivals from one address.

import { cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ElectronApplication } from 'playwright';
import { SoPaLClient } from '../client/node/client.js';
import { Device } from '../device/device.js';
import { startDemoGroup } from '../main/demo/demo-group.js';
import { LocalNetwork } from '../main/network/local-network.js';
import { createInvites } from '../server/group/invites.js';
import { MB, memoryOf, withDesktopApp } from './desktop-app.js';
import type { Figure } from './figure.js';

const PEERS = 20;
const SETTLE_MS = 15_000;
const IDLE_MS = 60_000;
/** Enough for the compilers and the allocators to reach their working size. */
const WARM_UP_VISITS = 400;
const VISITS = 1000;

/** The share of one core, in percent, that all the app's processes took since the last call. */
async function load(app: ElectronApplication): Promise<number> {
  const processes = await app.evaluate((electron) => electron.app.getAppMetrics());
  // Electron gives each figure as a share of all the cores.
  return cpus().length * processes.reduce((sum, { cpu }) => sum + cpu.percentCPUUsage, 0);
}

async function until(device: Device, done: () => boolean): Promise<void> {
  const signal = AbortSignal.timeout(60_000);
  while (!done()) if (!(await device.nextChange(signal))) throw signal.reason;
}

/** Has each device arrive under a new presence, be measured by the app and leave, `count` times in all. */
async function comeAndGo(devices: Device[], me: string, count: number): Promise<void> {
  for (let done = 0; done < count; done += devices.length) {
    await Promise.all(
      devices.map(async (device) => {
        await device.setPaused(false);
        await until(device, () => device.peers.list().some(({ personId }) => personId === me));
        await device.setPaused(true);
      }),
    );
  }
}

async function measure(app: ElectronApplication, devices: Device[], me: string): Promise<Figure[]> {
  const page = await app.firstWindow();
  await page.getByText(`${PEERS} people from`).waitFor({ timeout: 60_000 });
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]!.hide());
  await sleep(SETTLE_MS);
  await load(app);
  await sleep(IDLE_MS);
  const idle = await load(app);

  // With the window up, so that the page's memory is put to the test too.
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]!.show());
  await Promise.all(devices.map((device) => device.setPaused(true)));
  const settledAfter = async (visits: number): ReturnType<typeof memoryOf> => {
    await comeAndGo(devices.slice(0, 5), me, visits);
    await page.getByText('Nobody here yet').waitFor();
    return memoryOf(app, page);
  };
  const before = await settledAfter(WARM_UP_VISITS);
  const after = await settledAfter(VISITS);
  const visits = `${VISITS.toLocaleString('en')} arrivals and departures`;
  return [
    {
      name: `Load with ${PEERS} people listed and the window hidden`,
      value: idle,
      unit: '% of a core',
      atMost: 1,
    },
    { name: 'Memory held by the app and its page', value: before.held / MB, unit: 'MB' },
    { name: `The same after ${visits}`, value: after.held / before.held, unit: '×', atMost: 1.05 },
    { name: 'Resident memory of all its processes', value: before.resident / MB, unit: 'MB' },
    { name: `The same after ${visits}`, value: after.resident / before.resident, unit: '×' },
  ];
}

export default async function idle(): Promise<Figure[]> {
  const group = await startDemoGroup(undefined);
  const devices: Device[] = [];
  try {
    // Everyone is a direct tie, and so knows the app by its name.
    const [me, tie] = group.cast;
    const profileDir = join(group.dir, 'app');
    const [invite] = await createInvites(group.server.store, [me!.id]);
    await SoPaLClient.join(invite!, { profileDir });
    for (const client of await group.enrol(Array(PEERS).fill(tie))) {
      devices.push(await Device.start(LocalNetwork.start, client, { interfaces: ['lo'] }));
    }
    return await withDesktopApp(profileDir, (app) => measure(app, devices, me!.id));
  } finally {
    await Promise.all(devices.map((device) => device.close()));
    await group.close();
  }
}
