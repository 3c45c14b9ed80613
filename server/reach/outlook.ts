// What members will see, as operators are told it.
import type { Writer } from '../db/store.js';
import { readSettings, type Settings } from '../group/settings.js';
import type { Core } from '../http/context.js';
import { surveyAndFit, surveyGroup } from './fit.js';
import { fittingLength, type Survey } from './survey.js';

export interface Outlook {
  /** The share of pairs of people who would get a length, from 0 to 1. */
  share: number;
  /** The longest length in effect. */
  reach: number;
  /** The one step that would raise the share most, if any would. */
  step: 'auto' | 'ties' | null;
  /** The share, and then that step, as sentences. */
  lines: string[];
}

/** A smaller gain is not worth an operator's time. */
const WORTHWHILE = 0.01;

/** Rounded, but never to none or all unless it is so. */
function percent(share: number): string {
  if (share > 0 && share < 0.005) return 'Under 1%';
  return `${share < 1 ? Math.min(Math.round(100 * share), 99) : 100}%`;
}

function outlookFrom(found: Survey, { maxLength: reach, autoLength }: Settings): Outlook {
  const shareAt = (wanted: number): number =>
    found.prospects.find(({ length }) => length === wanted)!.ofAll;
  const share = shareAt(reach);
  const fitted = autoLength ? reach : fittingLength(found);
  const outlook = (step: Outlook['step'], ...advice: string[]): Outlook => ({
    share,
    reach,
    step,
    lines: [`${percent(share)} of pairs would get a length, within ${reach} steps.`, ...advice],
  });
  if (shareAt(fitted) - share >= WORTHWHILE) {
    return outlook(
      'auto',
      `Set the longest path to auto: ${fitted} steps would give ${percent(shareAt(fitted))}.`,
    );
  }
  if (1 - share < WORTHWHILE) return outlook(null);
  const gap =
    found.alone >= WORTHWHILE
      ? `${percent(found.alone)} of people have no tie`
      : found.linked - share > 1 - found.linked
        ? 'Many are too far apart'
        : 'The people fall into parts with no tie between them';
  return outlook('ties', `${gap}: import more ties, such as an org chart, teams, talks or papers.`);
}

/** Fits `auto` to what a write has done, and gives the outlook then. `null` for a very large graph. */
export async function outlookOf(writer: Writer): Promise<Outlook | null> {
  const found = await surveyAndFit(writer);
  return found ? outlookFrom(found, await readSettings(writer.db)) : null;
}

/** The outlook of a running server's group. */
export async function presentOutlook({ store, replica }: Core): Promise<Outlook> {
  await replica.catchUp();
  const { read: db, dialect } = store.database;
  return outlookFrom(await surveyGroup({ db, dialect }, replica.graph), replica.settings);
}
