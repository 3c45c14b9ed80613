import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createInvites } from '../../server/group/invites.js';
import { requirePerson } from '../../server/group/people.js';
import { BY_OPERATOR, reinstate, suspend } from '../../server/group/suspension.js';
import { startGroup } from '../support/group.js';
import { appOf } from './support.js';

test('with the server gone, leaving fails, and forgetting leads back to joining', async () => {
  const gone = await startGroup('ada-bob');
  const ada = await appOf(gone, 'ada');
  await ada.act('share', {
    secret: { kind: 'note', title: 'Door', text: '1' },
    within: 1,
    minutes: 9,
  });
  await ada.session.history.save();
  await gone.close();
  await expect(ada.act('leave')).rejects.toMatchObject({ code: 'server-unreachable' });
  expect(ada.member().name).toBe('ada');

  await ada.act('forget');
  expect(ada.state()).toMatchObject({ member: null, trouble: null });
  expect(existsSync(join(ada.profileDir, 'profile.json'))).toBe(false);
  expect(JSON.parse(readFileSync(join(ada.profileDir, 'history.json'), 'utf8'))).toEqual({});
  const [invite] = await createInvites((await startGroup('cy')).store, ['cy']);
  await ada.act('join', { invite });
  expect(ada.member()).toMatchObject({ name: 'cy', shares: [] });
});

test('the state says that a member is suspended, until they are readmitted', async () => {
  const group = await startGroup('ada-bob');
  const ada = await appOf(group, 'ada');
  const { no } = await requirePerson(group.store.read, 'ada');
  await group.store.write((writer) => suspend(writer, [no], BY_OPERATOR));
  await expect(ada.act('sync')).rejects.toThrow('suspended');
  expect(ada.member().standing).toBe('suspended');
  await group.store.write((writer) => reinstate(writer, [no], 'operator'));
  await ada.act('sync');
  expect(ada.member()).toMatchObject({ standing: 'fresh', clock: null });
});
