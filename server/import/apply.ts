// The one way in which a file or a directory changes the group.
import { setImmediate } from 'node:timers/promises';
import { counted } from '../../formats/findings.js';
import { SoPaLError } from '../../protocol/errors.js';
import { numberList } from '../db/lists.js';
import { readMeta } from '../db/meta.js';
import type { Store, Writer } from '../db/store.js';
import { NOT_SUSPENDED } from '../group/suspension.js';
import { sourceNumber } from '../group/ties.js';
import { outlookOf } from '../reach/outlook.js';
import { settleAuthors, storeBylines } from './authors.js';
import { indexingLast, type Pause, withLargeCache } from './bulk.js';
import { Journal } from './journal.js';
import { completeListings } from './listings.js';
import type { Reading, Report, Some } from './reading.js';
import { settleStanding } from './standing.js';
import { storePeople } from './store-people.js';
import { storeTies } from './store-ties.js';

/** How long to wait for another import to end. */
export const WAIT_MS = 10 * 60_000;
const NAMED = 20;
/** A loss is large past this share, unless it is of fewer people or ties than `FEW`. */
const LARGE_SHARE = 0.2;
const FEW = 10;

export type ImportStep = 'reading' | 'people' | 'ties';

export interface ApplyOptions {
  /** Only report what would change. */
  dryRun?: boolean;
  /** Asked once the outcome is known. If it says no, this was a dry run. */
  proceed?: (report: Report) => boolean;
  /** Told, often, the share of each step that is done, from 0 to 1. */
  onProgress?: (step: ImportStep, share: number) => void;
  /** Stops it, with nothing changed. */
  signal?: AbortSignal;
  /** Runs first inside the transaction, in a dry run too. */
  prepare?: (writer: Writer) => Promise<void>;
  /** Runs last inside the transaction, for what must be stored with it or not at all. */
  beforeCommit?: (writer: Writer, report: Report) => Promise<void>;
}

/** Carries a report out of a transaction that is not to be committed. */
class Preview {
  constructor(readonly report: Report) {}
}

/** Passes progress on. @throws {SoPaLError} `cancelled`. */
export function advance(
  { signal, onProgress }: ApplyOptions,
  step: ImportStep,
  share: number,
): void {
  if (signal?.aborted) throw new SoPaLError('cancelled', 'the import was stopped; nothing changed');
  onProgress?.(step, share);
}

/**
 * Adds a reading's people, suspends its leavers and makes its ties those of its source, all or
 * nothing. The event loop keeps running meanwhile. One with nothing new writes nothing.
 * @throws {SoPaLError} `cancelled` or `busy`.
 */
export async function applyReading(
  store: Store,
  reading: Reading,
  options: ApplyOptions = {},
): Promise<Report> {
  const pauseIn =
    (step: ImportStep): Pause =>
    async (share) => {
      await setImmediate();
      advance(options, step, share);
    };
  try {
    return await store.write(async (writer) => {
      await options.prepare?.(writer);
      const report = await withLargeCache(writer, reading.people.ids.length, () =>
        apply(writer, reading, pauseIn),
      );
      if (options.dryRun || options.proceed?.(report) === false) throw new Preview(report);
      await options.beforeCommit?.(writer, report);
      return report;
    }, WAIT_MS);
  } catch (error) {
    if (error instanceof Preview) return { ...error.report, dryRun: true };
    throw error;
  }
}

async function apply(
  writer: Writer,
  reading: Reading,
  pauseIn: (step: ImportStep) => Pause,
): Promise<Report> {
  const { db } = writer;
  const { kind, source: name, people } = reading;
  const { findings } = people;
  const journal = await Journal.open(writer);
  const groupSize = await countRoster(writer);
  const sources = db.selectFrom('sources').select('no').where('kind', '=', kind);
  const isNew = !(await sources.where('name', '=', name).executeTakeFirst());
  await completeListings(writer, journal.first);
  const source = await sourceNumber(writer, kind, name);

  const stored = await indexingLast(writer, 'people', people.ids.length, () =>
    storePeople(writer, journal, people, !isNew, pauseIn('people')),
  );
  const standing = await settleStanding(writer, journal, reading, stored, isNew);
  const bylines = await storeBylines(writer, source, people.bylines);
  const ties = await people.distinctTies(stored.bound, stored.numbers);
  const own = { source, journal, isNew };
  const tie = (): ReturnType<typeof storeTies> =>
    storeTies(writer, source, ties, { ...own, held: standing.absent, pause: pauseIn('ties') });
  const tied = (people.bylines && (await settleAuthors(writer, findings, own))) ?? {
    people: people.ids.length - stored.keptOut,
    ties: ties.others.length,
    ...(await (journal.first === 0
      ? indexingLast(writer, 'ties', ties.others.length, tie)
      : tie())),
  };
  const changed = journal.changed || isNew || bylines;
  if (changed && !people.bylines) await settleAuthors(writer, findings);
  const bound = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  if (changed)
    await journal.keep({ kind, source: name, isNew, bound, listing: standing.listing, bylines });

  const before = tied.ties - tied.added + tied.removed;
  const losses = [
    lossOf(standing.suspended.length, groupSize, 'suspends', "the group's", 'person'),
    lossOf(tied.removed, before, 'removes', "this source's", 'tie'),
  ].filter(Boolean);
  return {
    source: name,
    dryRun: false,
    changed,
    people: tied.people,
    ties: tied.ties,
    skipped: findings.skipped.reduce((sum, { count }) => sum + count, 0),
    reasons: findings.skipped,
    changes: {
      peopleAdded: (people.bylines ? bound : stored.bound) - journal.first,
      peopleRenamed: stored.renamed,
      tiesAdded: tied.added,
      tiesRemoved: tied.removed,
    },
    groupSize,
    suspended: await some(writer, standing.suspended),
    readmitted: await some(writer, standing.readmitted),
    readdressed: await some(writer, stored.moved),
    missing: await some(writer, standing.missing),
    repeats: standing.repeats,
    loss: losses.length > 0 ? `This import ${losses.join(', and ')}.` : undefined,
    outlook: changed || kind === 'file' ? await outlookOf(writer) : null,
    notes: findings.notes,
  };
}

function lossOf(lost: number, all: number, verb: string, whose: string, unit: string): string {
  if (lost < FEW || lost <= all * LARGE_SHARE) return '';
  return `${verb} ${lost.toLocaleString('en')} of ${whose} ${counted(all, unit)}`;
}

async function countRoster({ db }: Writer): Promise<number> {
  let people = db.selectFrom('people').where(NOT_SUSPENDED);
  for (const table of ['unlisted', 'stand_ins'] as const) {
    people = people.where('no', 'not in', db.selectFrom(table).select('person'));
  }
  const { count } = await people
    .select(({ fn }) => fn.countAll().as('count'))
    .executeTakeFirstOrThrow();
  return Number(count);
}

async function some({ db, dialect }: Writer, people: number[]): Promise<Some> {
  const rows = await db
    .selectFrom('people')
    .select('id')
    .where('no', 'in', numberList(dialect, people.slice(0, NAMED)))
    .orderBy('no')
    .execute();
  return { count: people.length, ids: rows.map(({ id }) => id) };
}
