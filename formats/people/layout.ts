// Works out, from a table's first rows and the operator's options, what kind of table it is and
// which column is which.
import { SoPaLError } from '../../protocol/errors.js';
import { type Findings, quote } from '../findings.js';
import { bestHeader, type Columns, cellText, findColumns, headingKey } from '../headings.js';
import { parseEmail, tidy } from '../identifiers.js';
import { isBlank, type Table } from '../table.js';
import {
  aboveAddresses,
  aboveTies,
  edgeHeader,
  findEnds,
  namesSomeone,
  type Pair,
  rosterHeader,
} from './head.js';
import type { ColumnRole, FileKind, PeopleFileOptions } from './options.js';
import { spaceSplitter } from './spacing.js';

interface Headed {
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
  kind: Exclude<FileKind, 'edge-list'>;
  columns: Columns;
  /** Whether the operator named a column of IDs, which then counts for more than an address. */
  idFirst: boolean;
  /** Whether it is a plain list, with `#` comments and perhaps with spaces between its cells. */
  plain: boolean;
}

export type Layout = EdgeLayout | RosterLayout;

type Head = string[][];

const PERSON_ROLES = ['id', 'email', 'name', 'manager', 'team'] as const;

const isNumber = (name: string): boolean => /^[1-9]\d{0,3}$/.test(name);

const plainHead = (table: Table): Head => table.head(true).map(spaceSplitter(table));

export function hasKnownHeader(table: Table): boolean {
  return edgeHeader(plainHead(table)) >= 0 || rosterHeader(table.head(false)) >= 0;
}

/** @throws {SoPaLError} `unknown-columns` or `bad-option`. */
export function findLayout(table: Table, options: PeopleFileOptions, findings: Findings): Layout {
  const { kind, columns = {} } = options;
  const [head, plain] = [table.head(false), plainHead(table)];
  const firstRow = plain.findIndex((cells) => !isBlank(cells));
  const asked = kind ? kind === 'edge-list' : (columns.from ?? columns.to) !== undefined;
  if (asked) return edgeLayout(plain, options);
  if (kind || PERSON_ROLES.some((role) => columns[role] !== undefined)) {
    return rosterLayout(head, plain, options, findings);
  }
  if (options.header !== false && edgeHeader(plain) >= 0) return edgeLayout(plain, options);
  const hasHeader = rosterHeader(head) >= 0 || (firstRow >= 0 && rosterHeader(plain) === firstRow);
  if ((hasHeader && options.header !== false) || aboveAddresses(plain) !== undefined) {
    return rosterLayout(head, plain, options, findings);
  }
  const layout = edgeLayout(plain, options);
  // With no first row, there are more comments than the head holds.
  const mayHaveTitles = options.header === undefined && firstRow >= 0;
  return {
    ...layout,
    after: mayHaveTitles ? aboveTies(plain, findings) : layout.after,
    guessed: true,
  };
}

function columnCalled(header: string[], name: string): number {
  const exact = header.findIndex((heading) => tidy(heading) === tidy(name));
  const key = headingKey(name);
  return exact >= 0 || key === '' ? exact : header.map(headingKey).indexOf(key);
}

/** The header that has the operator's headings, or else the `known` one, or else the first row. */
function headed(head: Head, options: PeopleFileOptions, known: (head: Head) => number): Headed {
  const headings = Object.values(options.columns ?? {}).filter((name) => name && !isNumber(name));
  const candidates = [
    bestHeader(head, (cells) => headings.filter((name) => columnCalled(cells, name) >= 0).length),
    known(head),
    options.header || headings.length > 0 ? head.findIndex((cells) => !isBlank(cells)) : -1,
  ];
  const at = options.header === false ? -1 : (candidates.find((one) => one >= 0) ?? -1);
  return { after: at + 1, header: head[at] ?? [] };
}

/** The column that the operator has named for `role`, if any. */
function namedColumn(
  head: Head,
  header: string[],
  options: PeopleFileOptions,
  role: ColumnRole,
): number | undefined {
  const name = options.columns?.[role];
  if (name === undefined) return undefined;
  const column = isNumber(name) ? Number(name) - 1 : columnCalled(header, name);
  if (column >= 0 && head.some((cells) => column < cells.length)) return column;
  const found = header.length > 0 ? `; its header is ${quote(header.join(', '))}` : '';
  throw new SoPaLError(
    'bad-option',
    `it has no column ${quote(name)} for --${role}-column${found}`,
  );
}

function edgeLayout(head: Head, options: PeopleFileOptions): EdgeLayout {
  const { after, header } = headed(head, options, edgeHeader);
  const { ends, names } = findEnds(header) ?? { ends: [0, 1] };
  const namedFrom = namedColumn(head, header, options, 'from');
  const namedTo = namedColumn(head, header, options, 'to');
  const from = namedFrom ?? (ends[0] === namedTo ? ends[1] : ends[0]);
  const to = namedTo ?? (ends[1] === from ? ends[0] : ends[1]);
  if (from === to) throw new SoPaLError('bad-option', 'the ends of a tie must be in two columns');
  const sameEnds = from === ends[0] && to === ends[1];
  return {
    kind: 'edge-list',
    after,
    header,
    ends: [from, to],
    names: sameEnds ? names : undefined,
    guessed: false,
  };
}

function rosterLayout(
  whole: Head,
  spaced: Head,
  options: PeopleFileOptions,
  findings: Findings,
): RosterLayout {
  const found = headed(whole, options, rosterHeader).header;
  const plain = found.length === 0 || (found.length === 1 && !namesSomeone(findColumns(found)));
  const head = plain ? spaced : whole;
  const { after, header } = headed(head, options, rosterHeader);
  const columns = findColumns(header);
  for (const role of PERSON_ROLES) {
    const column = namedColumn(head, header, options, role);
    if (column === undefined) continue;
    for (const list of Object.values(columns)) {
      if (list.includes(column)) list.splice(list.indexOf(column), 1);
    }
    columns[role] = role === 'id' ? [column, ...columns.id] : [column];
    if (role === 'name') [columns.firstName, columns.middleName, columns.lastName] = [[], [], []];
  }
  const layout: RosterLayout = {
    kind: rosterKind(columns, options),
    after: after || (aboveAddresses(head) ?? 0),
    header,
    columns,
    idFirst: options.columns?.id !== undefined,
    plain,
  };
  if (header.length === 0) assumeColumns(layout);
  else inspectColumns(layout, head.slice(after), findings);
  return layout;
}

function rosterKind(
  found: Columns,
  { kind, columns = {} }: PeopleFileOptions,
): RosterLayout['kind'] {
  if (kind && kind !== 'edge-list') return kind;
  if (columns.manager !== undefined) return 'org-chart';
  if (columns.team !== undefined) return 'team-list';
  if (found.manager.length > 0) return 'org-chart';
  return found.team.length > 0 && found.ticket.length === 0 ? 'team-list' : 'attendee-list';
}

const TIE_ROLE = {
  'org-chart': 'manager',
  'team-list': 'team',
  'attendee-list': undefined,
} as const;

const isTaken = (columns: Columns, column: number): boolean =>
  Object.values(columns).some((list) => list.includes(column));

/** Without a header, the person comes first and their manager or team second. */
function assumeColumns({ kind, columns }: RosterLayout): void {
  const role = TIE_ROLE[kind];
  if (!namesSomeone(columns)) columns.id.push(isTaken(columns, 0) ? 1 : 0);
  if (role && columns[role].length === 0) columns[role].push(isTaken(columns, 1) ? 0 : 1);
}

/** Looks into the columns whose headings are unknown, for addresses and for references to people. */
function inspectColumns(layout: RosterLayout, rows: Head, findings: Findings): void {
  const { kind, header, columns } = layout;
  const textsOf = (column: number): string[] =>
    rows.map((cells) => cellText(cells, column).toLowerCase()).filter(Boolean);
  const people = new Set([...columns.email, ...columns.id, ...columns.name].flatMap(textsOf));
  let hasAddresses = columns.email.length > 0 || [...people].some(parseEmail);
  for (const [column, heading] of header.entries()) {
    const texts = isTaken(columns, column) ? [] : textsOf(column);
    if (texts.length === 0) continue;
    const called = `the column ${quote(tidy(heading))}`;
    const isOwn = kind === 'team-list' || new Set(texts).size === texts.length;
    if (!hasAddresses && isOwn && texts.every(parseEmail)) {
      columns.email.push(column);
      hasAddresses = true;
      findings.note(`${called} was taken for each person's e-mail address`);
    } else if (kind !== 'org-chart' && texts.every((text) => people.has(text))) {
      findings.note(
        `${called} names people but was not read; give --manager-column or --to-column`,
      );
    }
  }
  const role = namesSomeone(columns) ? TIE_ROLE[kind] : 'email';
  if (!role || columns[role].length > 0) return;
  const problem = `has no known ${role} column; name it with --${role}-column`;
  const message = `row ${layout.after}, ${quote(header.join(', '))}, ${problem}`;
  throw new SoPaLError('unknown-columns', message);
}
