import { afterEach, expect, test, vi } from 'vitest';
import { Kiosk } from '../../main/kiosk/kiosk.js';
import { Bundle } from '../../protocol/bundle.js';
import { revokeDevices } from '../../server/group/devices.js';
import { listTies } from '../../server/group/ties.js';
import { readKioskPin, updateEvent } from '../../server/kiosks/event.js';
import { listKiosks } from '../../server/kiosks/kiosks.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { startGroup } from '../support/group.js';
import { addPhones, checkIn, idOf, lengthsAt, NAMES, runKiosk, startEvent } from './support.js';

afterEach(() => vi.restoreAllMocks());

async function start(options = {}) {
  const event = await startEvent();
  return { event, codes: event.codes, kiosk: await runKiosk(event, 'Main hall', options) };
}

/** Returns a function that names whose bundles have been zeroed, checking that they really are. */
function watchWipes() {
  const wipe = vi.spyOn(Bundle.prototype, 'wipe');
  return () =>
    wipe.mock.contexts.map((bundle) => {
      const { items, size } = bundle.set(bundle.header.epochs[1].start, 1);
      expect(items.subarray(0, 16 * size).some(Boolean)).toBe(false);
      return bundle.header.me.id.split('@')[0];
    });
}

test('Done, the idle time and the next badge each end a visit and zero its bundle', async () => {
  const { kiosk, codes } = await start({ idleSeconds: 1 });
  const wiped = watchWipes();
  await kiosk.signIn(codes.ada);
  expect(kiosk.state.visit).toMatchObject({ name: NAMES.ada, findableUntil: null, people: [] });
  await kiosk.signIn(codes.bob);
  expect(kiosk.state.visit).toMatchObject({ name: NAMES.bob, pairing: null, people: [] });
  kiosk.done();
  expect(wiped()).toEqual(['ada', 'bob']);

  await kiosk.signIn(codes.cy);
  await eventually(() => expect(kiosk.state.visit).toBeNull());
  expect(wiped()).toEqual(['ada', 'bob', 'cy']);
  expect(JSON.stringify(kiosk.state)).not.toMatch(/Thistlewood|example\.com/);
});

test('a wrong code says so and ends the visit; of a burst of scans the last one wins', async () => {
  const { kiosk, codes } = await start();
  for (const [typed, reason] of [
    ['0000-0000-0000-0000', /not known/],
    ['https://example.com/', /16 characters/],
  ]) {
    await kiosk.signIn(codes.ada);
    await kiosk.signIn(typed);
    expect(kiosk.state).toMatchObject({ visit: null, busy: false, notice: { tone: 'error' } });
    expect(kiosk.state.notice.text).toMatch(reason);
  }
  const burst = [...Array(50).fill('0000-0000-0000-0000'), codes.bob, codes.cy];
  await Promise.all(burst.map((code) => kiosk.signIn(code)));
  expect(kiosk.state).toMatchObject({ visit: { name: NAMES.cy }, notice: null, busy: false });
});

test('those who stay are seen by name until their time is up or they scan again', async () => {
  const clock = { ahead: 0 };
  const { kiosk, codes } = await start({ now: () => Date.now() + clock.ahead });
  const wiped = watchWipes();
  const before = Date.now();
  await checkIn(kiosk, codes.cy, 30);
  await checkIn(kiosk, codes.di);
  await checkIn(kiosk, codes.flo);
  await kiosk.signIn(codes.ada);
  await eventually(() => expect(kiosk.state.visit.searching).toBe(false));
  expect(lengthsAt(kiosk)).toEqual({ [NAMES.cy]: 2, [NAMES.di]: 3, [NAMES.flo]: null });
  const [cy] = kiosk.state.visit.people;
  expect(cy).toMatchObject({ common: [NAMES.bob], checkedIn: { kiosk: 'Main hall' } });
  expect(cy.checkedIn.at).toBeGreaterThanOrEqual(before);
  expect(JSON.stringify(kiosk.state)).not.toContain('example.com');

  clock.ahead = 31 * 60_000;
  await eventually(() => expect(lengthsAt(kiosk)).toEqual({ [NAMES.di]: 3, [NAMES.flo]: null }));
  await kiosk.signIn(codes.di);
  expect(kiosk.state).toMatchObject({ checkedIn: 1, visit: { findableUntil: null } });
  expect(kiosk.state.notice.text).toMatch(/no longer findable/);
  await kiosk.stayFindable(60);
  await kiosk.stayFindable(null);
  kiosk.done();
  clock.ahead = 121 * 60_000;
  await eventually(() => expect(kiosk.state.checkedIn).toBe(0));
  expect(wiped()).toEqual(['cy', 'ada', 'di', 'di', 'flo']);
});

test('the two of us: a tie counts only once each has confirmed it', async () => {
  const { event, kiosk, codes } = await start();
  const phone = await addPhones(event);
  const laptop = await joinAs(event, idOf('ada'));
  const wiped = watchWipes();
  const pairing = () => kiosk.state.visit.pairing;
  await kiosk.signIn(codes.ada);
  kiosk.startPairing();
  await kiosk.signIn(codes.ada);
  expect([kiosk.state.notice.text, pairing().other]).toEqual([
    expect.stringMatching(/you again/),
    null,
  ]);
  await kiosk.signIn(codes.cy);
  expect(pairing().other).toMatchObject({ name: NAMES.cy, length: 2, common: [NAMES.bob] });
  expect(wiped()).toEqual(['ada', 'cy']);

  void kiosk.proposeTie();
  await eventually(() => expect(pairing().tie.confirmed).toEqual([false, false]));
  const [forAda, forCy] = pairing().tie.links;
  expect((await phone('cy', forAda)).html).toContain('for someone else');
  const question = await phone('cy', forCy);
  expect(question.html).toContain(`Add a tie with ${NAMES.ada}?`);
  await question.press('yes');
  await eventually(() => expect(pairing().tie.confirmed).toEqual([false, true]));
  const tie = [idOf('ada'), idOf('cy')];
  expect(await listTies(event.store.read)).not.toContainEqual(tie);

  expect(await laptop.account.proposals()).toMatchObject([{ name: NAMES.cy, kiosk: 'Main hall' }]);
  await laptop.account.confirmTie(idOf('cy'));
  await eventually(() => expect(pairing().tie.state).toBe('tied'));
  expect(await listTies(event.store.read)).toContainEqual(tie);

  kiosk.startPairing();
  await kiosk.signIn(codes.flo);
  void kiosk.proposeTie();
  await eventually(() => expect(pairing().tie.state).toBe('waiting'));
  await laptop.account.declineTie(idOf('flo'));
  expect((await phone('flo', pairing().tie.links[1])).html).toContain('no longer proposed');
  await eventually(() => expect(pairing().tie.state).toBe('declined'));
  await kiosk.signIn(codes.ed);
  expect(kiosk.state.visit).toMatchObject({ name: NAMES.ed, pairing: null });
});

test('signing in by phone: refused, cancelled, overtaken by a badge, and done', async () => {
  const event = await startEvent();
  const phone = await addPhones(event);
  const kiosk = await runKiosk(event, 'Main hall');
  const link = async () => {
    void kiosk.signInByPhone();
    await eventually(() => expect(kiosk.state.phoneLink).not.toBeNull());
    return kiosk.state.phoneLink;
  };
  await (await phone('ada', await link())).press('no');
  await eventually(() => expect(kiosk.state.notice.text).toMatch(/cancelled/));

  const late = await phone('ada', await link());
  await kiosk.signIn(event.codes.bob);
  await late.press('yes');
  await kiosk.stayFindable(30);
  expect(kiosk.state).toMatchObject({ visit: { name: NAMES.bob }, phoneLink: null });
  kiosk.done();

  await (await phone('bob', await link())).press('yes');
  await eventually(() => expect(kiosk.state.visit.name).toBe(NAMES.bob));
  expect(kiosk.state).toMatchObject({ checkedIn: 0, phoneLink: null });
});

test('with the server away it says so, goes on answering, and recovers by itself', async () => {
  const { event, kiosk, codes } = await start();
  await event.store.write((writer) => updateEvent(writer, { name: 'Sample Days', pin: '2468' }));
  const foyer = await runKiosk(event, 'Foyer');
  await checkIn(kiosk, codes.cy);
  await checkIn(kiosk, codes.di);
  await foyer.signIn(codes.ada);
  await event.close();

  await kiosk.signIn(codes.bob);
  expect(kiosk.state).toMatchObject({ standing: 'away', visit: null, checkedIn: 2 });
  expect(kiosk.state.notice.text).toMatch(/server cannot be reached/);
  await kiosk.signIn(codes.di);
  await foyer.stayFindable(30);
  await eventually(() => expect(lengthsAt(foyer)).toEqual({ [NAMES.cy]: 2 }));

  await foyer.close();
  const restarted = await runKiosk(event, 'Foyer', { profileDir: foyer.profileDir });
  expect(restarted.state).toMatchObject({ branding: { name: 'Sample Days' }, checkedIn: 0 });
  await expect(restarted.setup.checkPin('1357')).rejects.toThrow(/not the PIN/);
  await restarted.setup.checkPin('2468');

  await startGroup('', { dataDir: event.dataDir, port: event.port });
  await eventually(() => expect(kiosk.state.standing).toBe('ok'));
  await eventually(() => expect(kiosk.state.branding.name).toBe('Sample Days'));
  await kiosk.signIn(codes.bob);
  await eventually(() => expect(lengthsAt(kiosk)).toEqual({ [NAMES.cy]: 1 }));
});

test('a revoked kiosk forgets everyone and leaves the network', async () => {
  const { event, kiosk, codes } = await start();
  const wiped = watchWipes();
  await checkIn(kiosk, codes.cy);
  await kiosk.signIn(codes.ada);
  const [{ id }] = await listKiosks(event.store.read);
  await event.store.write((writer) => revokeDevices(writer, [id]));
  await kiosk.uplink.check();
  expect(kiosk.state).toMatchObject({ standing: 'revoked', visit: null, checkedIn: 0 });
  expect(wiped()).toEqual(['ada', 'cy']);
  await eventually(() => expect(kiosk.neighbourhood.network).toBeUndefined());
});

test('guessing the PIN is limited, and a member cannot start a kiosk', async () => {
  const { event, kiosk } = await start();
  await eventually(() => expect(kiosk.setup.value).toBeDefined());
  for (let i = 0; i < 5; i++)
    await expect(kiosk.setup.checkPin('1')).rejects.toThrow(/not the PIN/);
  await expect(kiosk.setup.checkPin(await readKioskPin(event.store))).rejects.toThrow(/too many/);
  const { profileDir } = await joinAs(event, idOf('ada'));
  await expect(Kiosk.start({ ...event.network, profileDir })).rejects.toThrow(/a member's profile/);
});
