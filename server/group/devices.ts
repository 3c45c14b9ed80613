import { randomUUID } from 'node:crypto';
import type { Enrolment, NewDevice } from '../../protocol/api.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Db, DeviceRow } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { voidInvitesOf } from './open-invites.js';
import { refuseKeys } from './refused-keys.js';
import { refuseSuspended } from './suspension.js';
import { hashToken, newToken } from './tokens.js';

const DEVICES_PER_MEMBER = 32;
/** Every bundle lists a revoked key for a while. Adding is limited, so that revoking never is. */
const LISTED_KEYS_PER_MEMBER = 32;

/** A device that has shown its token. `suspended` is its member's number, if they are. */
export type Caller = DeviceRow & { suspended: number | null };

export function deviceWithToken(db: Db, tokenHash: string): Promise<Caller | undefined> {
  return db
    .selectFrom('devices')
    .leftJoin('suspensions', 'suspensions.person', 'devices.person')
    .selectAll('devices')
    .select('suspensions.person as suspended')
    .where('token_hash', '=', tokenHash)
    .executeTakeFirst();
}

async function checkKeyIsNew(db: Db, key: string): Promise<void> {
  for (const table of ['devices', 'revoked_keys'] as const) {
    const rows = db.selectFrom(table).select('public_key').where('public_key', '=', key);
    if (await rows.executeTakeFirst()) {
      throw new SoPaLError('bad-request', 'another device has that key, or had it');
    }
  }
}

async function checkRoomForDevice({ db, now }: Writer, person: number): Promise<void> {
  const own = await db.selectFrom('devices').select('id').where('person', '=', person).execute();
  if (own.length >= DEVICES_PER_MEMBER) {
    throw new SoPaLError(
      'too-many-devices',
      `a member can have ${DEVICES_PER_MEMBER} devices: revoke one first`,
    );
  }
  const listed = await db
    .selectFrom('revoked_keys')
    .select('expires_at')
    .where('person', '=', person)
    .where('expires_at', '>', now)
    .orderBy('expires_at', 'desc')
    .execute();
  const freedAt = listed[LISTED_KEYS_PER_MEMBER - 1]?.expires_at;
  if (freedAt === undefined) return;
  const hours = Math.ceil((freedAt - now) / 3_600_000);
  throw new SoPaLError(
    'too-many-devices',
    `${listed.length} of your devices were revoked lately: you can add another in ${hours} h`,
  );
}

/**
 * Records a member's device, or with `person` null a kiosk. Only the token's hash is kept.
 * @throws {SoPaLError} `suspended`, `too-many-devices`, or `bad-request` for a key that is not new.
 */
export async function addDevice(
  writer: Writer,
  person: number | null,
  { name, publicKey }: NewDevice,
): Promise<Enrolment> {
  const { db, now } = writer;
  if (person !== null) await refuseSuspended(db, person);
  await checkKeyIsNew(db, publicKey);
  if (person !== null) await checkRoomForDevice(writer, person);
  const enrolment: Enrolment = {
    device: randomUUID(),
    kind: person === null ? 'kiosk' : 'member',
    name,
    token: newToken(),
  };
  await db
    .insertInto('devices')
    .values({
      id: enrolment.device,
      kind: enrolment.kind,
      person,
      name,
      public_key: publicKey,
      token_hash: hashToken(enrolment.token),
      created_at: now,
      seen_at: now,
    })
    .execute();
  return enrolment;
}

/**
 * The devices get no new bundle, and peers that have synced refuse their credentials. Their
 * members' unused invites go too, since a thief could have made one.
 */
export async function revokeDevices(writer: Writer, ids: string[]): Promise<number> {
  const { db } = writer;
  if (ids.length === 0) return 0;
  const gone = await db
    .deleteFrom('devices')
    .where('id', 'in', ids)
    .returning(['public_key', 'person'])
    .execute();
  if (gone.length === 0) return 0;
  const people = gone.flatMap(({ person }) => person ?? []);
  await voidInvitesOf(writer, people);
  for (const { public_key, person } of gone) await refuseKeys(writer, [public_key], person);
  return gone.length;
}
