import { describe, expect, test } from 'vitest';
import { parseInvite } from '../../protocol/invite.js';
import { createInvites, createKioskInvite } from '../../server/group/invites.js';
import { dump } from '../support/database.js';
import { addTies, startGroup } from '../support/group.js';
import { enrol, randomKey, redeem, send, tieIds } from '../support/http.js';
import { fillEveryTable } from './every-table.js';

const DAY = 24 * 3600 * 1000;

describe('invites', () => {
  test('one works once, however many redeem it at the same moment', async () => {
    const group = await startGroup('ada-bob');
    const [invite] = await createInvites(group.store, ['ada']);
    const replies = await Promise.all(Array.from({ length: 8 }, () => redeem(group, invite)));
    expect(replies.map(({ status }) => status).sort()).toEqual([201, ...Array(7).fill(410)]);
    expect((await redeem(group, invite)).json.code).toBe('invite-used');
  });

  test('one expires', async () => {
    let now = Date.now();
    const group = await startGroup('ada-bob', { now: () => now });
    const [early, late] = await createInvites(group.store, ['ada', 'bob']);
    now += 14 * DAY - 1;
    expect((await redeem(group, early)).status).toBe(201);
    now += 1;
    expect((await redeem(group, late)).json.code).toBe('invite-expired');
  });

  test('an unknown ID makes none', async () => {
    const { store } = await startGroup('ada-bob');
    await expect(createInvites(store, ['ada', 'eve'])).rejects.toMatchObject({
      code: 'unknown-person',
    });
    expect(await store.read.selectFrom('invites').selectAll().execute()).toEqual([]);
  });

  test('a refused device does not spend one', async () => {
    const group = await startGroup('ada-bob');
    const { publicKey } = await enrol(group, 'ada');
    const [invite] = await createInvites(group.store, ['bob']);
    expect((await redeem(group, invite, { publicKey })).status).toBe(400);
    expect((await redeem(group, invite)).status).toBe(201);
  });

  test('a member can invite another device, and cannot pile invites up', async () => {
    const group = await startGroup('ada-bob');
    const ada = await enrol(group, 'ada');
    let invite;
    for (let i = 0; i < 40; i++) ({ invite } = (await ada.send('POST /v1/account/invites')).json);
    const unused = group.store.read.selectFrom('invites').selectAll().where('used_at', 'is', null);
    expect(await unused.execute()).toHaveLength(32);
    const { token } = (await redeem(group, invite)).json;
    expect((await send(group, 'GET /v1/account', { token })).json.id).toBe('ada');
  });

  test("a kiosk's gets keys, and no sets or account", async () => {
    const group = await startGroup('ada-bob');
    const { token, kind } = (await redeem(group, await createKioskInvite(group.store, 'Hall')))
      .json;
    expect(kind).toBe('kiosk');
    expect((await send(group, 'GET /v1/apps/capabilities', { token })).bytes.toString()).toContain(
      '"sizes":[]',
    );
    expect((await send(group, 'GET /v1/account', { token })).status).toBe(403);
  });
});

test('no token is stored, and what is stored is no token', async () => {
  const group = await startGroup('ada-bob');
  const ada = await enrol(group, 'ada');
  const [invite] = await createInvites(group.store, ['bob']);
  const stored = await dump(group);
  expect(stored).toContain(ada.publicKey);
  expect(stored).not.toContain(ada.token);
  expect(stored).not.toContain(parseInvite(invite).token);
  const [{ token_hash }] = await group.store.read.selectFrom('devices').selectAll().execute();
  expect((await send(group, 'GET /v1/account', { token: token_hash })).status).toBe(401);
});

test('the time of a sync is recorded', async () => {
  let now = Date.now();
  const group = await startGroup('ada-bob', { now: () => now });
  const ada = await enrol(group, 'ada');
  now += DAY;
  const seenAt = async () => (await ada.send('GET /v1/account')).json.devices[0].seenAt;
  await expect.poll(seenAt, { timeout: 20_000, interval: 200 }).toBe(now);
});

describe('revoking a device', () => {
  test('shuts it out at once, and lists its key until its credential has expired', async () => {
    let now = Date.now();
    const group = await startGroup('ada-bob', { now: () => now });
    const [kept, lost, bob] = [
      await enrol(group, 'ada'),
      await enrol(group, 'ada'),
      await enrol(group, 'bob'),
    ];
    const { expiresAt } = await lost.bundle();
    expect((await kept.send(`DELETE /v1/account/devices/${lost.id}`)).status).toBe(204);
    expect((await lost.send('GET /v1/apps/capabilities')).json.code).toBe('unauthorised');
    now = expiresAt - 1;
    expect((await bob.bundle()).header.revoked).toEqual([lost.publicKey]);
    now = expiresAt;
    expect((await bob.bundle()).header.revoked).toEqual([]);
  });

  test("voids the invites that a thief could have made, and nobody else's", async () => {
    const group = await startGroup('ada-bob');
    const [kept, lost] = [await enrol(group, 'ada'), await enrol(group, 'ada')];
    const { invite } = (await lost.send('POST /v1/account/invites')).json;
    const [bobs] = await createInvites(group.store, ['bob']);
    await kept.send(`DELETE /v1/account/devices/${lost.id}`);
    expect((await redeem(group, invite)).json.code).toBe('bad-invite');
    expect((await redeem(group, bobs)).status).toBe(201);
  });

  test('is only for its own member', async () => {
    const group = await startGroup('ada-bob');
    const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
    expect((await ada.send(`DELETE /v1/account/devices/${bob.id}`)).status).toBe(404);
    expect((await bob.send('GET /v1/account')).status).toBe(200);
  });
});

describe('ties', () => {
  test('one made in person counts once both have confirmed it', async () => {
    const group = await startGroup('ada bob');
    const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
    const confirm = async (device, id) =>
      (await device.send('POST /v1/account/ties/confirm', { body: { id } })).json;
    expect(await confirm(ada, 'nobody')).toEqual({ recorded: false });
    expect(await confirm(ada, 'bob')).toEqual({ recorded: false });
    expect(tieIds(await ada.bundle())).toEqual([]);
    expect(await confirm(bob, 'ada')).toEqual({ recorded: true });
    expect(tieIds(await ada.bundle())).toEqual(['bob']);
  });

  test('a removed one leaves both bundles, and its source cannot bring it back', async () => {
    const group = await startGroup('ada-bob ada-cy');
    const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
    expect((await ada.send('POST /v1/account/ties/remove', { body: { id: 'bob' } })).status).toBe(
      204,
    );
    await addTies(group.store, 'ada-bob');
    expect([tieIds(await ada.bundle()), tieIds(await bob.bundle())]).toEqual([['cy'], []]);
  });
});

test("a member's export has what each table holds about them, and no secret", async () => {
  const group = await startGroup('ada-bob ada-cy');
  const ada = await fillEveryTable(group);
  const { json, bytes } = await ada.send('GET /v1/account/export');
  expect(json).toMatchObject({
    id: 'ada',
    ties: [{ id: 'bob', sources: [{ kind: 'file', name: 'sample.csv' }] }],
    removedTies: [{ id: 'cy' }],
    reportedTies: [{ provider: 'work', id: 'bob' }],
    proposals: [{ id: 'bob', kiosk: 'Hall', confirmed: true }],
    devices: [{ id: ada.id, publicKey: ada.publicKey }],
    invites: [{ usedAt: expect.any(Number) }],
    apps: { capabilities: 'withheld', cards: { desk: '4.12' } },
    linkedAccounts: [{ provider: 'work', name: 'A. L.' }],
    contacts: { books: 1, identifiers: 12 },
    listedByOperator: false,
    hashedIdentifiers: 1,
    badges: 1,
    operatorActions: [{ kind: 'invite' }],
  });
  expect(bytes.toString()).not.toMatch(/secret|seed|token/i);
});

test('erasure leaves nothing of a member in any table or bundle', async () => {
  const group = await startGroup('lovelace-bob lovelace-cy', { names: { lovelace: 'Countess' } });
  const [ada, bob] = [await enrol(group, 'lovelace'), await enrol(group, 'bob')];
  await ada.send('PUT /v1/apps/capabilities', { body: { seed: randomKey(), renew: true } });
  await ada.send('PUT /v1/apps/cards', {
    body: { desk: 'By the engine', phone: '', workingOn: '' },
  });
  const traces = /lovelace|Countess|By the engine/g;
  expect(new Set((await dump(group)).match(traces)).size).toBe(3);
  expect((await bob.bundle()).header.sizes[1]).toEqual({ near: 2, far: 1 });

  expect((await ada.send('DELETE /v1/account')).status).toBe(204);
  expect(await dump(group)).not.toMatch(traces);
  expect((await bob.bundle()).header.sizes[1]).toEqual({ near: 1, far: 0 });
  expect((await ada.send('GET /v1/account')).status).toBe(401);
});

test.each(['a\0b', 'lone \ud800 half', "'; drop table people; --"])(
  'odd text in a request is refused or stays text: %j',
  async (text) => {
    const group = await startGroup('ada-bob');
    const [invite] = await createInvites(group.store, ['ada']);
    const device = { name: text, publicKey: randomKey() };
    const joined = await send(group, 'POST /v1/join', {
      body: { token: parseInvite(invite).token, device },
    });
    expect(joined.status).toBe(text.includes('\0') ? 400 : 201);
    const bob = await enrol(group, 'bob');
    const removed = await bob.send('POST /v1/account/ties/remove', { body: { id: text } });
    expect(removed.status).toBe(text.includes('\0') ? 400 : 404);
  },
);
