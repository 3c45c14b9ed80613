import { expect, test } from 'vitest';
import { SoPaLClient } from '../../client/index.js';
import { FolderStorage } from '../../client/node/folder-storage.js';
import { revokeDevices } from '../../server/group/devices.js';
import { createInvites } from '../../server/group/invites.js';
import { discover, joinAs } from '../support/clients.js';
import { withCode } from '../support/errors.js';
import { addTies, startGroup } from '../support/group.js';

const DAY = 24 * 3_600_000;

test('a server three days behind does not replace a good bundle, and is named', async () => {
  let behind = 0;
  const group = await startGroup('ada-bob', { now: () => Date.now() - behind });
  const [ada, bob] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  behind = 3 * DAY;
  await expect(ada.updateCapabilities()).rejects.toThrow(/server's clock is 3 days behind/);
  const reopened = await SoPaLClient.open({ profileDir: ada.profileDir });
  expect([ada, reopened].map((one) => discover(one, bob)[0].length)).toEqual([1, 1]);
});

test.each([
  [3, '3 days ahead of'],
  [-3, '3 days behind'],
])('a device %i days off meets others all the same, and says so', async (days, words) => {
  const group = await startGroup('ada-bob');
  const ada = await joinAs(group, 'ada', { now: () => Date.now() + days * DAY });
  const bob = await joinAs(group, 'bob');
  expect([discover(ada, bob)[0].length, discover(bob, ada)[0].length]).toEqual([1, 1]);
  expect([ada.membership.clockWarning, bob.membership.clockWarning]).toEqual([
    expect.stringContaining(words),
    null,
  ]);
});

test('what cannot be written is used all the same, and written when it can be', async () => {
  const group = await startGroup('ada-bob cy');
  const { profileDir } = await joinAs(group, 'ada');
  const storage = new FolderStorage(profileDir);
  storage.write = () => Promise.reject(Object.assign(new Error('write'), { code: 'EROFS' }));
  const ada = await SoPaLClient.open({ storage });
  await addTies(group.store, 'ada-cy');
  await expect(ada.updateCapabilities()).rejects.toEqual(withCode('cannot-write'));
  const cy = await joinAs(group, 'cy');
  expect(discover(ada, cy)[0].length).toBe(1);
  delete storage.write;
  await ada.updateCapabilities();
  expect(discover(await SoPaLClient.open({ profileDir }), cy)[0].length).toBe(1);
});

test('only a device that the server no longer knows takes a new invite in the same folder', async () => {
  const group = await startGroup('ada-bob');
  const { profileDir, membership } = await joinAs(group, 'ada');
  const [invite] = await createInvites(group.store, ['ada']);
  await expect(SoPaLClient.join(invite, { profileDir })).rejects.toEqual(
    withCode('already-joined'),
  );
  await group.store.write((writer) => revokeDevices(writer, [membership.enrolment.device]));
  const again = await joinAs(group, 'ada', { profileDir });
  expect(discover(again, await joinAs(group, 'bob'))[0].length).toBe(1);
});
