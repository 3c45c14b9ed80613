// Reads the directory, and applies it by the same rules as a file.
import { counted } from '../../formats/findings.js';
import { chartOf, type Listed } from '../../formats/people/chart.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import type { Store, Writer } from '../db/store.js';
import { type ApplyOptions, applyReading, WAIT_MS } from '../import/apply.js';
import type { Report } from '../import/reading.js';
import { openWeb } from '../sign-in/sources/web.js';
import type { Settings } from '../sign-in/stored-settings.js';
import type { Entry } from './directory.js';
import {
  type DirectoryInput,
  type DirectoryRow,
  directoryOf,
  directoryRow,
  draftOf,
  type Failure,
  intervalOf,
  requireDirectory,
  type Success,
  storedSettings,
} from './settings.js';

/** The name of its ties' source, so that another kind of directory replaces them. */
const SOURCE = 'directory';
/** How long one process has for a read before a server may begin another. */
const LEASE_MS = 30 * 60_000;
const RETRY_MS = 15 * 60_000;

export interface SyncOptions extends Omit<ApplyOptions, 'proceed'> {
  /** How many suspensions the operator has agreed to, where that is over a fifth of the group. */
  accepted?: number;
}

export interface Synced extends Report {
  /** Why nothing changed, if the read waits for the operator. */
  held?: string;
}

const OUTDATED = new SoPaLError('busy', 'the directory was read or changed meanwhile: try again');

/** Everyone in the directory. An empty one is far likelier a wrong setting than the truth. */
async function read(kind: string, settings: Settings, signal?: AbortSignal): Promise<Entry[]> {
  const entries = await directoryOf(kind).read(settings, openWeb(signal));
  if (entries.some(({ disabled }) => !disabled)) return entries;
  const message = 'the directory lists nobody: check where it looks, and what its account may read';
  throw new SoPaLError('directory-empty', message);
}

/** A further address stands for someone only if nobody else has it. */
function* listedOf(entries: Entry[]): Generator<Listed> {
  const holders = new Map<string, number>();
  for (const address of entries.flatMap(({ addresses }) => [...new Set(addresses)])) {
    holders.set(address, (holders.get(address) ?? 0) + 1);
  }
  for (const { addresses, account, disabled, ...rest } of entries) {
    const [address, ...others] = new Set(addresses);
    const aliases = others.filter((one) => holders.get(one) === 1).map((one) => `email:${one}`);
    if (account) aliases.push(`account:${account}`);
    yield { ...rest, address, aliases, gone: disabled };
  }
}

function reasonToHold({ suspended, groupSize }: Report, accepted = 0): string | undefined {
  if (suspended.count * 5 <= groupSize || suspended.count <= accepted) return undefined;
  const share = `${suspended.count.toLocaleString('en')} of ${counted(groupSize, 'person')}`;
  return `this read would suspend ${share}, over a fifth of the group, so nothing changed`;
}

async function readAndApply(
  store: Store,
  row: DirectoryRow,
  options: SyncOptions,
): Promise<Synced> {
  const { kind } = row;
  const settings = storedSettings(store, kind).open(row);
  const people = await chartOf(listedOf(await read(kind, settings, options.signal)), kind);
  const reading = { kind: 'directory', source: SOURCE, complete: true, people } as const;
  const proceed = (report: Report): boolean => !reasonToHold(report, options.accepted);
  const report = await applyReading(store, reading, { ...options, proceed });
  return { ...report, held: reasonToHold(report, options.accepted) };
}

/** Numbers a read, and keeps servers from beginning another. */
async function begin({ db, now }: Writer, row: DirectoryRow): Promise<DirectoryRow> {
  const values = { reads: row.reads + 1, due_at: row.due_at === null ? null : now + LEASE_MS };
  await db.updateTable('directory').set(values).execute();
  return { ...row, ...values };
}

/** Records how a read ended, unless a later one has, or the settings have changed. */
async function end(
  { db, now }: Writer,
  row: DirectoryRow,
  values: Partial<DirectoryRow>,
  waitMs = intervalOf(row),
): Promise<boolean> {
  const due_at = row.due_at === null ? null : now + Math.min(waitMs, intervalOf(row));
  const { numUpdatedRows } = await db
    .updateTable('directory')
    .set({ ...values, due_at })
    // Sealed anew whenever the settings are saved.
    .where('secrets', '=', row.secrets)
    .where('outdated_below', '<=', row.reads)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

async function run(store: Store, row: DirectoryRow, options: SyncOptions): Promise<Synced> {
  const fail = ({ code, message }: Omit<Failure, 'at'>, waitMs?: number): Promise<boolean> =>
    store.write((writer) => {
      const failure: Failure = { at: writer.now, code, message };
      return end(writer, row, { failure: JSON.stringify(failure) }, waitMs);
    }, WAIT_MS);
  const beforeCommit = async (writer: Writer, report: Report): Promise<void> => {
    const success: Success = { at: writer.now, people: report.people, ties: report.ties };
    const values = { success: JSON.stringify(success), outdated_below: row.reads + 1 };
    if (!(await end(writer, row, values))) throw OUTDATED;
    await options.beforeCommit?.(writer, report);
  };
  try {
    const synced = await readAndApply(store, row, { ...options, beforeCommit });
    if (synced.held) await fail({ code: 'held', message: synced.held });
    return synced;
  } catch (cause) {
    if (options.signal?.aborted) {
      // Due at once, so that a restart does not wait for the lease to run out.
      await store.write((writer) => end(writer, row, {}, 0)).catch(() => {});
      throw new SoPaLError('cancelled', 'the read was stopped; nothing changed');
    }
    const error = wrapError('sync-failed', 'the read failed, and nothing changed', cause);
    // A database's message may quote a row.
    const message = error === cause ? error.message : 'the read could not be stored';
    await fail({ code: error.code, message }, RETRY_MS);
    throw error;
  }
}

/**
 * Reads the directory now, all or nothing.
 * @throws {SoPaLError} `no-directory`, or why it could not be read.
 */
export async function syncDirectory(store: Store, options: SyncOptions = {}): Promise<Synced> {
  if (options.dryRun) return readAndApply(store, await requireDirectory(store.read), options);
  const once = async (): Promise<Synced> => {
    const row = await store.write(
      async (writer) => begin(writer, await requireDirectory(writer.db)),
      WAIT_MS,
    );
    return run(store, row, options);
  };
  return once().catch((error: unknown) => {
    if (error !== OUTDATED) throw error;
    return once();
  });
}

/** Reads the directory if its time has come, and no other instance has begun to. */
export async function syncIfDue(store: Store, options: SyncOptions): Promise<Synced | undefined> {
  const due = async (db: Writer['db']): Promise<DirectoryRow | undefined> => {
    const row = await directoryRow(db);
    return (row?.due_at ?? Number.POSITIVE_INFINITY) <= store.now() ? row : undefined;
  };
  if (!(await due(store.read))) return undefined;
  const row = await store.write(async (writer) => {
    const still = await due(writer.db);
    return still && begin(writer, still);
  });
  return row && run(store, row, options);
}

/** Reads with settings that are not yet saved. It changes nothing. */
export async function testDirectory(
  store: Store,
  input: DirectoryInput,
): Promise<{ ok: boolean; message: string }> {
  try {
    const entries = await read(input.kind, draftOf(store, await directoryRow(store.read), input));
    const active = entries.filter(({ disabled }) => !disabled);
    const managed = active.filter(({ manager }) => manager).length.toLocaleString('en');
    return {
      ok: true,
      message: `it lists ${counted(active.length, 'person')}, ${managed} with a manager`,
    };
  } catch (error) {
    if (error instanceof SoPaLError) return { ok: false, message: error.message };
    throw error;
  }
}

/** Stops reading the directory, and takes back its ties. Its people stay. Returns its kind. */
export async function removeDirectory({ db, changes }: Writer): Promise<string> {
  const { kind } = await requireDirectory(db);
  await db.deleteFrom('directory').execute();
  const sources = db.selectFrom('sources').select('no').where('kind', '=', 'directory');
  const ties = db.deleteFrom('ties').where('source', 'in', sources).returning(['a', 'b']);
  for (const tie of await ties.execute()) changes.push({ kind: 'tie', ...tie });
  return kind;
}
