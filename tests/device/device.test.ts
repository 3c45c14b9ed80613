import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { expect, onTestFinished, test } from 'vitest';
import { Peers } from '../../device/peers.js';
import { erasePerson } from '../../server/group/erasure.js';
import { requirePerson } from '../../server/group/people.js';
import { BY_OPERATOR, reinstate, suspend } from '../../server/group/suspension.js';
import { listTies } from '../../server/group/ties.js';
import { eventually, seenBy, startDevices } from '../support/devices.js';
import { addTies, startGroup } from '../support/group.js';
import { linkUp, personaOf } from '../support/personas.js';

const CHAIN = 'ada-bob bob-cy cy-dee dee-eve';
const names = { ada: 'Ada', bob: 'Bob', cy: 'Cy', dee: 'Dee' };
const wifi = { kind: 'wifi', ssid: 'Guest', password: 'correct horse', security: 'WPA' };

/** The paths of the requests that reach the group's server from now on. */
function watchRequests(group) {
  const paths = [];
  const listen = ({ request, socket }) =>
    socket.localPort === group.port && paths.push(request.url);
  subscribe('http.server.request.start', listen);
  onTestFinished(() => void unsubscribe('http.server.request.start', listen));
  return paths;
}

test('meeting, talking and sharing send the server nothing', async () => {
  const group = await startGroup(CHAIN, { names });
  const [ada, cy] = await startDevices(group, ['ada', 'cy']);
  await Promise.all([ada, cy].flatMap((device) => [device.sync(), device.setPaused(true)]));
  const requests = watchRequests(group);
  await Promise.all([ada.setPaused(false), cy.setPaused(false)]);
  await eventually(() =>
    expect([seenBy(ada, cy).common, seenBy(cy, ada).common]).toEqual([['Bob'], ['Bob']]),
  );

  ada.peers.wave(cy.state.id);
  ada.peers.say(cy.state.id, 'Lunch?');
  const share = ada.share(wifi);
  await eventually(() => cy.peers.take(ada.state.id, share.id));
  await eventually(() =>
    expect(seenBy(cy, ada).offers).toMatchObject([{ state: 'taken', secret: wifi }]),
  );
  expect(seenBy(cy, ada).messages).toMatchObject([
    { from: 'them', text: null },
    { from: 'them', text: 'Lunch?' },
  ]);
  expect(ada.state.shares[0].takenBy).toMatchObject([{ name: 'Cy' }]);
  ada.stopSharing(share.id);
  await eventually(() => expect(seenBy(cy, ada).offers).toEqual([]));
  expect(requests).toEqual([]);
  await ada.sync();
  expect(requests).toContain('/v1/news');
});

test('a paused device is gone, and comes back as somebody new, even without the server', async () => {
  const group = await startGroup(CHAIN);
  const [ada, dee] = await startDevices(group, ['ada', 'dee']);
  await group.close();
  const before = ada.state.id;
  await ada.setPaused(true);
  await eventually(() => expect([ada.peers.list(), dee.peers.list()]).toEqual([[], []]));
  await ada.sync();
  await ada.setPaused(false);
  await eventually(() =>
    expect(seenBy(dee, ada)).toMatchObject({ length: 3, alias: ada.state.alias }),
  );
  expect([ada.state.id === before, ada.state.sync.state]).toEqual([false, 'unreachable']);
});

test('a name is shown within the setting, or to the one peer it is revealed to', async () => {
  const [ada, dee, eve] = await startDevices(await startGroup(CHAIN, { names }), [
    'ada',
    'dee',
    'eve',
  ]);
  const seen = () => [seenBy(dee, ada).name, seenBy(eve, ada).name];
  expect(seen()).toEqual([null, null]);
  ada.peers.reveal(eve.state.id);
  await eventually(() => expect(seen()).toEqual([null, 'Ada']));
  ada.setShowNameWithin(3);
  await eventually(() => expect(seen()).toEqual(['Ada', 'Ada']));
  ada.setShowNameWithin(1);
  await eventually(() => expect(seen()).toEqual([null, 'Ada']));
});

test('a sync that changes the bundle changes the list, and a removed member falls silent', async () => {
  const group = await startGroup(CHAIN);
  const [ada, eve] = await startDevices(group, ['ada', 'eve']);
  await addTies(group.store, 'ada-dee');
  await ada.sync();
  await eventually(() =>
    expect([seenBy(ada, eve).length, seenBy(eve, ada).length]).toEqual([2, 2]),
  );
  const { no } = await requirePerson(group.store.read, 'eve');
  await group.store.write((writer) => erasePerson(writer, no, false));
  await eve.sync();
  expect(eve.state.sync.state).toBe('removed');
  await eventually(() => expect(ada.peers.list()).toEqual([]));
});

test('sending is rate-limited, and a muted peer is not heard', async () => {
  const [ada, dee, eve] = await startDevices(await startGroup(CHAIN), ['ada', 'dee', 'eve']);
  expect(() => {
    for (let count = 0; count < 30; count++) eve.peers.wave(dee.state.id);
  }).toThrow(expect.objectContaining({ code: 'rate-limited' }));
  await eventually(() => expect(seenBy(dee, eve).messages).toHaveLength(8));

  dee.peers.mute(ada.state.id, true);
  ada.peers.say(dee.state.id, 'unheard');
  ada.peers.reveal(dee.state.id);
  await eventually(() => expect(seenBy(dee, ada).name).toBe('ada'));
  expect(seenBy(dee, ada).messages).toEqual([]);
});

test('a peer that ignores the limit gets ten messages through', async () => {
  const peers = new Peers({ now: () => 1e12 }, { offersFor: () => [] });
  const me = await personaOf(await startGroup(CHAIN), 'ada');
  const { sides, flush } = linkUp([me], [me]);
  flush();
  const handle = { id: 'loud', alias: 'Loud' };
  peers.met(handle, sides[0].met[0]);
  for (let count = 0; count < 1000; count++) peers.receive(handle, { type: 'wave' });
  expect(peers.list()[0].messages).toHaveLength(10);
});

test('a tie is recorded once both have seen the same code and confirmed it', async () => {
  const group = await startGroup(CHAIN, { names });
  const [ada, dee] = await startDevices(group, ['ada', 'dee']);
  const requests = watchRequests(group);
  const stages = () => [seenBy(ada, dee).tie?.stage, seenBy(dee, ada).tie?.stage];
  ada.peers.proposeTie(dee.state.id);
  await eventually(() => expect(stages()).toEqual(['asked', 'invited']));
  expect([seenBy(dee, ada).name, seenBy(ada, dee).name]).toEqual(['Ada', null]);

  dee.peers.proposeTie(ada.state.id);
  await eventually(() => expect(stages()).toEqual(['comparing', 'comparing']));
  expect(seenBy(ada, dee)).toMatchObject({ name: 'Dee', tie: { code: seenBy(dee, ada).tie.code } });
  ada.peers.confirmTie(dee.state.id);
  ada.peers.say(dee.state.id, 'done');
  await eventually(() => expect(seenBy(dee, ada).messages).toHaveLength(1));
  expect(requests.filter((path) => path.includes('/ties/'))).toEqual([]);

  dee.peers.confirmTie(ada.state.id);
  await eventually(() =>
    expect([...stages(), seenBy(ada, dee).length]).toEqual(['done', 'done', 1]),
  );
  expect(await listTies(group.store.read)).toContainEqual(['ada', 'dee']);
});

test('a suspended device falls silent until it is readmitted, and no sync asks for proposals in vain', async () => {
  const group = await startGroup(CHAIN, { names });
  const [ada, bob] = await startDevices(group, ['ada', 'bob']);
  const { no } = await requirePerson(group.store.read, 'bob');
  await group.store.write((writer) => suspend(writer, [no], BY_OPERATOR));
  await bob.sync();
  await eventually(() => expect([bob.state.network, ada.peers.list()]).toEqual([null, []]));
  await group.store.write((writer) => reinstate(writer, [no], 'operator'));
  const requests = watchRequests(group);
  await Promise.all([ada.sync(), bob.sync()]);
  await eventually(() => expect(seenBy(ada, bob).length).toBe(1));
  expect(requests.filter((path) => path.includes('proposals'))).toEqual([]);
});
