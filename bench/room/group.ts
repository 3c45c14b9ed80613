import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SoPaLClient } from '../../client/node/client.js';
import { Device } from '../../device/device.js';
import type { NetworkSettings } from '../../device/neighbourhood.js';
import { startDemoGroup } from '../../main/demo/demo-group.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { seededRandom } from '../../server/coverage/random.js';
import { createInvites } from '../../server/group/invites.js';

const PEOPLE = 2000;
const TIES_EACH = 10;
/** A window too reads the list at intervals, and not after every change. */
const LOOK_MS = 25;

export interface Room {
  profiles: string[];
  network: NetworkSettings;
  close(): Promise<void>;
}

/** A running server with a random graph of 2,000 people, of whom `members` have joined. */
export async function enrolMembers(members: number): Promise<Room> {
  const folder = mkdtempSync(join(tmpdir(), 'social-pal-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const random = seededRandom('room', PEOPLE);
  const ties = Array.from(
    { length: PEOPLE * TIES_EACH },
    (_, i) => `${i % PEOPLE},${Math.floor(random() * PEOPLE)}\n`,
  );
  const file = join(folder, 'sample.csv');
  writeFileSync(file, ties.join(''));
  const { server, network, close } = await startDemoGroup(file);
  const ids = Array.from({ length: members }, (_, i) => String(i));
  const profiles = ids.map((id) => join(folder, id));
  for (const [i, invite] of (await createInvites(server.store, ids)).entries()) {
    await SoPaLClient.join(invite, { profileDir: profiles[i] });
  }
  return { profiles, network, close };
}

/** Linux's count of the packets on loopback, which has both directions of every connection. */
export function loopbackPackets(): number {
  return Number(/lo:\s*\d+\s+(\d+)/.exec(readFileSync('/proc/net/dev', 'utf8'))![1]);
}

/** Starts a device, and resolves once it lists `count` peers, with how long that took. */
export async function arrive(
  profileDir: string,
  network: NetworkSettings,
  count: number,
): Promise<{ device: Device; seconds: number }> {
  const start = performance.now();
  const device = await Device.start(
    LocalNetwork.start,
    await SoPaLClient.open({ profileDir }),
    network,
  );
  const signal = AbortSignal.timeout(120_000);
  while (device.peers.list().length < count) await sleep(LOOK_MS, undefined, { signal });
  return { device, seconds: (performance.now() - start) / 1000 };
}
