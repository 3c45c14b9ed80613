import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Connections, MAX_CONNECTIONS } from '../../device/network/connections.js';
import { Route, Routes } from '../../device/network/routes.js';
import { SoPaLError } from '../../protocol/errors.js';
import { newGroup, startLoner, startMember, until } from './members.js';

const FAILED = { kind: 'failed', error: new SoPaLError('unreachable', 'nobody answered') };

/** Routes to as many devices, on a clock that the test turns. `calls` has the time of each call. */
function routesTo(count, answer) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const routes = new Routes(new Connections(() => {}));
  const calls = [];
  const start = performance.now();
  const call = async () => calls.push(performance.now() - start) && answer();
  for (let i = 0; i < count; i++) routes.add(new Route(`${i}:1`, 'heard', String(i), call));
  for (const route of routes.all()) routes.schedule(route, routes.turnOf(route));
  setInterval(() => routes.expire(), 1000);
  return calls;
}

test('a room of 200 is called at once, and one of 2,000 in turns', async () => {
  const few = routesTo(200, () => ({ kind: 'stranger' }));
  await vi.advanceTimersByTimeAsync(10);
  expect(few).toHaveLength(200);
  const many = routesTo(2000, () => ({ kind: 'stranger' }));
  await vi.advanceTimersByTimeAsync(18_000);
  expect(many).toHaveLength(2000);
  expect(many.filter((at) => at < 1000).length).toBeLessThan(200);
});

test('however many cannot be reached, they cost a dozen calls a minute', async () => {
  const calls = routesTo(200, () => FAILED);
  await vi.advanceTimersByTimeAsync(120_000);
  expect(calls.filter((at) => at > 60_000).length).toBeOneOf([11, 12, 13]);
});

/** Takes up all of a member's room with callers that say nothing, each from `sourceOf(i)`. */
function fill({ network }, sourceOf) {
  const { connections } = network;
  const { createLink } = connections;
  connections.createLink = () => ({ close() {}, tick() {}, state: 'opening' });
  const wire = () => ({ tick() {}, limit() {}, close() {}, backlog: 0 });
  // Their deadlines are on a clock that never turns.
  vi.useFakeTimers();
  const held = Array.from({ length: MAX_CONNECTIONS }, (_, i) =>
    connections.run(wire(), 'responder', 'first', sourceOf(i)),
  );
  vi.useRealTimers();
  connections.createLink = createLink;
  return held;
}

test('past the limit both sides say that the list is partial, until there is room', async () => {
  const group = newGroup();
  const full = await startMember(group);
  const held = fill(full, () => randomBytes(8).toString('hex'));
  const late = await startMember(group);
  await until(() => {
    full.network.search();
    expect([full, late].map(({ network }) => network.status.partial)).toEqual([true, true]);
  });
  expect([late.peers(), late.network.status.unreachable]).toEqual([[], []]);
  for (const connection of held) connection.close();
  await until(() => expect(late.peers()).toEqual([full.presence]));
  await until(() => expect([full, late].some(({ network }) => network.status.partial)).toBe(false));
});

test('one address that takes up all the room keeps nobody out', async () => {
  const group = newGroup();
  const [full, late] = [await startLoner(group), await startLoner(group)];
  fill(full, () => '192.0.2.1');
  expect(await late.network.connect(full.address)).toBe('member');
});
