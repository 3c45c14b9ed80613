// The limits on discoveries leave room for every honest use.
import { expect, test } from 'vitest';
import { RunLimits } from '../../device/run-limits.js';

const me = {};
const times = (count, action) => Array.from({ length: count }, (_, i) => action(i));
const granted = (count, action) => times(count, action).filter(Boolean).length;

function limitsAt() {
  const clock = { now: 1e12 };
  return [new RunLimits(() => clock.now), clock];
}

test.each([
  ['at their own addresses', (i) => `10.0.${i >> 8}.${i & 255}`],
  ['through one relay', (i) => `relay ${i}`],
  ['on this computer', () => '127.0.0.1'],
])('2,000 peers %s arrive, and change their bundles every 15 minutes', (_, sourceOf) => {
  const [limits, clock] = limitsAt();
  const quotas = times(2000, (i) => limits.open(sourceOf(i), `peer ${i}`));
  for (let round = 0; round < 8; round++) {
    expect(granted(2000, (i) => quotas[i].take(me))).toBe(2000);
    if (round > 1) clock.now += 15 * 60_000;
  }
});

test("a kiosk's crowd, and changes of our own, cost a peer nothing", () => {
  const quota = limitsAt()[0].open('10.0.0.1', 'laptop');
  const crowd = times(4096, () => ({}));
  expect(granted(3 * 4096, (i) => quota.take(crowd[i % 4096]))).toBe(3 * 4096);
  expect(granted(1000, () => quota.take({}))).toBe(1000);
  expect(granted(1000, () => quota.take(crowd[0]))).toBe(40);
});

test('many connections from one address get a bounded burst, and hold up no other address', () => {
  const [limits, clock] = limitsAt();
  const flood = () => {
    const quotas = times(500, () => limits.open('10.0.0.1', `peer ${Math.random()}`));
    const runs = granted(5000, (i) => quotas[i % 500].take(me));
    for (const quota of quotas) quota.release();
    return runs;
  };
  expect(flood()).toBe(64 * 3 + 40);
  clock.now += 60_000;
  expect(flood()).toBe(0);
  expect(limits.open('10.0.0.2', 'honest').take(me)).toBe(true);
  clock.now += 140_000;
  expect(limits.open('10.0.0.1', 'honest').take(me)).toBe(true);
});
