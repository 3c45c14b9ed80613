// A member who departs from the protocol, on a socket to a real device.
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { Account } from '../../client/account.js';
import { askFor } from '../../client/shares.js';
import { SigningKey } from '../../protocol/primitives.js';
import { commitTo, newNonce } from '../../protocol/tie-code.js';
import { RecordType } from '../../protocol/wire.js';
import { joinAs } from '../support/clients.js';
import { eventually, startDevices } from '../support/devices.js';
import { startGroup } from '../support/group.js';
import { intrude, personaFrom } from '../support/intruder.js';

const ADA = 'ada@example.com';
const DAY_MS = 24 * 3_600_000;
const TIES = `${ADA}-bob bob-cy cy-dee dee-eve bob-fay`;
const note = { kind: 'note', title: 'Door', text: '4711' };

/** Ada's device, and the memberships of the others. */
async function adaAmong(...ids) {
  const group = await startGroup(TIES, { names: { [ADA]: 'Ada Lovelace' } });
  const others = await Promise.all(ids.map(async (id) => (await joinAs(group, id)).membership));
  const [ada] = await startDevices(group, [ADA]);
  return [ada, ...others];
}

async function meet(device, membership, options = {}) {
  const intruder = await intrude(device, [personaFrom(membership)], options);
  await eventually(() => expect(intruder.met).toHaveLength(1));
  await intruder.caughtUp();
  return intruder;
}

/** Runs the discovery again as `persona`. */
async function rerun(intruder, persona) {
  const before = intruder.met.length;
  intruder.meetings.setPersona(persona);
  await eventually(() => expect(intruder.met).toHaveLength(before + 1));
  await intruder.caughtUp();
  return intruder.met.at(-1);
}

test('a removed tie that keeps its connection open is no longer near once I have synced', async () => {
  const [ada, bob] = await adaAmong('bob');
  const intruder = await meet(ada, bob);
  expect(ada.peers.list()).toMatchObject([{ length: 1 }]);
  intruder.heeds = ({ type }) => type === RecordType.note;
  await ada.client.account.removeTie('bob');
  await ada.sync();
  expect(ada.peers.list()).toEqual([]);

  askFor(ada.share(note).id, intruder.met[0], bob);
  await intruder.caughtUp();
  expect(intruder.notes).toEqual([]);
});

test.each([
  ['speaking as release 0.1.0', false, 8],
  ['in a second discovery', true, 8],
  ['after a discovery with no name', true, 0],
])(
  'a tie is never recorded with someone else than was seen, %s',
  async (_, current, showNameWithin) => {
    const [ada, dee, eve] = await adaAmong('dee', 'eve');
    const intruder = await meet(ada, dee, { current });
    const [{ id }] = ada.peers.list();
    const [meeting] = intruder.met;
    const nonce = newNonce();
    meeting.send({ type: 'reveal', introduction: meeting.introduction('name and ID') });
    meeting.send({ type: 'tie-commit', commitment: commitTo(meeting.binding, nonce) });
    await intruder.caughtUp();
    ada.peers.proposeTie(id);
    await eventually(() => expect(intruder.notes.at(-1).type).toBe('tie-nonce'));
    meeting.send({ type: 'tie-open', nonce });
    await intruder.caughtUp();
    ada.peers.confirmTie(id);
    expect(ada.peers.list()).toMatchObject([{ name: 'dee', tie: { stage: 'confirmed' } }]);

    const swapped = await rerun(intruder, personaFrom(eve, { showNameWithin }));
    swapped.send({ type: 'reveal', introduction: swapped.introduction('name and ID') });
    swapped.send({ type: 'tie-confirm' });
    await intruder.caughtUp();
    await ada.sync();
    expect(await new Account(eve).confirmTie(ADA)).toBe(false);
    expect(ada.peers.list().filter(({ name, tie }) => name === 'eve' && tie)).toEqual([]);
  },
);

test('a conversation and an ask stay with the person with whom they began', async () => {
  const [ada, cy, fay] = await adaAmong('cy', 'fay');
  const { id } = ada.share(note);
  const presenceKey = new SigningKey(randomBytes(32));
  const first = await meet(ada, cy, { presenceKey });
  const [meeting] = first.met;
  const [{ id: listedAs }] = ada.peers.list();
  meeting.send({ type: 'text', text: 'from cy' });
  askFor(id, Object.assign(Object.create(meeting), { persona: personaFrom(fay) }), fay);
  await first.caughtUp();
  expect(first.notes.at(-1).type).toBe('refuse');
  await first.close();
  await eventually(() => expect(ada.peers.list()).toEqual([]));

  const second = await meet(ada, fay, { presenceKey });
  second.met[0].send({ type: 'text', text: 'from fay' });
  await second.caughtUp();
  expect(ada.peers.list()).toMatchObject([{ name: 'fay', revealed: true, messages: [] }]);
  expect(ada.peers.list()[0].id).not.toBe(listedAs);
  await second.close();
  await eventually(() => expect(ada.peers.list()).toEqual([]));
});

test.each(['in its discovery', 'later', 'after my sync'])(
  'a revoked device that puts off its next discovery loses a name that it shows %s',
  async (when) => {
    const [ada, lost, kept] = await adaAmong('dee', 'dee');
    const showNameWithin = when === 'in its discovery' ? 4 : 0;
    const intruder = await intrude(ada, [personaFrom(lost, { showNameWithin })]);
    await eventually(() => expect(ada.peers.list()).toHaveLength(1));
    await intruder.caughtUp();
    intruder.heeds = () => false;
    const names = async (reveals) => {
      const [meeting] = intruder.met;
      if (reveals) meeting.send({ type: 'reveal', introduction: meeting.introduction('name') });
      await intruder.caughtUp();
      return ada.peers.list().flatMap(({ name }) => name ?? []);
    };
    expect(await names(when === 'later')).toEqual(when === 'after my sync' ? [] : ['dee']);
    await new Account(kept).revokeDevice(lost.enrolment.device);
    await ada.sync();
    expect(await names(true)).toEqual([]);
  },
);

test('a peer that puts off its next discovery is not listed past the epoch of its last', async () => {
  let days = 0;
  const group = await startGroup(TIES, { now: () => Date.now() + days * DAY_MS });
  const { membership: dee } = await joinAs(group, 'dee');
  const [ada] = await startDevices(group, [ADA]);
  const intruder = await meet(ada, dee);
  intruder.heeds = () => false;
  const lengths = [];
  for (days of [1, 2]) {
    await ada.sync();
    lengths.push(ada.peers.list().map(({ length }) => length));
  }
  expect(lengths).toEqual([[3], []]);
});

test.each(['this release', 'release 0.1.0'])(
  'my ID goes only to a direct tie, to someone I add as one, and with an ask, in the words of %s',
  async (release) => {
    const [ada, bob, cy, dee, fay] = await adaAmong('bob', 'cy', 'dee', 'fay');
    const knows = async (intruder) => {
      await intruder.caughtUp();
      return ['Ada Lovelace', ADA].map((text) => intruder.read.includes(text));
    };
    const intruders = [];
    for (const member of [bob, cy, dee, fay])
      intruders.push(await meet(ada, member, { current: release === 'this release' }));
    const [toBob, toCy, toDee, toFay] = intruders;
    const [, asCy, asDee, asFay] = ada.peers.list().map(({ id }) => id);
    expect(await Promise.all([toBob, toCy, toDee].map(knows))).toEqual([
      [true, true],
      [true, false],
      [false, false],
    ]);
    ada.peers.reveal(asDee);
    expect(await knows(toDee)).toEqual([true, false]);

    ada.peers.proposeTie(asCy);
    const offers = [{ id: 'x', kind: 'note', title: 'Door', expiresAt: 8e15 }];
    toFay.met[0].send({ type: 'offers', offers });
    expect(await knows(toFay)).toEqual([true, false]);
    ada.peers.take(asFay, 'x');
    expect(await Promise.all([toCy, toFay].map(knows))).toEqual(Array(2).fill([true, true]));
  },
);

test.each(['one connection', 'a new connection each time'])(
  'a member who probes gets about forty runs, and then one a second, on %s',
  async (how) => {
    const [ada, dee] = await adaAmong('dee');
    const start = Date.now();
    let answered = 0;
    let intruder;
    for (let attempt = 0; attempt < 120; attempt++) {
      let end;
      const ended = new Promise((resolve) => {
        end = resolve;
      });
      const listener = { met: () => end(1), failed: () => end(0) };
      if (intruder && how === 'one connection') {
        Object.assign(intruder.listener, listener);
        intruder.meetings.setPersona(personaFrom(dee));
      } else {
        await intruder?.close();
        intruder = await intrude(ada, [personaFrom(dee)], { listener });
      }
      answered += await ended;
    }
    expect(answered).toBeGreaterThanOrEqual(40);
    expect(answered).toBeLessThanOrEqual(47 + (Date.now() - start) / 1000);
  },
);

test.each([
  ['aborts', { type: RecordType.abort, body: Buffer.alloc(0) }],
  ['sends nonsense', { body: Buffer.from('{') }],
  ['hangs up', undefined],
])('whoever is shown my name is listed, also one who then %s', async (_, change) => {
  const [ada, cy] = await adaAmong('cy');
  const rewrite = (record) =>
    record.type !== RecordType.introduction ? [record] : change ? [{ ...record, ...change }] : [];
  const intruder = await intrude(ada, [personaFrom(cy)], { rewrite });
  const listed = [];
  ada.on('change', () => listed.push(...ada.peers.list()));
  await eventually(() => expect(intruder.read).toContain('Ada Lovelace'));
  await intruder.close();
  await eventually(() => expect(ada.state.network.peers).toBe(0));
  expect(listed[0]).toMatchObject({ name: null, length: 2, revealed: true });
});

test.each([0, 1])(
  'whoever is shown my name stays listed after posing as a stranger, as persona %i',
  async (id) => {
    const [ada, cy, eve] = await adaAmong('cy', 'eve');
    const intruder = await intrude(ada, [personaFrom(cy, { showNameWithin: 0 })]);
    await eventually(() => expect(intruder.met).toHaveLength(1));
    await rerun(intruder, personaFrom(eve, { id, showNameWithin: 0 }));
    const left = new Promise((resolve) =>
      ada.network.on('unlink', () => resolve(ada.peers.list())),
    );
    await intruder.close();
    expect(await left).toMatchObject([{ name: null, length: 4 }]);
  },
);

test('one member makes one entry and gets ten messages through, however many personas it has', async () => {
  const [ada, cy] = await adaAmong('cy');
  let delivered = 0;
  ada.peers.on('message', () => delivered++);
  const personas = Array.from({ length: 100 }, (_, id) => personaFrom(cy, { id }));
  let ended = 0;
  const start = Date.now();
  const intruder = await intrude(ada, personas, {
    listener: {
      failed: () => ended++,
      met(meeting) {
        ended++;
        for (let count = 0; count < 20; count++) meeting.send({ type: 'text', text: 'hello' });
      },
    },
  });
  await eventually(() => expect(ended).toBe(100));
  await intruder.caughtUp();
  expect(ada.peers.list()).toHaveLength(1);
  expect(delivered).toBeLessThanOrEqual(10 + (Date.now() - start) / 2000);
});
