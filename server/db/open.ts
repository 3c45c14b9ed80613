import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { SoPaLError } from '../../protocol/errors.js';
import type { Database } from './schema.js';

/** Where a group's data is: in PostgreSQL if there is a URL, and otherwise in the folder. */
export interface Location {
  dataDir: string;
  databaseUrl?: string;
}

/** Names the place for a message. A URL may hold a password, so it is never quoted. */
export function placeOf({ dataDir, databaseUrl }: Location): string {
  return databaseUrl ? 'the PostgreSQL database' : dataDir;
}

export function noGroup(location: Location): SoPaLError {
  return new SoPaLError(
    'no-group',
    `there is no group in ${placeOf(location)}: import a file or start the server first`,
  );
}

/** Opens the database as it is, without migrating it. Only with `create` is a file made. */
export async function openDatabase(location: Location, create: boolean): Promise<Database> {
  const { dataDir, databaseUrl } = location;
  if (databaseUrl) return (await import('./postgres.js')).openPostgres(databaseUrl);
  const path = join(dataDir, 'group.db');
  if (!create && !existsSync(path)) throw noGroup(location);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  return (await import('./sqlite.js')).openSqlite(path);
}
