// A room of 200 real devices on loopback, each linked to every other. It takes some minutes.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Figure } from './figure.js';
import type { Arrival } from './room/crowd-process.js';
import { arrive, enrolMembers, loopbackPackets } from './room/group.js';
import { NearbyProcess } from './room/nearby-process.js';

const DEVICES = Number(process.env.CROWD_DEVICES ?? 200);
const PROCESSES = 4;
const SETTLE_MS = 10_000;
const LISTEN_MS = 60_000;

/** From starting the fifth process until all five list each other, in seconds. */
async function fiveProcesses(profiles: string[]): Promise<number> {
  const all = profiles.slice(0, 4).map((profile) => new NearbyProcess(profile));
  await Promise.all(all.map((each) => each.lists(3)));
  const start = performance.now();
  all.push(new NearbyProcess(profiles[4]!));
  await Promise.all(all.map((each) => each.lists(4)));
  const seconds = (performance.now() - start) / 1000;
  await Promise.all(all.map((each) => each.stop()));
  return seconds;
}

/** Everything sent on loopback in that time, so nothing else should be talking there. */
async function countPackets(ms: number): Promise<number> {
  if (process.platform !== 'linux') return Number.NaN;
  const before = loopbackPackets();
  await sleep(ms);
  return loopbackPackets() - before;
}

export default async function crowd(): Promise<Figure[]> {
  const room = await enrolMembers(DEVICES + 1);
  const { profiles, network } = room;
  const five = await fiveProcesses(profiles);

  const script = new URL('room/crowd-process.ts', import.meta.url);
  const processes = Array.from({ length: PROCESSES }, () => fork(script));
  for (let present = 0; present < DEVICES; present++) {
    const child = processes[present % PROCESSES]!;
    child.send({ profile: profiles[present]!, network, present } satisfies Arrival);
    await once(child, 'message', { signal: AbortSignal.timeout(130_000) });
    if (present % 25 === 24) console.error(`${present + 1} devices`);
  }
  await sleep(SETTLE_MS);
  const { device, seconds } = await arrive(profiles[DEVICES]!, network, DEVICES);
  await sleep(SETTLE_MS);
  const packets = await countPackets(LISTEN_MS);
  const listed = device.peers.list().length;

  await device.close();
  for (const child of processes) child.kill();
  await room.close();
  return [
    {
      name: 'five processes list each other, from the last start',
      value: five,
      unit: 's',
      atMost: 2,
    },
    { name: `a newcomer lists ${DEVICES} devices`, value: seconds, unit: 's', atMost: 1.5, aim: 1 },
    {
      name: 'packets in the settled room, per device',
      value: packets / (DEVICES + 1) / (LISTEN_MS / 60_000),
      unit: 'a minute',
      atMost: 100,
      aim: 40,
    },
    { name: 'still listed after that minute', value: listed, unit: 'devices', atLeast: DEVICES },
  ];
}
