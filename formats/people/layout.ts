// What kind of table an operator's file is, and which column is which.
import { quote } from '../findings.js';
import type { Columns } from '../headings.js';
import { tidy } from '../identifiers.js';
import type { Pair } from './head.js';
import type { FileKind } from './options.js';
import type { KeyScope } from './people.js';

export interface Headed {
  /** The number of the last row above the data: the header, a title, or 0. */
  after: number;
  /** Empty if there is none. */
  header: string[];
}

export interface EdgeLayout extends Headed {
  kind: 'edge-list';
  ends: Pair;
  /** The columns of the two people's names, where the list has them besides their IDs. */
  names?: Pair;
  /** Whether nothing says that the first two cells are the tie, so that a third may be an error. */
  guessed: boolean;
}

/** A table that has a row for each person. */
export interface RosterLayout extends Headed {
  kind: Extract<FileKind, 'org-chart' | 'team-list' | 'attendee-list'>;
  columns: Columns;
  /** Whether the operator named a column of IDs, which then counts for more than an address. */
  idFirst: boolean;
  /** Whether it is a plain list, with `#` comments and perhaps with spaces between its cells. */
  plain: boolean;
  /** The column of IDs that outlast a change of address. */
  key?: { column: number; scope: KeyScope };
}

export interface TalkLayout extends Headed {
  kind: 'talk-list';
  /** What tells one talk from another. Without any, each row is a talk. */
  talk: number[];
  /** Columns of names or addresses, perhaps several to a cell. Without any, the row's own person. */
  speakers: number[];
}

export type Layout = EdgeLayout | RosterLayout | TalkLayout;

export const TIE_ROLE = {
  'org-chart': 'manager',
  'team-list': 'team',
  'attendee-list': undefined,
} as const;

export const isTaken = (columns: Columns, column: number): boolean =>
  Object.values(columns).some((list) => list.includes(column));

/** What to call a column in a message. */
export function calledIn({ header }: Headed, column: number): string {
  const heading = tidy(header[column] ?? '');
  return heading === '' ? String(column + 1) : quote(heading);
}
