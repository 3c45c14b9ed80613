import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startGroup } from '../support/group.js';
import { appOf, patiently, restart, sealer } from './support.js';

const wifi = { kind: 'wifi', ssid: 'Studio', password: 'tide-pool-42', security: 'WPA' };
const historyOf = (app) => readFileSync(join(app.profileDir, 'history.json'), 'utf8');
const plainHistoryOf = (app) =>
  Buffer.from(JSON.parse(historyOf(app)).content, 'base64').toString();
const texts = (peer) => peer.messages.map(({ text }) => text);

test('a conversation and a mute outlast both sides restarting', async () => {
  const group = await startGroup('ada-bob');
  let [ada, bob] = [await appOf(group, 'ada'), await appOf(group, 'bob')];
  const announced = [];
  bob.life.on('announce', ({ title }) => announced.push(title));
  let peer = (await ada.find({ name: 'bob' })).id;
  await bob.find({ name: 'ada' });
  await ada.act('wave', { peer });
  await ada.act('say', { peer, text: ' Lunch? ' });
  await bob.act('mute', { peer: (await bob.find({ unread: 2 })).id, muted: true });
  expect(announced).toEqual(['ada waved at you']);

  await ada.close();
  bob = await restart(bob);
  ada = await restart(ada);
  peer = (await ada.find({ name: 'bob' })).id;
  const muted = await bob.find({ name: 'ada', muted: true, unread: 2 });
  expect(texts(muted)).toEqual([null, 'Lunch?']);
  await ada.act('say', { peer, text: 'Hello?' });
  // Notes arrive in order, so once the offer that follows it has gone by, so has the message.
  await bob.act('share', { secret: wifi, within: 1, minutes: 5 });
  const { offers } = await ada.find({ offers: [expect.anything()] });
  await ada.act('take', { peer, offer: offers[0].id });
  expect(texts(await bob.find({ name: 'ada' }))).toEqual([null, 'Lunch?']);

  await bob.act('clearHistory');
  await bob.find({ muted: true, unread: 0, messages: [] });
  expect(plainHistoryOf(bob)).not.toContain('Lunch');
});

test('what an unnamed person wrote is stored only once they have shown their name', async () => {
  const group = await startGroup('ada-b b-c c-dee');
  const [ada, dee] = [await appOf(group, 'ada'), await appOf(group, 'dee')];
  const peer = (await dee.find({ length: 3, name: null, seesMyName: false })).id;
  await ada.find({ length: 3 });
  await dee.act('say', { peer, text: 'Guess who' });
  await ada.find({ name: null, unread: 1 });
  await ada.session.history.save();
  expect(plainHistoryOf(ada)).not.toContain('Guess who');

  await dee.act('reveal', { peer });
  expect(texts(await ada.find({ name: 'dee' }))).toEqual(['Guess who']);
  await ada.close();
  expect(plainHistoryOf(ada)).toContain('Guess who');
});

test('an offer, who took it and what was taken outlast a restart, under the key store', async () => {
  const group = await startGroup('ada-bob bob-cy');
  let [ada, cy] = [await appOf(group, 'ada', { sealer }), await appOf(group, 'cy')];
  await ada.act('share', { secret: wifi, within: 2, minutes: 60 });
  const { id: peer, offers } = await cy.find({ offers: [expect.anything()] });
  expect(JSON.stringify(cy.state())).not.toContain(wifi.password);
  expect(await cy.act('take', { peer, offer: offers[0].id })).toEqual(wifi);
  const [{ expiresAt }] = ada.member().shares;

  ada = await restart(ada, { sealer });
  expect(plainHistoryOf(ada)).not.toContain(wifi.password);
  expect(ada.member().shares).toMatchObject([{ title: 'Studio', takers: ['cy'] }]);
  expect(Math.abs(ada.member().shares[0].expiresAt - expiresAt)).toBeLessThan(2000);
  await ada.act('stopSharing', { id: ada.member().shares[0].id });
  expect((await restart(ada, { sealer })).member().shares).toEqual([]);

  cy = await restart(cy);
  expect(cy.member().taken).toMatchObject([{ from: 'ada', secret: wifi }]);
  await cy.act('forgetTaken', { id: offers[0].id });
  expect(cy.member().taken).toEqual([]);
});

test('a history that cannot be decrypted is left as it is', async () => {
  const plain = await appOf(await startGroup('ada'), 'ada');
  const sealed = await restart(plain, { sealer });
  await sealed.act('share', { secret: wifi, within: 2, minutes: 60 });
  const locked = await restart(sealed);
  const before = historyOf(locked);
  await locked.act('share', { secret: { ...wifi, ssid: 'Other' }, within: 2, minutes: 60 });
  await locked.close();
  expect(historyOf(locked)).toBe(before);
});

test('pausing is kept, and the network actions say what went wrong', async () => {
  const group = await startGroup('ada-bob');
  let [ada, bob] = [await appOf(group, 'ada'), await appOf(group, 'bob')];
  const stranger = await appOf(await startGroup('eve'), 'eve');
  const connect = (app) => ada.act('connectTo', { address: app.member().addresses[0] });
  await connect(bob);
  await expect(connect(stranger)).rejects.toThrow('not in your group');
  const relay = { url: 'ftp://relay', room: '' };
  await expect(ada.act('changeSettings', { relay })).rejects.toMatchObject({ code: 'bad-relay' });
  await expect(ada.act('changeSettings', { paused: true })).rejects.toMatchObject({
    code: 'bad-input',
  });

  await ada.act('setPaused', { paused: true });
  await expect.poll(() => bob.member().peers, patiently).toEqual([]);
  ada = await restart(ada);
  expect(ada.member()).toMatchObject({ paused: true, peers: [], addresses: [] });
  expect((await ada.act('diagnose')).report).toContain('paused');
  await ada.act('setPaused', { paused: false });
  await bob.find({ name: 'ada' });
});

test('contacts are previewed on the device, and sent only when the member says so', async () => {
  const app = await appOf(await startGroup('ada@example.org'), 'ada@example.org');
  const preview = (text) => app.act('previewContacts', { name: 'book.csv', data: btoa(text) });
  await expect(preview('Name,E-mail Address\nBo,\n')).rejects.toThrow('nobody in book.csv');
  await expect(app.act('uploadContacts')).rejects.toThrow('choose a contacts file');
  expect(await preview('Name,E-mail Address\nBo,bo@example.org\nCy,\n')).toMatchObject({
    contacts: 2,
    usable: 1,
    sample: [{ name: 'Bo', address: 'bo@example.org' }],
  });
  const uploaded = async () => (await app.act('tieSources')).uploaded;
  expect(await uploaded()).toBe(0);
  await app.act('uploadContacts');
  expect(await uploaded()).toBe(1);
  await app.act('removeContacts');
  expect(await uploaded()).toBe(0);
});
