import { SoPaLError } from '../../protocol/errors.js';
import type { Writer } from '../db/store.js';
import { moveDepartedTies } from './departed.js';
import { erasePerson } from './erasure.js';
import { emailOf, type Holder } from './people.js';
import { refuseKeysOf } from './refused-keys.js';
import { reinstate, suspend, suspensionOf } from './suspension.js';
import { addTie, markRemoved, tieOf } from './ties.js';
import { hashId } from './tokens.js';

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
  // The roster's ID and name win, so that the operator's files go on meaning this person.
  const [first, second] = gone.onRoster && !kept.onRoster ? [gone, kept] : [kept, gone];
  const id =
    !first.onRoster && !first.id.includes('@') && second.id.includes('@') ? second.id : first.id;
  await unite(writer, kept, gone, { ...first, id }, second);
  return kept.no;
}

/**
 * Makes one person of two on the operator's word, be they members or not. They go by `main`'s ID,
 * and `other`'s stays theirs too. Returns the number that remains.
 */
export async function mergeInto(writer: Writer, main: Holder, other: Holder): Promise<number> {
  const [kept, gone] = weight(other) > weight(main) ? [other, main] : [main, other];
  // That a source has dropped the ID which they give up says nothing of them.
  await reinstate(writer, [other.no], 'file');
  const standIns = writer.db.selectFrom('stand_ins').select('person');
  if (await standIns.where('person', '=', main.no).executeTakeFirst()) {
    throw new SoPaLError(
      'bad-request',
      `${JSON.stringify(main.id)} is only an author or a contact: name them second`,
    );
  }
  await unite(writer, kept, gone, main, other);
  await writer.db.deleteFrom('stand_ins').where('person', '=', kept.no).execute();
  await writer.db
    .insertInto('identifiers')
    .values({ hash: hashId(writer.secret, other.id), person: kept.no })
    .onConflict((conflict) => conflict.column('hash').doUpdateSet({ person: kept.no }))
    .execute();
  return kept.no;
}

/** Gives `kept` all that `gone` has, and the details of `first`, filled in from `second`. */
async function unite(
  writer: Writer,
  kept: Holder,
  gone: Holder,
  first: Holder,
  second: Holder,
): Promise<void> {
  const { db } = writer;
  const suspensions = [await suspensionOf(db, gone.no), await suspensionOf(db, kept.no)];
  await copyTies(writer, gone.no, kept.no);
  for (const hook of writer.hooks) await hook.merging?.(writer, gone.no, kept.no);
  for (const table of ['identifiers', 'invites', 'devices', 'revoked_keys'] as const) {
    await db.updateTable(table).set({ person: kept.no }).where('person', '=', gone.no).execute();
  }
  await moveDepartedTies(writer, gone.no, kept.no);
  await erasePerson(writer, gone.no, false);
  await db
    .updateTable('people')
    .set({
      id: first.id,
      name: first.name ?? second.name,
      address: emailOf(first) === null ? emailOf(second) : first.address,
      company: first.company ?? second.company,
    })
    .where('no', '=', kept.no)
    .execute();
  if (first.onRoster || second.onRoster) {
    await db.deleteFrom('unlisted').where('person', '=', kept.no).execute();
  }
  for (const suspension of suspensions) {
    if (!suspension) continue;
    await suspend(writer, [kept.no], suspension);
    await refuseKeysOf(writer, [kept.no]);
  }
  writer.changes.push({ kind: 'person', person: kept.no }, { kind: 'devices' });
}

/** With them go members' removals of ties, so that a merge brings none back. */
async function copyTies(writer: Writer, from: number, to: number): Promise<void> {
  const { db } = writer;
  for (const [own, far] of [
    ['a', 'b'],
    ['b', 'a'],
  ] as const) {
    for (const tie of await db.selectFrom('ties').selectAll().where(own, '=', from).execute()) {
      await addTie(writer, tieOf(to, tie[far]), tie.source);
    }
    const removed = await db
      .deleteFrom('removed_ties')
      .where(own, '=', from)
      .returningAll()
      .execute();
    for (const tie of removed.map((row) => tieOf(to, row[far]))) {
      if (tie.a !== tie.b) await markRemoved(writer, tie);
    }
  }
}
