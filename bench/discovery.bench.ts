// Both sides of a discovery through the public library, beside the paper's method and the floor.
import { setImmediate } from 'node:timers/promises';
import type { SoPaLClient } from '../client/index.js';
import { clientsHolding, overlappingSets } from './discovery/clients.js';
import { floor, papersMethod } from './discovery/yardsticks.js';
import type { Figure } from './figure.js';
import { median } from './median.js';

const SHARE_IN_COMMON = 0.025;
const ROUNDS = 7;

interface Exchange {
  via: number;
  bytes: number;
  longestStepMs: number;
}

function discover([a, b]: SoPaLClient[]): Exchange {
  let message: Uint8Array | null = a!.startSoPaLSession('peer');
  let bytes = 0;
  let longestStepMs = 0;
  for (let turn = 0; message; turn++) {
    bytes += message.length;
    const start = performance.now();
    message = (turn % 2 === 0 ? b : a)!.handleSoPaLMessage('peer', message).reply;
    longestStepMs = Math.max(longestStepMs, performance.now() - start);
  }
  return { via: a!.getResult('peer').via, bytes, longestStepMs };
}

/** The mean time of `action` over a fifth of a second, so that collecting its garbage counts. */
async function meanMs(action: () => unknown): Promise<number> {
  const start = performance.now();
  let count = 0;
  do {
    action();
    count++;
    await setImmediate();
  } while (performance.now() - start < 200);
  return (performance.now() - start) / count;
}

async function measure(
  size: number,
): Promise<Exchange & Record<'ours' | 'floor' | 'paper', number>> {
  const common = size * SHARE_IN_COMMON;
  const sets = overlappingSets(size, common);
  const clients = await clientsHolding(sets);
  if (discover(clients).via !== common || papersMethod(sets) !== common) {
    throw new Error('a method found the wrong intersection');
  }
  const times = { ours: [] as number[], floor: [] as number[], paper: [] as number[] };
  for (let round = 0; round < ROUNDS; round++) {
    times.ours.push(await meanMs(() => discover(clients)));
    times.floor.push(await meanMs(() => floor(sets)));
  }
  for (let round = 0; round < 3; round++) times.paper.push(await meanMs(() => papersMethod(sets)));
  const exchanges = Array.from({ length: ROUNDS }, () => discover(clients));
  return {
    via: common,
    bytes: median(exchanges.map(({ bytes }) => bytes)),
    longestStepMs: median(exchanges.map(({ longestStepMs }) => longestStepMs)),
    ours: median(times.ours),
    floor: median(times.floor),
    paper: median(times.paper),
  };
}

export default async function discovery(): Promise<Figure[]> {
  const warm = await clientsHolding(overlappingSets(1000, 25));
  for (let round = 0; round < 2000; round++) discover(warm);

  const figures: Figure[] = [];
  const times = new Map<number, number>();
  for (const size of [1000, 35_000, 350_000]) {
    const { ours, floor, paper, bytes, longestStepMs } = await measure(size);
    const at = `${size.toLocaleString('en')} items:`;
    const target = (limit: number): number | undefined => (size === 35_000 ? limit : undefined);
    times.set(size, ours);
    figures.push(
      { name: `${at} both sides`, value: ours, unit: 'ms' },
      {
        name: `${at} faster than the paper's method`,
        value: paper / ours,
        unit: '×',
        atLeast: target(60),
        aim: target(150),
      },
      {
        name: `${at} against the floor`,
        value: ours / floor,
        unit: '×',
        atMost: target(2.5),
        aim: target(2),
      },
      {
        name: `${at} on the wire, per item`,
        value: bytes / size,
        unit: 'B',
        atMost: target(4),
        aim: target(3),
      },
      { name: `${at} longest single step`, value: longestStepMs, unit: 'ms' },
    );
  }
  const growth = times.get(350_000)! / times.get(35_000)!;
  return [
    ...figures,
    { name: 'time for ten times the items', value: growth, unit: '×', atMost: 13 },
  ];
}
