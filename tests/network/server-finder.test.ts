import { expect, test } from 'vitest';
import { announceServer } from '../../main/network/server-announcer.js';
import {
  findServer,
  isServerName,
  SERVER_SERVICE_TYPE,
  serverName,
} from '../../main/network/server-finder.js';
import { closing } from '../support/cleanup.js';
import { startGroup } from '../support/group.js';
import { announcement, listen, openMdns } from './sockets.js';

const lookFor = ({ store, address }, more = {}) =>
  findServer({
    groupId: store.secret.groupId,
    pin: address.pin,
    interfaces: ['lo'],
    timeoutMs: 30_000,
    ...more,
  });

test("a member finds its own group's server among others", async () => {
  const [ours, theirs] = [await startGroup(), await startGroup()];
  for (const server of [theirs, ours]) closing(announceServer(server, '127.0.0.1'));
  expect(await Promise.all([lookFor(ours), lookFor(theirs)])).toEqual([ours.url, theirs.url]);
});

test("the server's name is new each time, and means nothing without the group's id", () => {
  const names = [serverName('group'), serverName('group')];
  expect(names[0].slice(0, 8)).not.toBe(names[1].slice(0, 8));
  expect(names[0].slice(-8)).not.toBe(names[1].slice(-8));
  expect(names.map((name) => isServerName(name, 'group'))).toEqual([true, true]);
  expect(names.map((name) => isServerName(name, 'other'))).toEqual([false, false]);
});

test('an impostor that repeats the name is not believed, and other names are not called', async () => {
  const [ours, impostor, bystander] = [await startGroup(), await startGroup(), await listen()];
  const mdns = await openMdns(SERVER_SERVICE_TYPE);
  const shout = setInterval(() => {
    mdns.send(
      announcement(SERVER_SERVICE_TYPE, serverName(ours.store.secret.groupId), impostor.port),
    );
    mdns.send(announcement(SERVER_SERVICE_TYPE, serverName('other'), bystander.port));
  }, 100);
  closing({ close: () => clearInterval(shout) });
  expect(await lookFor(ours, { timeoutMs: 1500 })).toBeUndefined();
  closing(announceServer(ours, '127.0.0.1'));
  expect(await lookFor(ours)).toBe(ours.url);
  expect(bystander.sockets).toEqual([]);
});

test('the search can be called off', async () => {
  expect(await lookFor(await startGroup(), { signal: AbortSignal.timeout(50) })).toBeUndefined();
});
