// Works out, from a table's first rows and the operator's options, what kind it is and which
// column is which.
import { SoPaLError } from '../../protocol/errors.js';
import { type Findings, quote } from '../findings.js';
import { bestHeader, type Columns, cellText, findColumns, headingKey } from '../headings.js';
import { parseEmail, tidy } from '../identifiers.js';
import { isBlank, type Table } from '../table.js';
import { bareLayout, type EdgeLayout, findEnds, isSpaced, respace } from './edge-list.js';
import type { ColumnRole, FileKind, PeopleFileOptions } from './options.js';

/** Where the people are in a table that has a row for each. */
export interface RosterLayout {
  kind: Exclude<FileKind, 'edge-list'>;
  /** The number of the header's row, or 0. */
  after: number;
  header: string[];
  columns: Columns;
  /** Whether the operator named a column of IDs, which then counts for more than an address. */
  idFirst: boolean;
  /** Whether it is a plain list with `#` comments, and perhaps with spaces for delimiters. */
  bare: boolean;
}

export type Layout = RosterLayout | (EdgeLayout & { kind: 'edge-list'; strict: boolean });

type Named = [ColumnRole, string][];

const namedColumns = ({ columns = {} }: PeopleFileOptions): Named =>
  Object.entries(columns).filter(([, name]) => name !== undefined) as Named;

const personal = ({ email, name, firstName, lastName }: Columns): number[] => [
  ...email,
  ...name,
  ...firstName,
  ...lastName,
];

function columnNamed(header: string[], name: string): number {
  const exact = header.findIndex((heading) => tidy(heading) === tidy(name));
  const key = headingKey(name);
  return exact >= 0 || key === '' ? exact : header.map(headingKey).indexOf(key);
}

const isNumber = (name: string): boolean => /^[1-9]\d{0,3}$/.test(name);

/** How much `cells` look like the header of a table of people. */
function rosterScore(cells: string[]): number {
  if (cells.some((cell) => parseEmail(cell) !== null)) return 0;
  const columns = findColumns(cells);
  if (personal(columns).length + columns.id.length + columns.buyerEmail.length === 0) return 0;
  return new Set(Object.values(columns).flat()).size;
}

function spacedHead(table: Table): string[][] {
  const head = table.head(true);
  const spaced = isSpaced(head);
  return head.map((cells) => respace(cells, spaced));
}

/** The row, from 0, of an edge list's header. One as plain as `a,b` must come before any tie. */
function edgeHeader(head: string[][]): number {
  const firstWide = head.findIndex((cells) => cells.filter((cell) => cell.trim()).length > 1);
  return head.slice(0, Math.max(firstWide + 1, 12)).findIndex((cells, at) => {
    const { ends } = findEnds(cells) ?? {};
    if (!ends) return false;
    // "Name, E-mail 1, E-mail 2" describes one person.
    const columns = findColumns(cells);
    const others = [...personal(columns), ...columns.manager];
    if (others.some((column) => !ends.includes(column))) return false;
    return (
      at === firstWide || headingKey(cells[ends[1]]!).length > 2 || /to/i.test(cells[ends[1]]!)
    );
  });
}

/** The row, from 0, of the header of a table of people, or -1. */
function rosterHeader(head: string[][]): number {
  const at = bestHeader(head, rosterScore);
  if (at < 0 || rosterScore(head[at]!) > 1) return at;
  // One known word proves little: "user" or "id" may be somebody's ID in an edge list.
  const isFirst = head
    .slice(0, at)
    .every((cells) => cells.filter((cell) => cell.trim()).length < 2);
  const width = (cells: string[]): number => cells.filter((cell) => cell.trim()).length;
  const fits = head.slice(at + 1).every((cells) => width(cells) <= head[at]!.length);
  return isFirst && fits ? at : -1;
}

export function hasKnownHeader(table: Table): boolean {
  return edgeHeader(spacedHead(table)) >= 0 || rosterHeader(table.head(false)) >= 0;
}

/** @throws {SoPaLError} `empty-file`, `unknown-columns` or `bad-option`. */
export function findLayout(table: Table, options: PeopleFileOptions, findings: Findings): Layout {
  const named = namedColumns(options);
  const has = (...roles: ColumnRole[]): boolean => named.some(([role]) => roles.includes(role));
  const [head, spaced] = [table.head(false), spacedHead(table)];
  const firstRow = spaced.findIndex((cells) => !isBlank(cells));
  const wantsEdges = options.kind ? options.kind === 'edge-list' : has('from', 'to');
  const wantsRoster = !wantsEdges && (options.kind !== undefined || named.length > 0);
  const headings = named.map(([, name]) => name).filter((name) => !isNumber(name));
  const byHeadings = (rows: string[][]): number =>
    bestHeader(rows, (cells) => headings.filter((name) => columnNamed(cells, name) >= 0).length);
  const headerIn = (rows: string[][], known: (rows: string[][]) => number): number => {
    if (options.header === false) return -1;
    const at = [byHeadings(rows), known(rows)].find((one) => one >= 0);
    return at ?? (options.header || headings.length > 0 ? firstRow : -1);
  };
  const resolve = (header: string[], role: ColumnRole): number | undefined => {
    const name = options.columns?.[role];
    if (name === undefined) return undefined;
    const column = isNumber(name) ? Number(name) - 1 : columnNamed(header, name);
    if (column >= 0 && [...head, ...spaced].some((cells) => column < cells.length)) return column;
    const found = header.length > 0 ? `; its header is ${quote(header.join(', '))}` : '';
    throw new SoPaLError(
      'bad-option',
      `it has no column ${quote(name)} for --${role}-column${found}`,
    );
  };

  const isRoster = (): boolean => {
    if (options.header === false || edgeHeader(spaced) >= 0) return false;
    const at = rosterHeader(head);
    return at >= 0 || isListOfAddresses(spaced) || rosterHeader(spaced) === firstRow;
  };
  if (firstRow < 0 && rosterHeader(head) < 0) {
    // More comments than the head holds may come before the first tie.
    return { kind: 'edge-list', after: 0, ends: [0, 1], strict: true };
  }
  if (!wantsRoster && (wantsEdges || !isRoster())) {
    const at = headerIn(spaced, edgeHeader);
    const header = spaced[at];
    const [from, to] = [resolve(header ?? [], 'from'), resolve(header ?? [], 'to')];
    const guess = !header && !wantsEdges && options.header !== false;
    const layout = guess ? bareLayout(spaced, findings) : { after: at + 1, header };
    const { ends = [0, 1], names } = (header && findEnds(header)) ?? {};
    const other = from === undefined ? ends[0] : from;
    const chosen: [number, number] = [other === to ? ends[1] : other, 0];
    chosen[1] = to ?? (ends[1] === chosen[0] ? ends[0] : ends[1]);
    const strict = !header && !wantsEdges;
    return {
      ...layout,
      kind: 'edge-list',
      ends: chosen,
      names: has('from', 'to') ? undefined : names,
      strict,
    };
  }

  const plainAt = headerIn(head, rosterHeader);
  const bare = plainAt < 0 || (head[plainAt]!.length === 1 && rosterScore(head[plainAt]!) === 0);
  const rows = bare ? spaced : head;
  const at = bare ? headerIn(spaced, rosterHeader) : plainAt;
  const header = rows[at] ?? [];
  const columns = findColumns(header);
  for (const [role] of named) {
    if (role === 'from' || role === 'to') continue;
    const column = resolve(header, role)!;
    for (const list of Object.values(columns)) {
      if (list.includes(column)) list.splice(list.indexOf(column), 1);
    }
    columns[role] = role === 'id' ? [column, ...columns.id] : [column];
    if (role === 'name') [columns.firstName, columns.middleName, columns.lastName] = [[], [], []];
  }
  const kind = options.kind && options.kind !== 'edge-list' ? options.kind : kindOf(columns, has);
  const layout = { kind, after: at + 1, header, columns, idFirst: has('id'), bare };
  completeColumns(layout, rows.slice(at + 1), findings);
  return layout;
}

function isListOfAddresses(head: string[][]): boolean {
  const rows = head
    .map((cells) => cells.filter((cell) => cell.trim()))
    .filter(({ length }) => length);
  return rows.every((cells) => cells.length === 1 && parseEmail(cells[0]!) !== null);
}

function kindOf(columns: Columns, has: (role: ColumnRole) => boolean): RosterLayout['kind'] {
  if (has('manager') || (columns.manager.length > 0 && !has('team'))) return 'org-chart';
  const isTeams = has('team') || (columns.team.length > 0 && columns.ticket.length === 0);
  return isTeams ? 'team-list' : 'attendee-list';
}

/** Fills in, from the cells below the header, what the headings left open. */
function completeColumns(layout: RosterLayout, rows: string[][], findings: Findings): void {
  const { kind, header, columns } = layout;
  const needed = kind === 'org-chart' ? 'manager' : kind === 'team-list' ? 'team' : undefined;
  const taken = (): number[] => Object.values(columns).flat();
  if (header.length === 0) {
    // Without a header, the person comes first and their manager or team second.
    if (personal(columns).length + columns.id.length === 0)
      columns.id.push(taken().includes(0) ? 1 : 0);
    if (needed && columns[needed].length === 0) columns[needed].push(taken().includes(1) ? 0 : 1);
    return;
  }
  const unknown = header.flatMap((_, column) => (taken().includes(column) ? [] : column));
  for (const column of unknown) {
    const texts = rows.map((cells) => cellText(cells, column)).filter(Boolean);
    if (texts.length === 0 || !texts.every((text) => parseEmail(text) !== null)) continue;
    const heading = quote(tidy(header[column]!));
    const isOwn = kind === 'team-list' || new Set(texts).size === texts.length;
    if (
      columns.email.length === 0 &&
      isOwn &&
      !columns.id.some((id) => rows.some((cells) => parseEmail(cellText(cells, id))))
    ) {
      columns.email.push(column);
      findings.note(`the column ${heading} was taken for each person's e-mail address`);
    } else if (kind === 'attendee-list' && columns.ticket.length === 0) {
      findings.note(
        `the column ${heading} was not read; if it names managers, give --manager-column`,
      );
    }
  }
  const nobody = personal(columns).length + columns.id.length + columns.buyerEmail.length === 0;
  const missing = nobody ? 'email' : needed && columns[needed].length === 0 ? needed : undefined;
  if (!missing) return;
  throw new SoPaLError(
    'unknown-columns',
    `row ${layout.after}, ${quote(header.join(', '))}, has no known ${missing} column; name it with --${missing}-column`,
  );
}
