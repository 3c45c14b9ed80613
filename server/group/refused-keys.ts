// What every bundle tells its holder to refuse: the keys of devices that were revoked or whose
// members are suspended, and the marks of people whose credentials a kiosk may still hold.
import { sql } from 'kysely';
import type { GroupSecret } from '../../protocol/capabilities.js';
import { markOf } from '../../protocol/credential.js';
import { firstUnissued } from '../../protocol/epochs.js';
import { batch, numberList } from '../db/lists.js';
import type { Writer } from '../db/store.js';
import { readSettings } from './settings.js';

function visitorMark(secret: GroupSecret, person: number): string {
  return markOf(secret.personTag(person));
}

/**
 * Lists keys until the last credential that can name them has expired.
 * @param person Whose allowance of revoked devices they use up.
 */
export async function refuseKeys(
  writer: Writer,
  keys: string[],
  person: number | null = null,
): Promise<void> {
  const { db, now, changes } = writer;
  changes.push({ kind: 'devices' });
  if (keys.length === 0) return;
  const expiry = 1000 * firstUnissued((await readSettings(db)).epochs, now);
  await sql`insert into revoked_keys (public_key, expires_at, person)
    select public_key, cast(${expiry} as bigint), cast(${person} as integer)
    from ${batch(writer, { public_key: keys })} where true
    on conflict (public_key) do update
    set expires_at = excluded.expires_at, person = excluded.person`.execute(db);
}

async function deviceKeysOf({ db, dialect }: Writer, people: number[]): Promise<string[]> {
  const devices = await db
    .selectFrom('devices')
    .select('public_key')
    .where('person', 'in', numberList(dialect, people))
    .execute();
  return devices.map(({ public_key }) => public_key);
}

/** Visits are not recorded, so in a group with a kiosk any member may be at one. */
async function marksOf({ db, dialect, secret }: Writer, people: number[]): Promise<string[]> {
  const members = await db
    .selectFrom('people')
    .select('no')
    .where('no', 'in', numberList(dialect, people))
    .where('joined_at', 'is not', null)
    .where(sql<boolean>`exists (select 1 from devices where person is null)`)
    .execute();
  return members.map(({ no }) => visitorMark(secret, no));
}

/** Peers that have synced refuse these people's names, on their own devices and at kiosks. */
export async function refuseKeysOf(writer: Writer, people: number[]): Promise<void> {
  const keys = (await deviceKeysOf(writer, people)).concat(await marksOf(writer, people));
  if (keys.length > 0) await refuseKeys(writer, keys);
}

/** Takes back `refuseKeysOf`. A device that was revoked meanwhile stays so. */
export async function trustKeysOf(writer: Writer, people: number[]): Promise<void> {
  const marks = people.map((person) => visitorMark(writer.secret, person));
  const keys = batch(writer, { public_key: marks.concat(await deviceKeysOf(writer, people)) });
  await sql`delete from revoked_keys where public_key in (select public_key from ${keys})`.execute(
    writer.db,
  );
  writer.changes.push({ kind: 'devices' });
}
