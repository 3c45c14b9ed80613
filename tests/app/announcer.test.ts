import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Announcer } from '../../device/app/announcer.js';
import { peer } from '../renderer/samples.js';

const minutes = (count) => vi.advanceTimersByTime(count * 60_000);
beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('only arrivals within the chosen length are announced', () => {
  const announcer = new Announcer();
  expect(announcer.arrival(peer(1, 1), 0)).toBeNull();
  for (const length of [0, 3, null]) expect(announcer.arrival(peer(1, length), 2)).toBeNull();
  expect(announcer.arrival(peer(1, 2), 2).title).toBe('Ben Patel is nearby');
});

test('arrivals are five minutes apart, and one person is announced once in hours', () => {
  const announcer = new Announcer();
  expect(announcer.arrival(peer(1, 1), 2)).not.toBeNull();
  minutes(4);
  expect(announcer.arrival(peer(2, 1), 2)).toBeNull();
  minutes(1);
  expect(announcer.arrival(peer(1, 1, { id: 'back again' }), 2)).toBeNull();
  expect(announcer.arrival(peer(2, 1), 2)).not.toBeNull();
  minutes(240);
  expect(announcer.arrival(peer(1, 1), 2)).not.toBeNull();
});

test('a run of messages from one person is announced once', () => {
  const announcer = new Announcer();
  expect(announcer.message(peer(1, 2), { text: 'Lunch?' }).body).toBe('Lunch?');
  expect(announcer.message(peer(1, 2), { text: null })).toBeNull();
  expect(announcer.message(peer(2, 2), { text: null }).title).toBe('Chloé Weber waved at you');
});
