import type { Db } from '../db/schema.js';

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
