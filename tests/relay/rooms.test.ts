import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { Device } from '../../device/device.js';
import { dialFromPage } from '../../device/network/page-socket.js';
import { RelayNetwork } from '../../device/network/relay-network.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { newRoomCode, parseRoomLink } from '../../protocol/room-link.js';
import { Relay } from '../../relay/relay.js';
import { updateSettings } from '../../server/group/settings.js';
import { newServiceType, until } from '../network/members.js';
import { wiretap } from '../network/sockets.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { seenBy } from '../support/devices.js';
import { startGroup } from '../support/group.js';

const newPlace = (name) => ({
  kind: 'place',
  server: 'https://example.org',
  code: newRoomCode(),
  name,
});
const roomOf = (device, { code }) => device.state.rooms.find((room) => room.code === code);

/** A group whose relay is reached through `tap`. No two of its devices hear each other by mDNS. */
async function startVenue(options = {}) {
  // `ws` has the standard interface too, and with an origin it calls as a page does.
  vi.stubGlobal(
    'WebSocket',
    class extends WebSocket {
      constructor(url, protocol) {
        super(url, protocol, { origin: 'https://example.org' });
      }
    },
  );
  onTestFinished(() => void vi.unstubAllGlobals());
  const group = await startGroup('ada-bob bob-cy cy-di');
  const relay = closing(
    await Relay.start({ host: '127.0.0.1', port: 0, serves: () => true, ...options }),
  );
  const tap = await wiretap(relay.port);
  const nameRelay = (url) => group.store.write((writer) => updateSettings(writer, { relay: url }));
  await nameRelay(`ws://127.0.0.1:${tap.port}`);
  const start = (network) => async (id) => {
    const settings = { interfaces: ['lo'], serviceType: newServiceType() };
    return closing(await Device.start(network, await joinAs(group, id), settings));
  };
  return {
    tap,
    nameRelay,
    laptop: start(LocalNetwork.start),
    phone: start(RelayNetwork.starter(dialFromPage)),
  };
}

test('the relay hears of nobody until they enter a place, where phones and laptops meet', async () => {
  const { tap, laptop, phone } = await startVenue();
  const [ada, cy, di] = [await laptop('ada'), await phone('cy'), await phone('di')];
  expect(tap.sockets).toEqual([]);
  const [bar, hall] = [newPlace('Bar'), newPlace('Hall')];
  ada.rooms.enter(bar);
  cy.rooms.enter(bar);
  di.rooms.enter(hall);
  expect(roomOf(ada, bar)).toMatchObject({ name: 'Bar', state: 'connecting', peers: [] });
  await until(() => {
    expect(roomOf(ada, bar)).toMatchObject({ state: 'connected', peers: [cy.state.id] });
    expect(seenBy(cy, ada)).toMatchObject({ length: 2, common: ['bob'] });
  });

  cy.rooms.enter(hall);
  await until(() => expect([ada.peers.list(), seenBy(di, cy).length]).toEqual([[], 1]));
  expect(cy.state.rooms.map(({ name }) => name)).toEqual(['Hall']);
  await cy.setPaused(true);
  expect(roomOf(cy, hall).state).toBe('paused');
  await cy.setPaused(false);
  await until(() => expect(roomOf(di, hall).peers).toEqual([cy.state.id]));
  cy.rooms.leave(hall.code);
  await until(() => expect([cy.peers.list(), di.peers.list()]).toEqual([[], []]));
});

test('a code admits one person, also from the same place, and leaving it disturbs nobody', async () => {
  const { laptop, phone } = await startVenue();
  const [ada, cy, di] = [await laptop('ada'), await phone('cy'), await phone('di')];
  const bar = newPlace('Bar');
  for (const device of [ada, cy]) device.rooms.enter(bar);
  await until(() => [seenBy(ada, cy), seenBy(cy, ada)]);
  const listed = new Set();
  ada.on('change', () => listed.add(ada.peers.list().length));

  const code = ada.rooms.showCode();
  const scanned = parseRoomLink(roomOf(ada, code).link);
  cy.rooms.enter(scanned);
  await until(() =>
    expect([roomOf(ada, code).peers, roomOf(cy, code).peers]).toEqual([
      [cy.state.id],
      [ada.state.id],
    ]),
  );
  di.rooms.enter(scanned);
  await until(() =>
    expect(roomOf(di, code)).toMatchObject({
      state: 'full',
      problem: expect.stringContaining('used'),
    }),
  );
  expect([di.peers.list(), roomOf(cy, code).state]).toEqual([[], 'connected']);

  ada.rooms.leave(code.code);
  await until(() => expect(roomOf(cy, code).peers).toEqual([]));
  expect([...listed]).toEqual([1]);
});

test('a full place says so, and lets the next in when someone leaves', async () => {
  const { phone } = await startVenue({ maxRoomSize: 2 });
  const [ada, bob, cy] = [await phone('ada'), await phone('bob'), await phone('cy')];
  const bar = newPlace('Bar');
  for (const device of [ada, bob]) device.rooms.enter(bar);
  await until(() => seenBy(ada, bob));
  cy.rooms.enter(bar);
  await until(() => expect(roomOf(cy, bar).problem).toContain('this place is full'));
  bob.rooms.leave(bar.code);
  await until(() => seenBy(cy, ada));
});

test('a room follows the relay that the group names', async () => {
  const { tap, nameRelay, phone } = await startVenue();
  await nameRelay('');
  const ada = await phone('ada');
  const code = ada.rooms.showCode();
  expect(roomOf(ada, code).state).toBe('no-relay');
  await nameRelay(`ws://127.0.0.1:${tap.port}`);
  await ada.sync();
  await until(() => expect(roomOf(ada, code).state).toBe('connected'));
});

test('a page gives up a relay that is silent for 22 seconds', async () => {
  const { tap } = await startVenue();
  let socket;
  await dialFromPage(`ws://127.0.0.1:${tap.port}`, new AbortController().signal, (adopted) => {
    socket = adopted;
  });
  socket.onClose = vi.fn();
  for (let second = 0; second < 22; second++) socket.tick();
  await Promise.resolve();
  expect(socket.onClose).toHaveBeenCalledOnce();
});
