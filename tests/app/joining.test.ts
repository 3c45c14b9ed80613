import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { savedChoices } from '../../main/app/saved-choices.js';
import { revokeDevices } from '../../server/group/devices.js';
import { createInvites } from '../../server/group/invites.js';
import { listTies } from '../../server/group/ties.js';
import { tempDir } from '../support/cleanup.js';
import { startGroup } from '../support/group.js';
import { appOf, patiently, restart, sealer, startApp } from './support.js';

const profileOf = (dir) => readFileSync(join(dir, 'profile.json'), 'utf8');

function layDown(settings) {
  const path = join(tempDir(), 'machine.json');
  writeFileSync(path, JSON.stringify(settings));
  vi.stubEnv('SOCIAL_PAL_SETTINGS', path);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('a newcomer keeps off the network until the name question is answered, even after a restart', async () => {
  const group = await startGroup('ada-bob bob-cy');
  const ada = await appOf(group, 'ada');
  expect(ada.member().askName).toBe(false);

  let cy = await startApp();
  await expect(cy.act('join', { invite: 'hello' })).rejects.toMatchObject({ code: 'bad-invite' });
  expect(cy.state()).toMatchObject({ member: null, trouble: null });
  await cy.act('join', { invite: (await createInvites(group.store, ['cy']))[0] });
  cy = await restart(cy);
  expect(cy.member()).toMatchObject({ askName: true, addresses: [] });

  await cy.act('answerNameQuestion', { showNameWithin: 1 });
  await ada.find({ length: 2, name: null, alias: cy.member().alias, common: ['bob'] });
  await cy.act('changeSettings', { showNameWithin: 2 });
  await ada.find({ length: 2, name: 'cy' });
});

test('a followed link joins nothing by itself, and its token never reaches the page', async () => {
  const group = await startGroup('ada');
  const [invite] = await createInvites(group.store, ['ada']);
  const app = await startApp();
  app.follow(invite);
  expect(app.state()).toMatchObject({ invitedTo: new URL(group.url).host, member: null });
  expect(JSON.stringify(app.state())).not.toContain(new URL(invite).searchParams.get('token'));
  await app.act('join', {});
  expect(app.state()).toMatchObject({ invitedTo: null, member: { name: 'ada' } });

  const { enrolment, deviceKey } = JSON.parse(JSON.parse(profileOf(app.profileDir)).content);
  for (const secret of [enrolment.token, deviceKey]) {
    expect(JSON.stringify(app.state())).not.toContain(secret);
  }
});

test('a profile that cannot be decrypted is never overwritten, and opens once it can be', async () => {
  const group = await startGroup('ada');
  const sealed = await appOf(group, 'ada', { sealer });
  expect(sealed.member().keyStore).toBe('used');
  const locked = await restart(sealed);
  const before = profileOf(locked.profileDir);
  expect(locked.state().trouble).toMatchObject({
    about: 'profile',
    message: expect.stringContaining('key store'),
  });
  const [invite] = await createInvites(group.store, ['ada']);
  await expect(locked.act('join', { invite })).rejects.toThrow();
  await expect(locked.act('host', { group: 'G', name: 'N', email: '' })).rejects.toThrow();
  expect(profileOf(locked.profileDir)).toBe(before);
  expect((await restart(locked, { sealer })).member().name).toBe('ada');
});

test('starting again after damage keeps the old profile in a folder of its own', async () => {
  const dir = tempDir();
  writeFileSync(join(dir, 'profile.json'), 'damaged');
  const app = await startApp(dir);
  expect(app.state().trouble.about).toBe('profile');
  await app.act('startAgain');
  expect(app.state()).toMatchObject({ trouble: null, member: null });
  const aside = readdirSync(dir).find((name) => name.startsWith('earlier-'));
  expect(profileOf(join(dir, aside))).toBe('damaged');
});

test('the state tells an absent server, a removed device and an expired pass apart', async () => {
  const group = await startGroup('ada-bob');
  const [ada, bob] = [await appOf(group, 'ada'), await appOf(group, 'bob')];
  const { devices } = await bob.act('account');
  await group.store.write((writer) => revokeDevices(writer, [devices[0].id]));
  const standingOf = (app) => app.act('sync').catch(() => app.member().standing);
  await expect.poll(() => standingOf(bob), patiently).toBe('removed');

  await group.close();
  expect(await standingOf(ada)).toBe('unreachable');
  vi.useFakeTimers({ now: ada.member().expiresAt + 1, toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  expect(ada.member().standing).toBe('expired');
});

test('a member sees and changes what the server holds, and can leave', async () => {
  const group = await startGroup('ada-bob ada-cy bob-cy');
  const [ada, bob] = [await appOf(group, 'ada'), await appOf(group, 'bob')];
  const card = { desk: '2nd floor', phone: '', workingOn: 'Tides' };
  await ada.act('saveCard', card);
  await bob.act('sync');
  await bob.find({ name: 'ada', card });
  const long = { ...card, phone: '1'.repeat(41) };
  await expect(ada.act('saveCard', long)).rejects.toThrow('may hold 40 characters');

  await ada.act('removeTie', { id: 'cy' });
  await ada.act('renew');
  expect((await ada.act('account')).ties).toMatchObject([
    { id: 'bob', sources: [{ kind: 'file' }] },
  ]);
  expect(await ada.act('exportData')).toContain('bob');

  const spare = await startApp();
  await spare.act('join', { invite: await ada.act('inviteDevice') });
  const other = (await ada.act('account')).devices.find(({ current }) => !current);
  await ada.act('revokeDevice', { id: other.id });
  await expect(spare.act('sync')).rejects.toThrow();

  await ada.act('leave');
  expect(ada.state()).toMatchObject({ member: null, trouble: null });
  expect(await listTies(group.store.read)).toEqual([['bob', 'cy']]);
});

test("an administrator's file sets the server, the name setting and kiosk mode", async () => {
  const group = await startGroup('ada');
  layDown({ server: 'https://pal.example.org', showNameWithin: 1, interfaces: ['absent0', 'lo'] });
  const app = await appOf(group, 'ada');
  expect(app.state()).toMatchObject({
    server: { link: 'https://pal.example.org' },
    settings: { showNameWithin: 1 },
    managed: ['ignoredInterfaces'],
  });
  expect(savedChoices(app.profileDir).showNameWithin).toBe(1);
  await app.act('changeSettings', { showNameWithin: 3 });
  expect(savedChoices(app.profileDir).showNameWithin).toBe(3);
  if (process.platform === 'linux') expect(savedChoices(app.profileDir).interfaces).toEqual(['lo']);

  layDown({ kiosk: true });
  expect((await restart(app)).state().trouble.message).toContain('set up as a kiosk');
  await expect((await startApp()).act('startDemo')).rejects.toMatchObject({ code: 'kiosk-only' });
  layDown({ kiosk: 1 });
  expect((await startApp()).state().trouble.about).toBe('setup');
});

test('the demo leaves the profile as it was', async () => {
  const app = await startApp();
  await app.act('startDemo');
  expect(new Set(app.member().peers.map(({ length }) => length))).toEqual(
    new Set([1, 2, 3, 4, null]),
  );
  await app.act('setPaused', { paused: true });
  await app.act('reopen');
  expect(app.state().member).toBeNull();
  expect(readdirSync(app.profileDir)).toEqual([]);
});
