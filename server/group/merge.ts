import type { Writer } from '../db/store.js';
import { moveDepartedTies } from './departed.js';
import { erasePerson } from './erasure.js';
import type { Holder } from './people.js';
import { addTie, tieOf } from './ties.js';

/** A member has devices and a seed, and someone on the roster may have been sent a badge. */
function weight({ joined_at, onRoster }: Holder): number {
  return (joined_at === null ? 0 : 2) + (onRoster ? 1 : 0);
}

/**
 * Makes one person of two who have proved to be the same, and returns the number that remains.
 * Two members are left as they are, and the first one's number is returned.
 */
export async function mergePeople(writer: Writer, one: Holder, other: Holder): Promise<number> {
  if (one.joined_at !== null && other.joined_at !== null) return one.no;
  const [kept, gone] = weight(one) > weight(other) ? [one, other] : [other, one];
  const { db } = writer;
  await copyTies(writer, gone.no, kept.no);
  for (const hook of writer.hooks) await hook.merging?.(writer, gone.no, kept.no);
  for (const table of ['identifiers', 'invites'] as const) {
    await db.updateTable(table).set({ person: kept.no }).where('person', '=', gone.no).execute();
  }
  await moveDepartedTies(writer, gone.no, kept.no);
  await erasePerson(writer, gone.no, false);

  // The roster's ID and name win, so that the operator's files go on meaning this person.
  const [first, second] = gone.onRoster && !kept.onRoster ? [gone, kept] : [kept, gone];
  const id =
    !first.onRoster && !first.id.includes('@') && second.id.includes('@') ? second.id : first.id;
  await db
    .updateTable('people')
    .set({ id, name: first.name ?? second.name })
    .where('no', '=', kept.no)
    .execute();
  if (first.onRoster) await db.deleteFrom('unlisted').where('person', '=', kept.no).execute();
  writer.changes.push({ kind: 'person', person: kept.no });
  return kept.no;
}

/** With them go members' removals of ties, so that a merge brings none back. */
async function copyTies(writer: Writer, from: number, to: number): Promise<void> {
  const { db, changes } = writer;
  for (const [own, far] of [
    ['a', 'b'],
    ['b', 'a'],
  ] as const) {
    for (const tie of await db.selectFrom('ties').selectAll().where(own, '=', from).execute()) {
      await addTie(writer, tieOf(to, tie[far]), tie.source);
    }
    const removed = await db.selectFrom('removed_ties').selectAll().where(own, '=', from).execute();
    for (const tie of removed.map((row) => tieOf(to, row[far]))) {
      await db
        .insertInto('removed_ties')
        .values(tie)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      changes.push({ kind: 'tie', ...tie });
    }
  }
}
