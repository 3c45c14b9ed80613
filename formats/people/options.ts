import type { TableOptions } from '../open-table.js';

export const FILE_KINDS = [
  'edge-list',
  'org-chart',
  'team-list',
  'attendee-list',
  'talk-list',
] as const;
export type TableKind = (typeof FILE_KINDS)[number];
export type FileKind = TableKind | 'bibliography';

/** The columns that an operator can name, and what each holds. */
export const COLUMN_ROLES = {
  id: "each person's ID",
  email: "each person's e-mail address",
  name: "each person's name",
  manager: "each person's manager",
  team: "each person's team",
  company: "each person's company",
  status: "each person's status, such as Active or Left",
  talk: 'the title of each talk',
  speakers: 'the speakers of each talk',
  from: 'one end of each tie',
  to: 'the other end of each tie',
} as const;
export type ColumnRole = keyof typeof COLUMN_ROLES;

/** What to say about a file where the reader cannot guess, or guesses wrongly. */
export interface PeopleFileOptions extends TableOptions {
  kind?: TableKind;
  /** Whether to tie those who give the same company, as well. */
  byCompany?: boolean;
  /** Each by its heading, or by its number from 1. */
  columns?: Partial<Record<ColumnRole, string>>;
  /** Whether the table has a header. */
  header?: boolean;
}
