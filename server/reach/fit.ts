// Keeps a longest length of `auto` fitted to the graph.
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../protocol/errors.js';
import { NO_STAND_IN } from '../contacts/stand-ins.js';
import { numberList } from '../db/lists.js';
import { readMeta } from '../db/meta.js';
import type { Writer } from '../db/store.js';
import type { Graph } from '../graph/graph.js';
import { loadGraph } from '../graph/load.js';
import { readSettings, writeSettings } from '../group/settings.js';
import type { Context } from '../http/context.js';
import { fittingLength, type Survey, spread, survey } from './survey.js';

const SAMPLED_PEOPLE = 50_000;
/** A write does not read a larger graph. The running server, which holds it anyway, does the fitting. */
const TIES_READ_IN_A_WRITE = 2_000_000;
const CHECK_MS = 2000;
/** The server rests this many times as long as a survey took. */
const REST = 50;

/** The writes that have fitted the length already. */
const surveyed = new WeakSet<Writer>();

/** Surveys the pairs of those who could be invited. */
export async function surveyGroup(
  { db, dialect }: Pick<Writer, 'db' | 'dialect'>,
  graph: Graph,
): Promise<Survey> {
  const size = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  const rows = await db
    .selectFrom('people')
    .select('no')
    .where('no', 'in', numberList(dialect, spread(size, SAMPLED_PEOPLE)))
    .where(NO_STAND_IN)
    .where('no', 'not in', db.selectFrom('suspensions').select('person'))
    .orderBy('no')
    .execute();
  return survey(
    graph,
    rows.map(({ no }) => no),
  );
}

async function fit(writer: Writer, found: Survey): Promise<void> {
  surveyed.add(writer);
  const settings = await readSettings(writer.db);
  const maxLength = fittingLength(found, settings.maxLength);
  if (settings.autoLength && maxLength !== settings.maxLength) {
    await writeSettings(writer, { ...settings, maxLength });
  }
}

/** Surveys the group as a write has left it, and fits `auto` to that. Not for a very large graph. */
export async function surveyAndFit(writer: Writer): Promise<Survey | undefined> {
  const { db } = writer;
  const surplus = db.selectFrom('ties').select('a').limit(1).offset(TIES_READ_IN_A_WRITE);
  if (await surplus.executeTakeFirst()) return undefined;
  const found = await surveyGroup(writer, await loadGraph(db));
  await fit(writer, found);
  return found;
}

/** As a write ends: `auto` applies from the moment at which it is chosen. */
export async function fitWhenChosen(writer: Writer): Promise<void> {
  if (surveyed.has(writer) || !writer.changes.some(({ kind }) => kind === 'settings')) return;
  if ((await readSettings(writer.db)).autoLength) await surveyAndFit(writer);
}

/** Follows the ties that come and go one by one, until the server stops. */
export async function keepFitted({ store, replica, log, stopped }: Context): Promise<void> {
  const { read: db, dialect } = store.database;
  let seen: number | undefined;
  for (let restMs = CHECK_MS; ; ) {
    await sleep(restMs, undefined, { signal: stopped, ref: false }).catch(() => {});
    if (stopped.aborted) return;
    restMs = CHECK_MS;
    const { seq, settings } = replica;
    if (!settings.autoLength || replica.reloading || seq === seen) continue;
    const start = performance.now();
    try {
      const found = await surveyGroup({ db, dialect }, replica.graph);
      restMs += REST * (performance.now() - start);
      // A length that was set meanwhile was fitted to a later graph than this.
      await replica.refresh();
      if (replica.settings !== settings) continue;
      if (fittingLength(found, settings.maxLength) !== settings.maxLength) {
        await store.write((writer) => fit(writer, found));
      }
      seen = seq;
    } catch (error) {
      if (!stopped.aborted) log.warn({ code: codeOf(error) }, 'cannot fit the longest length');
    }
  }
}
