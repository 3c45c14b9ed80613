import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { readMeta, writeMeta } from '../db/meta.js';
import { applyMigrations, SCHEMA_VERSION, schemaVersion, tablesOf } from '../db/migrate.js';
import { type Location, openDatabase, placeOf } from '../db/open.js';
import type { Database, Db } from '../db/schema.js';
import { scrub } from '../db/scrub.js';
import { type Hooks, lastChange, readSecret, runWrite } from '../db/store.js';
import { type Counts, damaged, FORMAT_VERSION, readBatches, readHeader } from './format.js';
import { insertion } from './rows.js';
import { damagedTables, salvageIfDamaged, setGroupAside, swapFiles } from './set-aside.js';
import { type Carried, carryForward, metaOf, readStanding, type Standing } from './standing.js';

const WAIT_MS = 60_000;

export interface RestoreReport {
  counts: Counts;
  /** What was there before, if anything. */
  replaced?: {
    /** `unknown` if it was too damaged to tell. */
    group: 'same' | 'another' | 'unknown';
    damaged: boolean;
    setAside: string;
  };
  carried?: Carried;
}

interface Job {
  path: string;
  schema: number;
  replace: boolean;
  hooks: readonly Hooks[];
}

function groupExists(location: Location, kind = 'a group'): SoPaLError {
  return new SoPaLError(
    'group-exists',
    `there is ${kind} in ${placeOf(location)} already: restore elsewhere, or with --replace`,
  );
}

async function copyRows(db: Db, { path, schema }: Job): Promise<Counts> {
  const tables: string[] = tablesOf(schema);
  const counts: Counts = {};
  for await (const { table, columns, rows } of readBatches(path)) {
    if (!tables.includes(table)) throw damaged(path);
    await insertion(table, columns, rows).execute(db);
    counts[table] = (counts[table] ?? 0) + rows.length;
  }
  if ((await readMeta(db, 'secret')) === undefined) throw damaged(path);
  return counts;
}

/**
 * Fills a database that has no tables.
 * @param seq The last change that a running server may have seen.
 */
async function fill(
  db: Db,
  dialect: Database['dialect'],
  job: Job,
  standing: Standing | undefined,
  seq = 0,
): Promise<RestoreReport & { group: 'same' | 'another' | 'unknown' }> {
  await applyMigrations(db, dialect, 0, job.schema);
  const counts = await copyRows(db, job);
  await applyMigrations(db, dialect, job.schema, SCHEMA_VERSION);
  await writeMeta(db, 'schema', SCHEMA_VERSION);
  await db
    .insertInto('changes')
    .values({ seq: seq + 1, list: JSON.stringify([{ kind: 'everything' }]) })
    .execute();
  const secret = standing && metaOf<string>(standing, 'secret');
  if (!standing || secret === undefined) return { counts, group: 'unknown' };
  if (secret !== (await readMeta(db, 'secret'))) return { counts, group: 'another' };

  const writer = { db, dialect, secret: await readSecret(db), now: Date.now(), hooks: job.hooks };
  const carried = await runWrite(writer, (own) => carryForward(own, standing));
  for (const table of ['people', 'devices'] as const) {
    const rows = db.selectFrom(table).select(({ fn }) => fn.countAll().as('count'));
    counts[table] = Number((await rows.executeTakeFirstOrThrow()).count);
  }
  return { counts, carried, group: 'same' };
}

/** In one transaction, so that a running server goes from the old tables to the new. */
async function restoreInPlace(location: Location, job: Job): Promise<RestoreReport> {
  const database = await openDatabase(location, true);
  let setAside: string | undefined;
  try {
    const { dialect, read } = database;
    const report = await database
      .transact(async (db): Promise<RestoreReport> => {
        const found = await schemaVersion(db, dialect);
        if (found === 0) return { counts: (await fill(db, dialect, job, undefined)).counts };
        if (!job.replace) throw groupExists(location);
        // Through other connections, as a failed query would end this one's transaction.
        const lost = await damagedTables(database, found);
        const standing = await readStanding(read);
        const seq = lost.includes('changes') ? 0 : await lastChange(read);
        setAside = await setGroupAside(location, lost);
        for (const table of tablesOf(found).reverse()) {
          await db.schema.dropTable(table).ifExists().execute();
        }
        const { group, ...rest } = await fill(db, dialect, job, standing, seq);
        return { ...rest, replaced: { group, damaged: lost.length > 0, setAside } };
      }, WAIT_MS)
      .catch(async (error: unknown) => {
        if (setAside) await rm(setAside, { force: true });
        throw error;
      });
    if (report.carried) await scrub(database);
    return report;
  } finally {
    await database.close();
  }
}

/** A damaged file stays where it is until a whole new one is ready beside it. */
async function restoreBeside(
  { dataDir }: Location,
  job: Job,
  standing: Standing | undefined,
): Promise<RestoreReport> {
  const draft = await mkdtemp(join(dataDir, 'restoring-'));
  try {
    const database = await openDatabase({ dataDir: draft }, true);
    const { group, ...report } = await database
      .transact((db) => fill(db, 'sqlite', job, standing), WAIT_MS)
      // This also leaves nothing in the write-ahead log, so the one file is all there is.
      .then((filled) => scrub(database).then(() => filled))
      .finally(() => database.close());
    return {
      ...report,
      replaced: { group, damaged: true, setAside: await swapFiles(dataDir, draft) },
    };
  } finally {
    await rm(draft, { recursive: true, force: true, maxRetries: 5 });
  }
}

/**
 * Puts a backup's group into a database of either kind, all or nothing. Only with `replace` may
 * there be a group already. That one is set aside, and what was ended in it stays ended.
 * @param hooks Those of `open.ts`.
 * @throws {SoPaLError} `cannot-read`, `bad-backup`, `newer-version`, `group-exists`, `event-ended`
 * or `bad-store`.
 */
export async function restore(
  location: Location,
  path: string,
  replace = false,
  hooks: readonly Hooks[] = [],
): Promise<RestoreReport> {
  const { version, schema } = await readHeader(path);
  if (version > FORMAT_VERSION || schema > SCHEMA_VERSION) {
    throw new SoPaLError('newer-version', 'the backup is from a newer version: update Social PaL');
  }
  const job = { path, schema, replace, hooks };
  try {
    const broken = await salvageIfDamaged(location, readStanding);
    if (broken && !replace) throw groupExists(location, 'a damaged database');
    return await (broken
      ? restoreBeside(location, job, broken.salvaged)
      : restoreInPlace(location, job));
  } catch (error) {
    throw wrapError('bad-store', `cannot restore into ${placeOf(location)}`, error);
  }
}
