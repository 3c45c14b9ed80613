import { expect, test } from 'vitest';
import { carry, discover } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { adjacencyOf, expectedResult } from '../support/oracle.js';
import { BOTH_WAYS, current, released } from './builds.js';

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

test('padding at most doubles the bytes of a meeting', async () => {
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
