import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Skipped } from '../../formats/findings.js';
import { tidy } from '../../formats/identifiers.js';
import type { PeopleFileOptions } from '../../formats/people/options.js';
import { distinctTies, type PeopleFile, readPeopleFile } from '../../formats/people-file.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import type { Store, Writer } from '../db/store.js';
import { type Target, withLargeCache } from './bulk.js';
import { storePeople } from './store-people.js';
import { storeTies } from './store-ties.js';

/** How long to wait for another import to end. */
const WAIT_MS = 10 * 60_000;
const MAX_SOURCE_LENGTH = 255;

export type ImportStep = 'reading' | 'people' | 'ties';

export interface ImportOptions extends PeopleFileOptions {
  /** The name of the ties that this file replaces. By default, the file's base name. */
  source?: string;
  /** What the operator calls the file, where `path` is only a copy of it. */
  fileName?: string;
  /** Only report what would change. It takes no lock. */
  dryRun?: boolean;
  /** Told, often, the share of each step that is done, from 0 to 1. */
  onProgress?: (step: ImportStep, share: number) => void;
  /** Stops the import, with nothing changed. */
  signal?: AbortSignal;
  /** Runs last inside the transaction, for what must be stored with the import or not at all. */
  beforeCommit?: (writer: Writer, report: ImportReport) => Promise<void>;
}

export interface ImportReport extends Pick<PeopleFile, 'kind' | 'columns'> {
  source: string;
  dryRun: boolean;
  /** The people and the distinct ties in the file, new or not, but for those who are kept out. */
  people: number;
  ties: number;
  /** The rows that gave nothing, such as repeats, and for what reasons. */
  skipped: number;
  reasons: Skipped[];
  /** How the group changed, or would. Ties are counted within this source. */
  changes: { peopleAdded: number; peopleRenamed: number; tiesAdded: number; tiesRemoved: number };
  /** What was guessed or left out, a line each. */
  notes: string[];
}

/**
 * Adds the people in an operator's file, and makes its ties those of its source, all or nothing.
 * The event loop keeps running meanwhile. `store` may be a function, which is called only once the
 * file has proved readable.
 * @throws {SoPaLError} As `readPeopleFile` does, or `cancelled`, `busy` or `import-failed`.
 */
export async function importFile(
  store: Store | (() => Promise<Store>),
  path: string,
  options: ImportOptions = {},
): Promise<ImportReport> {
  const { dryRun = false, signal, onProgress, beforeCommit } = options;
  const source = tidy(options.source ?? basename(options.fileName ?? path));
  if (options.source !== undefined && (source === '' || source.length > MAX_SOURCE_LENGTH)) {
    throw new SoPaLError('bad-option', `a source's name has 1 to ${MAX_SOURCE_LENGTH} characters`);
  }
  const progress = (step: ImportStep, share: number): void => {
    if (signal?.aborted)
      throw new SoPaLError('cancelled', 'the import was stopped; nothing changed');
    onProgress?.(step, share);
  };
  const file = await readPeopleFile(path, {
    ...options,
    onProgress: (share) => progress('reading', share),
  });
  const group = typeof store === 'function' ? await store() : store;

  const run = async (writer?: Writer): Promise<ImportReport> => {
    const target = (step: ImportStep): Target => ({
      db: writer?.db ?? group.read,
      dialect: group.database.dialect,
      secret: group.secret,
      writer,
      async pause(share) {
        await setImmediate();
        progress(step, share);
      },
    });
    const report = { source, dryRun, ...(await storeFile(target, file, source)) };
    if (writer) await beforeCommit?.(writer, report);
    return report;
  };
  try {
    return await (dryRun
      ? run()
      : group.write((writer) => withLargeCache(writer, () => run(writer)), WAIT_MS));
  } catch (error) {
    throw wrapError('import-failed', 'the import failed, and nothing changed', error);
  }
}

async function storeFile(
  target: (step: ImportStep) => Target,
  file: PeopleFile,
  source: string,
): Promise<Omit<ImportReport, 'source' | 'dryRun'>> {
  const { kind, columns, people } = file;
  const { findings } = people;
  const { numbers, bound, added, renamed, keptOut } = await storePeople(target('people'), people);
  const listed = people.ties.length;
  await people.ties.renumber(numbers);
  if (keptOut > 0) {
    const rows = kind === 'edge-list' ? listed - people.ties.length : keptOut;
    findings.skipMany('names someone who was erased on request', rows);
  }
  const ties = await distinctTies(file, bound);
  const changed = await storeTies(target('ties'), source, ties);
  return {
    kind,
    columns,
    people: people.ids.length - keptOut,
    ties: ties.others.length,
    skipped: findings.skipped.reduce((sum, { count }) => sum + count, 0),
    reasons: findings.skipped,
    changes: {
      peopleAdded: added,
      peopleRenamed: renamed,
      tiesAdded: changed.added,
      tiesRemoved: changed.removed,
    },
    notes: findings.notes,
  };
}
