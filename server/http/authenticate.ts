import type { Request } from 'express';
import { SoPaLError } from '../../protocol/errors.js';
import type { DeviceRow } from '../apps/app.js';
import type { Context } from '../context.js';
import { hashToken } from '../group/tokens.js';

const SEEN_EVERY_MS = 60_000;

/**
 * The device whose bearer token the request has. Once it resolves, the replica is up to date.
 * @throws {SoPaLError} `unauthorised`.
 */
export async function authenticate(
  { store, replica }: Context,
  request: Request,
): Promise<DeviceRow> {
  const token = /^Bearer ([\w-]{43})$/.exec(request.headers.authorization ?? '')?.[1];
  const device =
    token &&
    (await store.read
      .selectFrom('devices')
      .selectAll()
      .where('token_hash', '=', hashToken(token))
      .executeTakeFirst());
  if (!device) throw new SoPaLError('unauthorised', 'this device is no longer in the group');
  await replica.catchUp();
  if (store.now() - device.seen_at > SEEN_EVERY_MS) {
    // Nothing waits for this, and it is let go if the database is busy.
    store
      .write(
        ({ db, now }) =>
          db.updateTable('devices').set({ seen_at: now }).where('id', '=', device.id).execute(),
        0,
      )
      .catch(() => {});
  }
  return device;
}

/** As `authenticate`, for a member's own device. @throws {SoPaLError} `forbidden` for a kiosk. */
export async function authenticateMember(
  context: Context,
  request: Request,
): Promise<DeviceRow & { person: number }> {
  const device = await authenticate(context, request);
  if (device.person === null) throw new SoPaLError('forbidden', 'a kiosk cannot do that');
  return { ...device, person: device.person };
}
