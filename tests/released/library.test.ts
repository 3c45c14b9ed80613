import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Link } from '../../protocol/link.js';
import { SigningKey } from '../../protocol/primitives.js';
import { importFile } from '../../server/import/import-file.js';
import { carry, discover } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { needData } from '../support/needs.js';
import { adjacencyOf, expectedResult } from '../support/oracle.js';
import { personaOf } from '../support/personas.js';
import { BOTH_WAYS, current, released } from './builds.js';

const { Link: ReleasedLink } = await import(join(released.dir, 'protocol/link.ts'));

const IDS = Array.from({ length: 10 }, (_, i) => `p${i}`);
const PAIRS = [...IDS.slice(1).map((id, i) => [IDS[i], id]), ['p0', 'x'], ['x', 'p2']];

test.each(BOTH_WAYS)(
  'a $one.name device starts, and a $other.name one answers',
  async ({ one, other }) => {
    const group = await startGroup(PAIRS, { maxLength: 8 });
    const me = await one.joinAs(group, 'p0');
    const peers = await Promise.all(IDS.map((id) => other.joinAs(group, id)));
    for (const client of [me, ...peers]) await client.updateCapabilities();
    const graph = adjacencyOf(PAIRS);
    for (const [i, id] of IDS.entries()) {
      const results = discover(me, peers[i]).map((it) => ({ ...it, common: it.common.sort() }));
      const named = i <= 2;
      expect(results).toMatchObject([
        { ...expectedResult(graph, 'p0', id, 8), name: named ? id : null },
        { ...expectedResult(graph, id, 'p0', 8), name: named ? 'p0' : null },
      ]);
    }
  },
);

test.each(BOTH_WAYS)(
  'a $one.name device shares a secret, and a $other.name one takes it',
  async ({ one, other }) => {
    const group = await startGroup(PAIRS);
    const owner = await one.joinAs(group, 'p0');
    const [near, far] = [await other.joinAs(group, 'p3'), await other.joinAs(group, 'p4')];
    await owner.updateCapabilities();
    const secret = { kind: 'note', title: 'Door', text: '4711' };
    const { id } = owner.share(secret, { within: 3 });
    discover(near, owner);
    expect(near.getOffers('peer')).toMatchObject([{ id, title: 'Door' }]);
    carry(near, owner, near.requestSecret('peer', id));
    expect(near.getSecret('peer', id)).toEqual(secret);
    discover(far, owner);
    carry(far, owner, far.requestSecret('peer', id));
    expect([far.getOffers('peer'), owner.listShares()[0].takenBy]).toMatchObject([
      [],
      [{ id: 'p3' }],
    ]);
  },
);

test.each(BOTH_WAYS)(
  'in a group that reaches 16, a $one.name device and a $other.name one meet up to 8',
  async ({ one, other }) => {
    const group = await startGroup(PAIRS, { maxLength: 16 });
    const me = await one.joinAs(group, 'p0');
    const peers = [await other.joinAs(group, 'p8'), await other.joinAs(group, 'p9')];
    const lengths = peers.map((peer) => discover(me, peer).map(({ length }) => length));
    expect(lengths).toEqual([
      [8, 8],
      [null, null],
    ]);
  },
);

test('padding at most doubles the bytes of a meeting between sets of a thousand', async () => {
  // Each has 30 ties, who have 30 each, and 20 people lie halfway between them.
  const fan = (from, to, count) => Array.from({ length: count }, (_, i) => [from, `${to}${i}`]);
  const pairs = ['ada', 'bob'].flatMap((id) =>
    fan(id, `${id} `, 30).flatMap(([, tie]) => [[id, tie], ...fan(tie, `${tie} `, 30)]),
  );
  const bridges = Array.from({ length: 20 }, (_, i) => [`bob ${i}`, `ada 0 ${i}`]);
  const group = await startGroup([...pairs, ...bridges]);
  const bytes = [];
  for (const build of [released, current]) {
    const [ada, bob] = [await build.joinAs(group, 'ada'), await build.joinAs(group, 'bob')];
    bytes.push(Buffer.concat(carry(ada, bob, ada.startSoPaLSession('peer'))).length);
    expect(ada.getResult('peer')).toMatchObject({ length: 4, via: 20 });
  }
  expect(bytes[1]).toBeLessThan(2 * bytes[0]);
});

/** The size of each frame as two devices meet. */
function framesOf(LinkOfBuild, ...personas) {
  const sent = [];
  const links = personas.map((persona, side) => {
    const link = new LinkOfBuild({
      role: side === 0 ? 'initiator' : 'responder',
      presenceKey: new SigningKey(randomBytes(32)),
      now: Date.now,
      groupKeys: () => persona.bundle.groupKeys(Date.now()),
      send: (frame) => sent.push([1 - side, frame]),
    });
    link.attach([persona], { met() {} });
    return link;
  });
  links[0].start();
  for (const [to, frame] of sent) links[to].receive(frame);
  return sent.map(([, frame]) => frame.length);
}

/** Someone with sets of the same sizes, and a path to nobody. */
function unrelated({ bundle, ...persona }) {
  const set = (epoch, degree) => {
    const real = bundle.set(epoch, degree);
    return { ...real, items: randomBytes(real.items.length) };
  };
  const groupKeys = (now) => bundle.groupKeys(now);
  return { ...persona, bundle: { header: bundle.header, degrees: bundle.degrees, groupKeys, set } };
}

test.for([
  ['graphs/github-developers.csv.gz', 2, 0.25],
  ['graphs/email-eu-core.txt', 2, 0.25],
  ['graphs/ego-facebook.txt', 2.3, 0.8],
  ['graphs/deezer-europe.csv.gz', 2.7, 0.9],
  ['org-charts/hmrc-2011.csv', 2.7, 0.75],
])('what padding costs and hides in a room of 30 from %s', async ([file, most, least], context) => {
  const group = await startGroup();
  await importFile(group.store, needData(context, file));
  const everyone = await group.store.read.selectFrom('people').select('id').orderBy('id').execute();
  const thirty = fc.shuffledSubarray(everyone, { minLength: 30, maxLength: 30 });
  const room = [];
  for (const { id } of fc.sample(fc.noBias(thirty), { seed: 1, numRuns: 1 })[0]) {
    room.push(await personaOf(group, id));
  }
  const sum = (sizes) => sizes.reduce((a, b) => a + b);
  const meetings = room.flatMap((a, i) =>
    room.slice(0, i).map((b) => {
      const frames = framesOf(Link, a, b);
      const hidden = frames.join() === framesOf(Link, a, unrelated(b)).join();
      return { bytes: sum(frames), ratio: sum(frames) / sum(framesOf(ReleasedLink, a, b)), hidden };
    }),
  );
  const [bytes, ratio] = ['bytes', 'ratio'].map(
    (key) => meetings.map((it) => it[key]).sort((a, b) => a - b)[meetings.length >> 1],
  );
  const hidden = meetings.filter((it) => it.hidden).length / meetings.length;
  const sizes = room.map(({ bundle }) =>
    [0, 1].map((degree) => bundle.set(bundle.header.epochs[0].start, degree).padded).join(),
  );
  const unique = sizes.filter((it) => sizes.indexOf(it) === sizes.lastIndexOf(it)).length;
  console.log(JSON.stringify({ file, bytes, ratio, hidden, unique }));
  expect(ratio).toBeLessThan(most);
  expect(hidden).toBeGreaterThan(least);
});

test('the released library does all that it could with the current server', async () => {
  const group = await startGroup('ada-bob bob-cy');
  const [ada, bob, cy] = await Promise.all(
    ['ada', 'bob', 'cy'].map((id) => released.joinAs(group, id)),
  );
  const { library } = released;
  const card = { desk: '4.12', phone: '', workingOn: 'Sample data' };
  await ada.account.setCard(card);
  await bob.renewCapability();
  expect(bob.account.cards().ties).toEqual([{ id: 'ada', card }]);

  expect([await ada.account.confirmTie('cy'), await cy.account.confirmTie('ada')]).toEqual([
    false,
    true,
  ]);
  await ada.account.removeTie('bob');
  expect(await ada.account.overview()).toMatchObject({ ties: [{ id: 'cy' }], proposals: [] });
  for (const client of [bob, cy]) await client.updateCapabilities();
  expect(discover(ada, bob)[0]).toMatchObject({ length: 2, common: ['cy'] });

  await library.uploadContacts(ada, 'book', [{ identifiers: ['email:dee@example.com'] }]);
  expect(await library.contactSummary(ada)).toEqual({ books: 1, identifiers: 1 });
  expect(await library.linkedAccounts(ada)).toEqual([]);
  expect(await ada.account.inviteDevice()).toMatch(/^socialpal:\/\/join\?/);
  expect(await ada.account.exportData()).toMatchObject({ version: 1, id: 'ada' });
  await cy.account.leave();
  expect((await ada.account.overview()).ties).toEqual([]);
});
