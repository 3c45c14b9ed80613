import { expect, test } from 'vitest';
import { Guest } from '../../main/kiosk/guest.js';
import { discoverLocally } from '../../protocol/discovery.js';
import { createInvites } from '../../server/group/invites.js';
import { findPerson } from '../../server/group/people.js';
import { suspend } from '../../server/group/suspension.js';
import { listTies } from '../../server/group/ties.js';
import { badgeHolder, badgesFor } from '../../server/kiosks/badges.js';
import { enrolKiosk, idOf, startEvent } from '../kiosk/support.js';
import { discover, joinAs } from '../support/clients.js';
import { consoleCalls } from '../support/console.js';
import { addTies, startGroup } from '../support/group.js';
import { enrol, redeem, tieIds } from '../support/http.js';

test('a suspended member gets nothing and counts for nothing, until they are readmitted', async () => {
  const group = await startGroup('ada-bob bob-cy');
  const call = await consoleCalls(group);
  const [ada, bob] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  const [invite] = await createInvites(group.store, ['bob']);

  await expect(call('suspend', { id: 'zed' })).rejects.toMatchObject({ code: 'unknown-person' });
  await call('suspend', { id: 'bob' });
  await expect(bob.updateCapabilities()).rejects.toMatchObject({ code: 'suspended' });
  expect(await redeem(group, invite)).toMatchObject({ status: 403, json: { code: 'suspended' } });
  await expect(call('invite', { id: 'bob' })).rejects.toMatchObject({ code: 'suspended' });
  expect(await listTies(group.store.read)).toEqual([]);
  expect((await call('people', { standing: 'suspended' })).people).toMatchObject([{ id: 'bob' }]);

  await call('readmit', { id: 'bob' });
  for (const device of [ada, bob]) await device.updateCapabilities();
  expect(discover(ada, bob)[0]).toMatchObject({ length: 1 });
  expect(await listTies(group.store.read)).toHaveLength(2);
  expect((await redeem(group, invite)).status).toBe(201);
  await expect(call('readmit', { id: 'bob' })).rejects.toMatchObject({ code: 'not-found' });
});

test("a suspended visitor's badge stops, and peers refuse the name that a kiosk still holds", async () => {
  const event = await startEvent();
  const [call, { api, deviceKey }] = [await consoleCalls(event), await enrolKiosk(event)];
  const scan = async (who) => {
    const body = { code: event.codes[who] };
    return new Guest(
      (await api.call({ method: 'POST', path: '/v1/kiosk/badge', body })).body,
      deviceKey,
    );
  };
  const seenBy = (one, other) =>
    discoverLocally(one.persona(true), other.persona(true), Date.now)[0];
  const bob = await scan('bob');
  expect(seenBy(await scan('ada'), bob)).toMatchObject({
    length: 1,
    credential: expect.anything(),
  });

  await call('suspend', { id: idOf('bob') });
  await expect(scan('bob')).rejects.toMatchObject({ code: 'suspended' });
  const seen = seenBy(await scan('ada'), bob);
  expect(seen.credential ?? null).toBeNull();
  expect(seen.length).not.toBe(1);

  await call('readmit', { id: idOf('bob') });
  expect(seenBy(await scan('ada'), await scan('bob'))).toMatchObject({
    length: 1,
    credential: expect.anything(),
  });
});

test('a tie that a member removed stays so when its other end is removed and listed again', async () => {
  const group = await startGroup('ada-bob ada-cy');
  const [call, ada] = [await consoleCalls(group), await enrol(group, 'ada')];
  await ada.send('POST /v1/account/ties/remove', { body: { id: 'bob' } });
  for (const id of ['bob', 'cy']) await call('removePerson', { id });
  await addTies(group.store, 'ada-bob ada-cy');
  expect(tieIds(await ada.bundle())).toEqual(['cy']);
});

test('a merge keeps the ties, devices and badges of both, under the first ID', async () => {
  const group = await startGroup('new-bob old-cy old-new', { names: { old: 'Ada' } });
  const { store } = group;
  const call = await consoleCalls(group);
  const devices = [await enrol(group, 'old'), await enrol(group, 'new')];
  await devices[0].bundle();
  const [{ code, person }] = await badgesFor(store, ['old']);
  await store.write((writer) => suspend(writer, [person], { cause: 'file', source: 'feb.csv' }));

  await call('merge', { id: 'new', other: 'old' });
  for (const device of devices) {
    const bundle = await device.bundle();
    expect(bundle.header).toMatchObject({ me: { id: 'new', name: 'Ada' }, revoked: [] });
    expect(tieIds(bundle)).toEqual(['bob', 'cy']);
  }
  expect((await badgeHolder(store.read, code)).id).toBe('new');
  expect(await findPerson(store.read, 'old')).toBeUndefined();
  expect((await call('person', { id: 'old' })).id).toBe('new');
  await expect(call('merge', { id: 'new', other: 'old' })).rejects.toMatchObject({
    code: 'bad-request',
  });

  await call('suspend', { id: 'bob' });
  await call('merge', { id: 'new', other: 'bob' });
  expect((await devices[0].send('GET /v1/account')).json.code).toBe('suspended');
});
