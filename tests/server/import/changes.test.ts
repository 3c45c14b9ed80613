// Leavers, new addresses and mistakes, one at a time. The model in roster-model.sweep.ts mixes them.
import { describe, expect, test } from 'vitest';
import { findPerson } from '../../../server/group/people.js';
import { newGroup } from './group.js';

const HEADER = 'Employee ID,Name,Email,Manager ID,Status\n';
const ADA = 'E1,Ada King,ada@x.org,,Active\n';
const BOB = 'E2,Bob Ray,bob@x.org,E1,Active\n';
const CY = 'E3,Cy Low,cy@x.org,E2,Active\n';
const TIES = ['ada@x.org-bob@x.org', 'bob@x.org-cy@x.org'];

async function staffed() {
  const group = await newGroup();
  await group.add('jan.csv', HEADER + ADA + BOB + CY);
  return group;
}

describe('a leaver', () => {
  test('is suspended under any file name, and comes back with their ties', async () => {
    const { add, ties, suspended } = await staffed();
    const report = await add('feb.csv', HEADER + ADA + BOB + CY.replace('Active', 'Inactive'));
    expect(report).toMatchObject({ suspended: { ids: ['cy@x.org'] }, repeats: 'jan.csv' });
    expect(await ties()).toEqual([TIES[0]]);

    const stale = await add('teams.csv', 'Email,Team\ncy@x.org,Red\n');
    expect(stale.notes.join()).toMatch(/"cy@x.org" stays suspended, by feb.csv/);
    await add('mar.csv', HEADER + ADA + BOB + CY);
    expect([await suspended(), await ties()]).toEqual([[], TIES]);
  });

  test('who is only missing is listed, and suspended if the file is complete', async () => {
    const { add, suspended } = await staffed();
    expect((await add('jan.csv', HEADER + ADA + BOB)).missing.ids).toEqual(['cy@x.org']);
    expect(await suspended()).toEqual([]);
    await add('feb.csv', HEADER + ADA + BOB, { complete: true });
    expect(await suspended()).toEqual(['cy@x.org']);
    await expect(add('mar.csv', HEADER, { complete: true })).rejects.toThrow('lists nobody');
  });

  test('is not someone with one ticket refunded and another paid', async () => {
    const { add, suspended } = await staffed();
    const rows = ['ada@x.org,Refunded', 'ada@x.org,Paid', 'bob@x.org,Paid', 'cy@x.org,Refunded'];
    await add('tickets.csv', `Attendee email,Order status\n${rows.join('\n')}\n`);
    expect(await suspended()).toEqual(['cy@x.org']);
  });
});

describe('a lasting ID', () => {
  test('follows a person to a new address, and their old one to a newcomer', async () => {
    const { add, no, owner, ties } = await staffed();
    const bob = await no('bob@x.org');
    const moved = 'E2,Bob Fox,fox@x.org,E1,Active\nE4,Bob Orr,bob@x.org,E3,Active\n';
    const report = await add('jan.csv', HEADER + ADA + CY + moved);
    expect(report).toMatchObject({ readdressed: { count: 1 }, changes: { peopleAdded: 1 } });
    expect([await no('fox@x.org'), await owner('bob@x.org')]).toEqual([bob, 'bob@x.org']);
    expect(await ties()).toEqual([
      'ada@x.org-fox@x.org',
      'bob@x.org-cy@x.org',
      'cy@x.org-fox@x.org',
    ]);
  });

  test("does not make another firm's staff ours", async () => {
    const { add, ties } = await staffed();
    const theirs = 'E1,Di Fox,di@y.org,,Active\nE2,Ed Orr,ed@y.org,E1,Active\n';
    expect((await add('theirs.csv', HEADER + theirs)).changes.peopleAdded).toBe(2);
    expect(await ties()).toEqual([...TIES, 'di@y.org-ed@y.org']);
  });
});

test('a loss is large past a fifth, and whoever is asked can stop it', async () => {
  const { add, ties } = await newGroup();
  const star = (size) => Array.from({ length: size }, (_, at) => `hub,p${at}\n`).join('');
  await add('ties.csv', star(100));
  expect((await add('ties.csv', star(80), { dryRun: true })).loss).toBeUndefined();
  expect(await add('ties.csv', star(79), { proceed: ({ loss }) => !loss })).toMatchObject({
    dryRun: true,
    loss: "This import removes 21 of this source's 100 ties.",
  });
  expect(await ties()).toHaveLength(100);
  const { loss } = await add('other.csv', star(50), { complete: true });
  expect(loss).toBe("This import suspends 50 of the group's 101 people.");
});

describe('undo', () => {
  test('restores people, names, addresses, standing and ties, once', async () => {
    const { store, add, undo, no, owner, ties, suspended } = await staffed();
    const wrong = 'E2,Bob Fox,fox@x.org,E4,Active\nE4,Di Orr,di@x.org,E1,Active\n';
    await add('jan.csv', HEADER + ADA + wrong, { complete: true });
    expect(await undo()).toMatchObject({ source: 'jan.csv', peopleRemoved: 1, peopleRestored: 2 });
    expect([await ties(), await suspended()]).toEqual([TIES, []]);
    expect(await findPerson(store.read, 'bob@x.org')).toMatchObject({ name: 'Bob Ray' });
    expect([await no('di@x.org'), await owner('fox@x.org')]).toEqual([undefined, undefined]);
    await expect(undo()).rejects.toMatchObject({ code: 'not-found' });
  });

  test('passes over a dry run, and an import that changed nothing', async () => {
    const { add, undo, ties } = await staffed();
    await add('more.csv', 'ada@x.org,cy@x.org\n');
    await add('jan.csv', HEADER + ADA, { dryRun: true });
    await add('jan.csv', HEADER + ADA + BOB + CY);
    expect(await undo()).toMatchObject({ source: 'more.csv', tiesRemoved: 1 });
    expect(await ties()).toEqual(TIES);
  });
});
