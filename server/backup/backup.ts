import { randomUUID } from 'node:crypto';
import { open, rm, stat, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { renamePatiently } from '../../system/files.js';
import { schemaVersion, tablesOf } from '../db/migrate.js';
import { type Location, noGroup, openDatabase } from '../db/open.js';
import type { Database, Db } from '../db/schema.js';
import {
  type Batch,
  type Counts,
  type End,
  FORMAT,
  FORMAT_VERSION,
  type Header,
  readHeader,
} from './format.js';

const ROWS_PER_LINE = 1000;
/** The first two mean nothing elsewhere, and a restore must neither send mail nor revive a session. */
const LEFT_OUT = ['changes', 'servers', 'outbox', 'console_tokens'];

export interface BackupReport {
  schema: number;
  counts: Counts;
}

async function* linesOf(
  database: Database,
  db: Db,
  { schema, counts }: BackupReport,
  leftOut: string[],
): AsyncGenerator<string> {
  const line = (value: Header | Batch | End): string => `${JSON.stringify(value)}\n`;
  yield line({ format: FORMAT, version: FORMAT_VERSION, schema, madeAt: Date.now() });
  let total = 0;
  for (const table of tablesOf(schema).filter((name) => !leftOut.includes(name))) {
    for await (const rows of database.scan(db, table, ROWS_PER_LINE)) {
      counts[table] = (counts[table] ?? 0) + rows.length;
      total += rows.length;
      yield line({ table, columns: Object.keys(rows[0]!), rows: rows.map(Object.values) });
    }
  }
  yield line({ end: true, rows: total });
}

/** A slip of the hand must not cost the operator another file, least of all the database. */
async function checkReplaceable(path: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (!found || (found.isFile() && found.size === 0)) return;
  if (found.isFile() && (await readHeader(path).catch(() => false))) return;
  throw new SoPaLError('cannot-write', `${path} exists and is not a backup: choose another name`);
}

/** `path` gets all of `lines`, safely on disk and for its owner's eyes only, or stays as it was. */
async function writeWhole(path: string, lines: AsyncIterable<string>): Promise<void> {
  const partial = `${path}.${randomUUID()}.partial`;
  const file = await open(partial, 'wx', 0o600);
  try {
    await pipeline(lines, createGzip({ level: constants.Z_BEST_SPEED }), (bytes) =>
      writeFile(file, bytes),
    );
    await file.sync();
    await file.close();
    await renamePatiently(partial, path);
  } finally {
    await file.close();
    await rm(partial, { force: true });
  }
}

/**
 * Copies a group as it is at one moment, while its servers go on. Data of an older version is
 * copied as it is, so a backup can come before an upgrade.
 * @param damaged Tables that cannot be read, and are left out.
 * @throws {SoPaLError} `no-group`, `newer-version`, `unavailable` or `cannot-write`.
 */
export async function backUp(
  location: Location,
  path: string,
  damaged: string[] = [],
): Promise<BackupReport> {
  let database: Database | undefined;
  try {
    const source = await openDatabase(location, false);
    database = source;
    await checkReplaceable(path);
    return await source.snapshot(async (db) => {
      const report = { schema: await schemaVersion(db, source.dialect), counts: {} };
      if (report.schema === 0) throw noGroup(location);
      await writeWhole(path, linesOf(source, db, report, [...LEFT_OUT, ...damaged]));
      return report;
    });
  } catch (error) {
    throw wrapError('cannot-write', `cannot back up to ${path}`, error);
  } finally {
    await database?.close();
  }
}
