import { expect, test } from 'vitest';
import { uploadContacts } from '../../client/index.js';
import { erasePerson } from '../../server/group/erasure.js';
import { requirePerson } from '../../server/group/people.js';
import { updateSettings } from '../../server/group/settings.js';
import { BY_OPERATOR, suspend } from '../../server/group/suspension.js';
import { discover, joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';

const lengths = (one, other) => discover(one, other).map(({ length }) => length);

test('a removed tie with an old bundle is a stranger once I have synced', async () => {
  const group = await startGroup('ada-bob');
  const [ada, bob] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  expect(lengths(ada, bob)).toEqual([1, 1]);
  await ada.account.removeTie('bob');
  await ada.updateCapabilities();
  const [mine, theirs] = discover(ada, bob);
  expect([mine.length, theirs.length, theirs.name]).toEqual([null, null, null]);
});

test('so is someone who listed me before I joined', async () => {
  const group = await startGroup('ada@example.com bob@example.com');
  await group.store.write((writer) => updateSettings(writer, { selfReportedTies: true }));
  const bob = await joinAs(group, 'bob@example.com');
  await uploadContacts(bob, 'book', [{ name: 'Ada', identifiers: ['email:ada@example.com'] }]);
  await bob.updateCapabilities();
  expect(lengths(await joinAs(group, 'ada@example.com'), bob)).toEqual([null, null]);
});

test.each([
  ['its tie to them is removed', ({ cy }) => cy.account.removeTie('bob')],
  ['they are suspended', ({ on }) => on('bob', (writer, no) => suspend(writer, [no], BY_OPERATOR))],
  ['they are erased', ({ on }) => on('bob', (writer, no) => erasePerson(writer, no, true))],
])('a friend of mine no longer links us when %s', async (_, change) => {
  const group = await startGroup('ada-cy cy-bob');
  const [ada, bob, cy] = await Promise.all(['ada', 'bob', 'cy'].map((id) => joinAs(group, id)));
  expect(lengths(ada, bob)[0]).toBe(2);
  const on = (id, action) =>
    group.store.write(async (writer) => action(writer, (await requirePerson(writer.db, id)).no));
  await change({ cy, on });
  await ada.updateCapabilities();
  expect(discover(ada, bob)[0].length ?? Infinity).toBeGreaterThan(2);
});

test('the cost to others: until they sync, a path through either end is longer or lost', async () => {
  const group = await startGroup('ada-bob ada-cy ada-dee cy-eve');
  const [ada, cy, dee, eve] = await Promise.all(
    ['ada', 'cy', 'dee', 'eve'].map((id) => joinAs(group, id)),
  );
  const all = () => [lengths(ada, cy), lengths(cy, dee), lengths(cy, eve)].map(([first]) => first);
  await ada.account.removeTie('bob');
  await dee.updateCapabilities();
  expect(all()).toEqual([2, 3, 1]);
  await cy.updateCapabilities();
  expect(all()).toEqual([1, 2, 1]);
});
