import { expect, test } from 'vitest';
import { groupCoverage } from '../../server/coverage/group.js';
import { addPerson } from '../../server/group/identifiers.js';
import { addTie, sourceNumber, tieOf } from '../../server/group/ties.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';

test('says how much the imported ties cover alone, and marks the membership', async () => {
  const group = await startGroup('a-b b-c c-d');
  await group.store.write(async (writer) => {
    const source = await sourceNumber(writer, 'provider', 'github');
    for (const [one, other] of ['cd', 'de']) {
      await addTie(
        writer,
        tieOf(await addPerson(writer, one), await addPerson(writer, other)),
        source,
      );
    }
  });
  await joinAs(group, 'a');
  const { people, members, imported, rows, svg } = await groupCoverage(group.store.read);
  expect([people, members]).toEqual([5, 1]);
  // Along a-b-c-d-e, every pair but those with e.
  expect(imported.map(({ length, share }) => [length, Math.round(share)])).toEqual([
    [2, 67],
    [3, 50],
    [4, 0],
  ]);
  expect(rows.filter((row) => row.members === 100).map(({ mean }) => mean)).toEqual(
    Array(6).fill(100),
  );
  expect(svg).toContain('Today: 20% have joined');
});

test.for(['', 'a', 'a-b'])('has nothing to measure in the group "%s"', async (ties) => {
  const { imported, rows, svg } = await groupCoverage((await startGroup(ties)).store.read);
  expect(new Set([...imported.map(({ share }) => share), ...rows.map(({ mean }) => mean)])).toEqual(
    new Set([null]),
  );
  expect(svg).not.toMatch(/NaN|null/);
});
