import { SoPaLError } from '../../protocol/errors.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db, Tables } from '../db/schema.js';
import { forgetIdentifiers } from '../sign-in/forget.js';
import { putOnRoster } from '../sign-in/identifiers.js';
import type { Writer } from '../store.js';
import { revokeDevices } from './devices.js';
import { markErased } from './erased.js';

export type PersonRow = Tables['people'];

/** Finds a person by their ID, or by its lower case, as e-mail addresses are stored. */
export async function findPerson(db: Db, id: string): Promise<PersonRow | undefined> {
  const ids = [id, id.trim().toLowerCase()];
  const rows = await db.selectFrom('people').selectAll().where('id', 'in', ids).execute();
  return rows.find((row) => row.id === id) ?? rows[0];
}

/** @throws {SoPaLError} `unknown-person`. */
export async function requirePerson(db: Db, id: string): Promise<PersonRow> {
  const person = await findPerson(db, id);
  if (person) return person;
  throw new SoPaLError('unknown-person', `nobody in the group has the ID ${JSON.stringify(id)}`);
}

/** Takes `count` unused person numbers, and returns the first. */
export async function reserveNumbers({ db }: Writer, count: number): Promise<number> {
  const first = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  await writeMeta(db, 'nextPerson', first + count);
  return first;
}

/** Adds a person unless the ID is known. A name replaces theirs. Returns their number. */
export async function addPerson(writer: Writer, id: string, name?: string): Promise<number> {
  const { db } = writer;
  const known = await findPerson(db, id);
  if (!known) {
    const no = await reserveNumbers(writer, 1);
    await db
      .insertInto('people')
      .values({ no, id, name: name ?? null, joined_at: null })
      .execute();
    return putOnRoster(writer, no, id);
  }
  if (name !== undefined && name !== known.name) {
    await db.updateTable('people').set({ name }).where('no', '=', known.no).execute();
    writer.changes.push({ kind: 'person', person: known.no });
  }
  return putOnRoster(writer, known.no, id);
}

/** Turns an ersatz person into a member. Their capabilities stay until they upload a seed. */
export async function makeMember({ db, now, changes }: Writer, person: number): Promise<void> {
  const { numUpdatedRows } = await db
    .updateTable('people')
    .set({ joined_at: now })
    .where('no', '=', person)
    .where('joined_at', 'is', null)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0n) changes.push({ kind: 'person', person });
}

/** Deletes all that is held about a person. With `keepOut`, later imports skip their ID. */
export async function erasePerson(writer: Writer, person: number, keepOut: boolean): Promise<void> {
  const { db, changes } = writer;
  await forgetIdentifiers(writer, person, keepOut);
  const devices = await db
    .selectFrom('devices')
    .select('id')
    .where('person', '=', person)
    .execute();
  await revokeDevices(
    writer,
    devices.map(({ id }) => id),
  );
  for (const end of ['a', 'b'] as const) {
    const ties = await db
      .deleteFrom('ties')
      .where(end, '=', person)
      .returning(['a', 'b'])
      .execute();
    for (const tie of ties) changes.push({ kind: 'tie', ...tie });
  }
  const [row] = await db.deleteFrom('people').where('no', '=', person).returning('id').execute();
  changes.push({ kind: 'person', person });
  if (row && keepOut) await markErased(writer, row.id);
}
