import { expect, onTestFinished, test, vi } from 'vitest';
import { updateSettings } from '../../server/group/settings.js';
import { makePlace } from '../../server/phones/places.js';
import { startVenue } from '../phone/support.js';
import { appOf, patiently, restart } from './support.js';

const roomsOf = (app) => app.member().rooms;
const until = (check) => vi.waitFor(check, patiently);

test('a place outlasts a restart, until it is left or 12 hours have passed', async () => {
  const group = await startVenue();
  const [bar, hall] = [await makePlace(group.store, 'Bar'), await makePlace(group.store, 'Hall')];
  let ada = await appOf(group, 'ada');
  await ada.act('enterRoom', { link: bar.link });
  await ada.act('enterRoom', { link: `See you at <${hall.link}>.` });
  ada = await restart(ada);
  await until(() => expect(roomsOf(ada).place).toMatchObject({ name: 'Hall', state: 'connected' }));
  expect(roomsOf(ada).relay.inServer).toBe(true);

  await ada.act('leavePlace');
  expect(ada.session.device.rooms.list()).toEqual([]);
  ada = await restart(ada);
  expect(roomsOf(ada).place).toBeNull();

  await ada.act('enterRoom', { link: bar.link });
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 12 * 3_600_000);
  onTestFinished(() => clock.mockRestore());
  ada.session.visits.checkTime();
  expect(ada.session.device.rooms.list()).toEqual([]);
});

test('a code opens the right person on both sides, and is then replaced', async () => {
  const group = await startVenue();
  const [ada, ben] = await Promise.all(['ada', 'ben', 'grace'].map((id) => appOf(group, id)));
  await ada.find({ name: 'Grace Lind' });
  await ada.act('showCode');
  const { link } = roomsOf(ada).code;
  await expect(ada.act('enterRoom', { link })).rejects.toMatchObject({ code: 'own-code' });
  await ada.act('hideCode');
  await ben.act('enterRoom', { link });
  for (const [app, name] of [
    [ada, 'Ben Patel'],
    [ben, 'Ada Okafor'],
  ]) {
    const { id } = await app.find({ name });
    await until(() => expect(app.state().summoned.peer).toBe(id));
    expect(roomsOf(app)).toMatchObject({ code: null, seeking: null });
  }
  await ada.act('showCode');
  expect(roomsOf(ada).code.link).not.toBe(link);
});

test('without a relay it says so, and finds one that was named since its last sync', async () => {
  const group = await startVenue('ada', { relay: undefined });
  const ada = await appOf(group, 'ada');
  await expect(ada.act('showCode')).rejects.toMatchObject({ code: 'no-relay' });
  await expect(ada.act('enterRoom', { link: 'hello' })).rejects.toMatchObject({ code: 'bad-link' });
  const relay = `wss://127.0.0.1:${group.port}/relay`;
  await group.store.write((writer) => updateSettings(writer, { relay }));
  await ada.act('showCode');
  expect(roomsOf(ada).relay).toEqual({ host: `127.0.0.1:${group.port}`, inServer: false });
});
