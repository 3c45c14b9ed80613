// What goes into an import or a directory sync, and what comes out.
import type { Skipped } from '../../formats/findings.js';
import type { People } from '../../formats/people/people.js';
import type { ReadingKind } from '../db/migrations/006-imports.js';
import type { Outlook } from '../reach/outlook.js';

/** What one file, or one read of a directory, says. */
export interface Reading {
  kind: ReadingKind;
  /** The name of the ties that it replaces. */
  source: string;
  /** It is used up. */
  people: People;
  /** Whether it is the whole roster: whoever came from a source of its kind and is not in it has left. */
  complete?: boolean;
}

/** How many people, and the IDs of the first of them. */
export interface Some {
  count: number;
  ids: string[];
}

export interface Report {
  source: string;
  /** Whether this is only what would happen. */
  dryRun: boolean;
  /** Whether anything at all is new. */
  changed: boolean;
  /** The people and the distinct ties in the reading, new or not, but for those who are kept out. */
  people: number;
  ties: number;
  /** The rows that gave nothing, such as repeats, and for what reasons. */
  skipped: number;
  reasons: Skipped[];
  /** How the group changed, or would. Ties are counted within this source. */
  changes: { peopleAdded: number; peopleRenamed: number; tiesAdded: number; tiesRemoved: number };
  /** The people on the roster before, but for the suspended. */
  groupSize: number;
  suspended: Some;
  readmitted: Some;
  /** Those who have a new address. */
  readdressed: Some;
  /** Those whom this source listed before, or the one that it repeats, and who are still active. */
  missing: Some;
  /** An older source that this new one mostly repeats. */
  repeats?: string;
  /** What would be lost, as a sentence, if that is much. */
  loss?: string;
  /** What members will see. Null for a very large group, and for a directory with nothing new. */
  outlook: Outlook | null;
  /** What was guessed or left out, a line each. */
  notes: string[];
}
