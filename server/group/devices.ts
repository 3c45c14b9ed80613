import { randomUUID } from 'node:crypto';
import type { Enrolment, NewDevice } from '../../protocol/api.js';
import { firstUnissued } from '../../protocol/epochs.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Writer } from '../db/store.js';
import { readSettings } from './settings.js';
import { hashToken, newToken } from './tokens.js';

const DEVICES_PER_MEMBER = 32;

/** Records a member's device, or with `person` null a kiosk. Only the token's hash is kept. */
export async function addDevice(
  { db, now }: Writer,
  person: number | null,
  { name, publicKey }: NewDevice,
): Promise<Enrolment> {
  const others = await db
    .selectFrom('devices')
    .select('public_key')
    .where((where) =>
      where.or([where('person', '=', person ?? -1), where('public_key', '=', publicKey)]),
    )
    .execute();
  if (others.some(({ public_key }) => public_key === publicKey)) {
    throw new SoPaLError('bad-request', 'another device has that key');
  }
  if (others.length >= DEVICES_PER_MEMBER) {
    throw new SoPaLError(
      'too-many-devices',
      `a member can have ${DEVICES_PER_MEMBER} devices: revoke one first`,
    );
  }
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
export async function revokeDevices({ db, now, changes }: Writer, ids: string[]): Promise<number> {
  if (ids.length === 0) return 0;
  const gone = await db
    .deleteFrom('devices')
    .where('id', 'in', ids)
    .returning(['public_key', 'person'])
    .execute();
  if (gone.length === 0) return 0;
  const people = gone.flatMap(({ person }) => person ?? []);
  if (people.length > 0) {
    await db
      .deleteFrom('invites')
      .where('person', 'in', people)
      .where('used_at', 'is', null)
      .execute();
  }
  const expires_at = 1000 * firstUnissued((await readSettings(db)).epochs, now);
  await db.deleteFrom('revoked_keys').where('expires_at', '<', now).execute();
  await db
    .insertInto('revoked_keys')
    .values(gone.map(({ public_key }) => ({ public_key, expires_at })))
    .onConflict((conflict) => conflict.column('public_key').doUpdateSet({ expires_at }))
    .execute();
  changes.push({ kind: 'devices' });
  return gone.length;
}
