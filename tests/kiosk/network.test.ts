import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { startKioskDemo } from '../../main/kiosk/demo.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { Relay } from '../../relay/relay.js';
import { importFile } from '../../server/import/import-file.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { startGroup } from '../support/group.js';
import { needData } from '../support/needs.js';
import { distancesFrom, expectedResult, readAdjacency } from '../support/oracle.js';
import {
  checkIn,
  codesOf,
  idOf,
  lengthsAt,
  NAMES,
  runKiosk,
  startEvent,
  testNetwork,
} from './support.js';

async function runLaptop(event, id, options = {}) {
  return closing(
    await Device.start(LocalNetwork.start, await joinAs(event, id), {
      ...event.network,
      ...options,
    }),
  );
}

test('two kiosks and a laptop agree with breadth-first search on email-eu-core', async (context) => {
  const file = needData(context, 'graphs/email-eu-core.txt');
  const graph = readAdjacency(file);
  const event = { ...(await startGroup()), network: testNetwork() };
  await importFile(event.store, file);
  const codes = await codesOf(event);
  const kiosks = { Hall: await runKiosk(event, 'Hall'), Foyer: await runKiosk(event, 'Foyer') };

  // Around someone on the graph's edge there are people at every length, and past the longest.
  const me = [...graph.keys()].find((id) => [...distancesFrom(graph, id).values()].includes(6));
  const around = [...distancesFrom(graph, me)];
  const cast = [1, 2, 3, 4, 5].flatMap((length) =>
    around
      .filter(([, distance]) => distance === length)
      .slice(0, 7)
      .map(([id]) => id),
  );
  const visitors = cast.filter((_, i) => i % 4 === 3);
  const staying = cast.filter((id) => !visitors.includes(id));
  const placeOf = (id) => (staying.indexOf(id) % 2 ? 'Hall' : 'Foyer');
  const laptop = await runLaptop(event, me, { showNameWithin: Number.POSITIVE_INFINITY });
  for (const id of staying) await checkIn(kiosks[placeOf(id)], codes[id]);

  const seen = (people) =>
    Object.fromEntries(
      people.map(({ name, length, common, via, checkedIn }) => [
        name,
        { length, common: [...common].sort(), via, at: checkedIn?.kiosk },
      ]),
    );
  const expected = (viewer, others) =>
    Object.fromEntries(
      others.map((id) => [
        id,
        { ...expectedResult(graph, viewer, id), at: id === me ? undefined : placeOf(id) },
      ]),
    );
  const atLaptop = expected(me, staying);
  const lengths = new Set(Object.values(atLaptop).map(({ length }) => length));
  expect(lengths).toEqual(new Set([1, 2, 3, 4, null]));
  await eventually(() => expect(seen(laptop.peers.list())).toEqual(atLaptop));

  for (const [i, visitor] of visitors.entries()) {
    const kiosk = i % 2 ? kiosks.Hall : kiosks.Foyer;
    const atKiosk = expected(visitor, [...staying, me]);
    await kiosk.signIn(codes[visitor]);
    await eventually(() => expect(seen(kiosk.state.visit.people)).toEqual(atKiosk));
    await eventually(() =>
      expect(laptop.peers.list().filter(({ checkedIn }) => !checkedIn)).toMatchObject([
        { length: atKiosk[me].length, alias: kiosk.state.visit.alias },
      ]),
    );
    kiosk.done();
  }
  await eventually(() => expect(seen(laptop.peers.list())).toEqual(atLaptop));
});

test('a visitor is named to direct ties alone, and is offered no secret and no tie', async () => {
  const event = await startEvent();
  const kiosk = await runKiosk(event, 'Hall');
  const bob = await runLaptop(event, idOf('bob'));
  const di = await runLaptop(event, idOf('di'));
  bob.share({ kind: 'wifi', ssid: 'Sample', password: 'sample-password' }, { seconds: 600 });
  await kiosk.signIn(event.codes.ada);
  const visitorAt = (laptop) => laptop.peers.list().find(({ atKiosk }) => atKiosk);
  await eventually(() => {
    expect(visitorAt(bob)).toMatchObject({ name: NAMES.ada, length: 1, checkedIn: null });
    expect(visitorAt(di)).toMatchObject({ name: null, length: 3 });
    expect(lengthsAt(kiosk)).toEqual({ [NAMES.bob]: 1, [di.state.alias]: 3 });
  });
  expect(() => bob.peers.proposeTie(visitorAt(bob).id)).toThrow();
  expect(JSON.stringify(kiosk.state)).not.toContain('Sample');

  di.peers.reveal(visitorAt(di).id);
  await eventually(() => expect(lengthsAt(kiosk)).toEqual({ [NAMES.bob]: 1, [NAMES.di]: 3 }));
  kiosk.done();
  await eventually(() => expect(visitorAt(bob) ?? visitorAt(di)).toBeUndefined());
});

test('scanning at another kiosk ends a stay, but a visit left open there does not', async () => {
  const event = await startEvent();
  const [hall, foyer] = [await runKiosk(event, 'Hall'), await runKiosk(event, 'Foyer')];
  await checkIn(hall, event.codes.ada);
  await checkIn(hall, event.codes.bob);
  await checkIn(foyer, event.codes.cy);
  await foyer.signIn(event.codes.ada);
  await eventually(() => {
    expect(hall.state.checkedIn).toBe(1);
    expect(foyer.state.notice.text).toMatch(/no longer findable/);
    expect(lengthsAt(foyer)).toEqual({ [NAMES.bob]: 1, [NAMES.cy]: 2 });
  });

  await hall.signIn(event.codes.ada);
  await eventually(() => expect(lengthsAt(hall)).toEqual({ [NAMES.bob]: 1, [NAMES.cy]: 2 }));
  await hall.stayFindable(30);
  hall.done();
  await hall.signIn(event.codes.di);
  await eventually(() => expect(lengthsAt(hall)).toMatchObject({ [NAMES.cy]: 1, [NAMES.ada]: 3 }));
  expect(hall.state.checkedIn).toBe(2);
});

test('kiosks that cannot hear each other meet through the relay', async () => {
  const event = await startEvent();
  const { port } = closing(await Relay.start({ host: '127.0.0.1', port: 0, serves: () => true }));
  const relay = { url: `ws://127.0.0.1:${port}`, room: 'sample-days' };
  const hall = await runKiosk(event, 'Hall', { ...testNetwork(), relay });
  const foyer = await runKiosk(event, 'Foyer', { ...testNetwork(), relay });
  await checkIn(hall, event.codes.di);
  await foyer.signIn(event.codes.ada);
  await eventually(() => expect(lengthsAt(foyer)).toEqual({ [NAMES.di]: 3 }));
});

test("the demo's sample badges work, and show laptops and people checked in", async () => {
  const demo = closing(await startKioskDemo());
  const [{ name, code }] = demo.state().samples.badges;
  await demo.actions.signIn.run({ code });
  await eventually(() => {
    const { visit } = demo.state();
    expect(visit.name).toBe(name);
    expect(new Set(visit.people.map(({ checkedIn }) => checkedIn?.kiosk))).toEqual(
      new Set([undefined, 'Coffee bar']),
    );
    expect(new Set(visit.people.map(({ length }) => length)).size).toBeGreaterThanOrEqual(4);
  });
});
