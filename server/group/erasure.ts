// Erasing a person. Of those who are kept out afterwards, only keyed hashes are held.
import type { GroupSecret } from '../../protocol/capabilities.js';
import type { Writer } from '../db/store.js';
import { forgetDeparture, noteDeparture } from './departed.js';
import { revokeDevices } from './devices.js';
import { voidInvitesOf } from './open-invites.js';
import { refuseKeysOf } from './refused-keys.js';
import { noteTiesOf } from './ties.js';
import { hashEmail, hashId } from './tokens.js';
import { personMark, voidBadges, withdraw } from './withdrawn.js';

declare module '../db/schema.js' {
  interface Tables {
    /** Rows of `erased` for someone's addresses and accounts, each with the row for their ID. */
    erased_aliases: { hash: string; id_hash: string };
  }
}

/** How an ID is held in the table of those who are kept out. */
export function erasedHash(secret: GroupSecret, id: string): string {
  return hashId(secret, id);
}

/** Keeps out the person with `id`, under that ID or else under the hash of an address or an account. */
export async function markErased(
  { db, secret }: Writer,
  id: string,
  alias?: string,
): Promise<void> {
  const id_hash = erasedHash(secret, id);
  const hash = alias ?? id_hash;
  await db
    .insertInto('erased')
    .values({ hash })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  if (hash === id_hash) return;
  await db
    .insertInto('erased_aliases')
    .values({ hash, id_hash })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Keeps out the person's addresses and accounts. One that is their ID is kept out as that. */
async function markAliases(writer: Writer, person: number): Promise<void> {
  const rows = await writer.db
    .selectFrom('identifiers')
    .innerJoin('people', 'people.no', 'identifiers.person')
    .select(['id', 'hash'])
    .where('person', '=', person)
    .execute();
  for (const { id, hash } of rows) {
    if (hash !== hashEmail(writer.secret, id.toLowerCase())) await markErased(writer, id, hash);
  }
}

/** Deletes all that is held about a person. With `keepOut`, later imports skip their ID. */
export async function erasePerson(writer: Writer, person: number, keepOut: boolean): Promise<void> {
  const { db, changes } = writer;
  for (const hook of writer.hooks) await hook.erasing?.(writer, person, keepOut);
  if (keepOut) {
    await markAliases(writer, person);
    await forgetDeparture(writer, person);
    await withdraw(writer, [personMark(person)]);
  } else {
    await noteDeparture(writer, person, false);
  }
  await voidBadges(writer, person);
  await voidInvitesOf(writer, [person], true);
  await refuseKeysOf(writer, [person]);
  const devices = await db
    .selectFrom('devices')
    .select('id')
    .where('person', '=', person)
    .execute();
  await revokeDevices(
    writer,
    devices.map(({ id }) => id),
  );
  await noteTiesOf(writer, [person]);
  for (const end of ['a', 'b'] as const)
    await db.deleteFrom('ties').where(end, '=', person).execute();
  const [row] = await db.deleteFrom('people').where('no', '=', person).returning('id').execute();
  changes.push({ kind: 'person', person });
  if (row && keepOut) await markErased(writer, row.id);
}
