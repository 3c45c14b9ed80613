import { expect, test } from 'vitest';
import { SoPaLClient, SoPaLError } from '../../client/index.js';
import { carry, discover, joinAs } from '../support/clients.js';
import { withCode } from '../support/errors.js';
import { addTies, startGroup } from '../support/group.js';

const DAY = 24 * 3600 * 1000;
const TIES = 'ada-bob bob-cy cy-dee dee-eve eve-fay ada-grace grace-cy';
const names = { ada: 'Ada', bob: 'Bob', cy: 'Cy', dee: 'Dee', grace: 'Grace' };
const lengths = (a, b) => discover(a, b).map(({ length }) => length);
const nothing = (outcome) => ({ outcome, length: null, common: [], via: 0, name: null });

test('results at each length, with the server stopped', async () => {
  const group = await startGroup(TIES, { names });
  const joined = await Promise.all(
    ['ada', 'ada', 'bob', 'cy', 'dee', 'eve', 'fay'].map((id) => joinAs(group, id)),
  );
  await group.close();
  const [me, ...peers] = await Promise.all(
    joined.map(({ profileDir }) => SoPaLClient.open({ profileDir })),
  );
  expect(peers.map((peer) => discover(me, peer)[0])).toEqual([
    { outcome: 'path', length: 0, common: [], via: 0, name: 'Ada' },
    { outcome: 'path', length: 1, common: [], via: 0, name: 'Bob' },
    { outcome: 'path', length: 2, common: ['Bob', 'Grace'], via: 2, name: 'Cy' },
    { outcome: 'path', length: 3, common: [], via: 2, name: null },
    { outcome: 'path', length: 4, common: [], via: 1, name: null },
    nothing('no-path'),
  ]);
  await expect(me.updateCapabilities()).rejects.toEqual(withCode('server-unreachable'));
});

test('my name goes as far as I choose, and always to a direct tie', async () => {
  const group = await startGroup(TIES, { names });
  const [me, ...peers] = await Promise.all(
    ['ada', 'bob', 'cy', 'dee', 'fay'].map((id) => joinAs(group, id)),
  );
  const seen = (within) => {
    me.showNameWithin = within;
    return peers.map((peer) => discover(me, peer)[1].name);
  };
  expect(seen(0)).toEqual(['Ada', null, null, null]);
  expect(seen(3)).toEqual(['Ada', 'Ada', 'Ada', null]);
  expect(seen(8)).toEqual(['Ada', 'Ada', 'Ada', null]);
});

test('a member of another group is a stranger, even with the same ties', async () => {
  const [a, b] = [
    await joinAs(await startGroup(TIES), 'ada'),
    await joinAs(await startGroup(TIES), 'bob'),
  ];
  expect(discover(a, b)).toEqual([nothing('stranger'), nothing('stranger')]);
});

test('joining breaks no match, now or when the new seed comes into use', async () => {
  let time = Date.now();
  const now = () => time;
  const group = await startGroup(TIES, { now });
  const early = await joinAs(group, 'ada', { now });
  const [bob, cy] = [await joinAs(group, 'bob', { now }), await joinAs(group, 'cy', { now })];
  for (let day = 0; day < 4; day++, time += DAY) {
    await Promise.all([bob.updateCapabilities(), cy.updateCapabilities()]);
    expect([lengths(early, bob), discover(early, cy)[0].common]).toEqual([
      [1, 1],
      ['bob', 'grace'],
    ]);
    await early.updateCapabilities();
  }
});

test('bundles from two consecutive epochs match, and expired ones do not', async () => {
  let time = Date.now();
  const now = () => time;
  const group = await startGroup(TIES, { now });
  const [old, fresh] = [await joinAs(group, 'ada', { now }), await joinAs(group, 'cy', { now })];
  const slowClock = await SoPaLClient.open({ profileDir: old.profileDir });
  time += DAY;
  await fresh.updateCapabilities();
  expect(lengths(old, fresh)).toEqual([2, 2]);
  time += DAY;
  expect(discover(old, fresh)).toEqual([nothing('stranger'), nothing('stranger')]);
  expect(discover(fresh, slowClock)[0]).toEqual(nothing('stranger'));
});

test('a renewal applies at once, and others pick it up at their next sync', async () => {
  const group = await startGroup('ada-bob');
  const [ada, bob] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  await ada.renewCapability();
  expect(discover(ada, bob).map(({ length, common }) => [length, common])).toEqual([
    [2, []],
    [2, []],
  ]);
  await bob.updateCapabilities();
  expect(lengths(ada, bob)).toEqual([1, 1]);
});

test('a revoked device gets no bundle, and peers that have synced refuse its credential', async () => {
  const group = await startGroup(TIES, { names });
  const [lost, kept, bob] = [
    await joinAs(group, 'ada'),
    await joinAs(group, 'ada'),
    await joinAs(group, 'bob'),
  ];
  const { devices } = await lost.account.overview();
  await kept.account.revokeDevice(devices.find(({ current }) => current).id);
  await expect(lost.updateCapabilities()).rejects.toEqual(withCode('unauthorised'));
  await bob.updateCapabilities();
  expect(discover(bob, lost)[0]).toMatchObject({ length: 2, name: null, common: [] });
  expect(discover(bob, kept)[0]).toMatchObject({ length: 1, name: 'Ada' });
});

test('a member can remove a tie for good, and leave', async () => {
  const group = await startGroup(TIES);
  const [ada, bob, cy] = await Promise.all(['ada', 'bob', 'cy'].map((id) => joinAs(group, id)));
  await ada.account.removeTie('bob');
  await addTies(group.store, 'ada-bob');
  await Promise.all([ada.updateCapabilities(), bob.updateCapabilities()]);
  expect(lengths(ada, bob)).toEqual([3, 3]);
  await cy.account.leave();
  await Promise.all([ada.updateCapabilities(), bob.updateCapabilities()]);
  expect(lengths(ada, bob)).toEqual([null, null]);
  await expect(SoPaLClient.open({ profileDir: cy.profileDir })).rejects.toEqual(
    withCode('no-profile'),
  );
});

test('a rejection, an ending and misuse each have their answer', async () => {
  const group = await startGroup(TIES);
  const [a, b] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  expect(() => a.getResult('peer')).toThrow(withCode('unknown-session'));
  a.startSoPaLSession('peer');
  expect(() => a.getResult('peer')).toThrow(withCode('not-finished'));
  expect(a.handleSoPaLMessage('peer', b.rejectSoPaLSession())).toEqual({ reply: null, done: true });
  expect(a.getResult('peer')).toEqual(nothing('rejected'));
  expect([a.endSoPaLSession('peer'), a.endSoPaLSession('peer')]).toEqual([true, false]);

  const bad = [
    ['bad-argument', 'text'],
    ['malformed', new Uint8Array(0)],
    ['too-large', new Uint8Array(1025)],
    ['truncated', Uint8Array.of(1, 1, 9)],
  ];
  for (const [code, message] of bad) {
    expect(() => a.handleSoPaLMessage('other', message)).toThrow(withCode(code));
  }
  await expect(SoPaLClient.open({})).rejects.toBeInstanceOf(SoPaLError);
  expect(lengths(a, b)).toEqual([1, 1]);
});

test('both sides are done with the last message, and a replay spoils no result', async () => {
  const group = await startGroup(TIES);
  const [a, b] = [await joinAs(group, 'ada'), await joinAs(group, 'dee')];
  const done = [];
  let message = a.startSoPaLSession('peer');
  let last;
  while (message) {
    last = [done.length % 2 === 0 ? b : a, message];
    const answer = last[0].handleSoPaLMessage('peer', message);
    done.push(answer.done);
    message = answer.reply;
  }
  expect(done).toEqual([...Array(done.length - 2).fill(false), true, true]);
  expect(() => last[0].handleSoPaLMessage('peer', last[1])).toThrow(withCode('tampered'));
  expect(last[0].getResult('peer').length).toBe(3);
});

test('when both start at once, one gives way', async () => {
  const group = await startGroup(TIES);
  const [a, b] = [await joinAs(group, 'ada'), await joinAs(group, 'cy')];
  const [fromA, fromB] = [a.startSoPaLSession('peer'), b.startSoPaLSession('peer')];
  const replies = [
    a.handleSoPaLMessage('peer', fromB).reply,
    b.handleSoPaLMessage('peer', fromA).reply,
  ];
  expect(replies.filter(Boolean)).toHaveLength(1);
  carry(a, b, replies[0]);
  carry(b, a, replies[1]);
  expect([a.getResult('peer').length, b.getResult('peer').length]).toEqual([2, 2]);
});

test('a recorded discovery cannot be played again', async () => {
  const group = await startGroup(TIES);
  const [a, b] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  const [first, , third] = carry(a, b, a.startSoPaLSession('peer'));
  b.handleSoPaLMessage('mallory', first);
  expect(() => b.handleSoPaLMessage('mallory', third)).toThrow(withCode('tampered'));
  expect(() => b.getResult('mallory')).toThrow(withCode('tampered'));
});

test('a discovery has 10 s', async () => {
  let time = Date.now();
  const group = await startGroup(TIES);
  const [a, b] = [await joinAs(group, 'ada', { now: () => time }), await joinAs(group, 'bob')];
  const { reply } = b.handleSoPaLMessage('peer', a.startSoPaLSession('peer'));
  time += 10_001;
  expect(() => a.handleSoPaLMessage('peer', reply)).toThrow(withCode('timeout'));
});
