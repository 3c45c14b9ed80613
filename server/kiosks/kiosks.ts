import { SoPaLError } from '../../protocol/errors.js';
import type { Db } from '../db/schema.js';
import { revokeDevices } from '../group/devices.js';
import type { Writer } from '../store.js';

/** Times are in milliseconds. A running kiosk's `seenAt` is never more than two minutes old. */
export interface KioskSummary {
  id: string;
  name: string;
  createdAt: number;
  seenAt: number;
}

/** The enrolled kiosks, by name. */
export function listKiosks(db: Db): Promise<KioskSummary[]> {
  return db
    .selectFrom('devices')
    .select(['id', 'name', 'created_at as createdAt', 'seen_at as seenAt'])
    .where('kind', '=', 'kiosk')
    .orderBy('name')
    .orderBy('created_at')
    .execute();
}

/** Returns the kiosk's name. @throws {SoPaLError} `not-found`. */
export async function revokeKiosk(writer: Writer, id: string): Promise<string> {
  const kiosk = (await listKiosks(writer.db)).find((each) => each.id === id);
  if (!kiosk) throw new SoPaLError('not-found', 'there is no such kiosk');
  await revokeDevices(writer, [id]);
  return kiosk.name;
}
