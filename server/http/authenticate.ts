import type { Request } from 'express';
import { SoPaLError } from '../../protocol/errors.js';
import type { DeviceRow } from '../db/schema.js';
import { suspendedError } from '../group/suspension.js';
import { hashToken } from '../group/tokens.js';
import type { Context } from './context.js';

/**
 * The device whose bearer token the request has. Once it resolves, the replica has been refreshed.
 * @throws {SoPaLError} `unauthorised`, `suspended` or `rate-limited`.
 */
export async function authenticate(context: Context, request: Request): Promise<DeviceRow> {
  const { replica, rates } = context;
  const token = /^Bearer ([\w-]{43})$/.exec(request.headers.authorization ?? '')?.[1];
  if (token) await replica.refresh();
  const device = token && (await replica.device(hashToken(token)));
  if (!device) {
    const failure = new SoPaLError('unauthorised', 'this device is no longer in the group');
    throw rates.refusal(request.ip, failure);
  }
  rates.admit(device);
  context.connections.vouchFor(request.socket);
  if (device.suspended !== null) throw suspendedError();
  context.lastSeen.note(device);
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
