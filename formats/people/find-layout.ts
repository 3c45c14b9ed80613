// Works out, from a table's first rows and the operator's options, what kind of table it is and
// which column is which.
import { SoPaLError } from '../../protocol/errors.js';
import { Findings, quote } from '../findings.js';
import { bestHeader, type Columns, headingKey } from '../headings.js';
import { tidy } from '../identifiers.js';
import { isBlank, type Table } from '../table.js';
import {
  aboveAddresses,
  aboveTies,
  edgeHeader,
  findEnds,
  namesSomeone,
  rosterHeader,
} from './head.js';
import {
  type EdgeLayout,
  type Headed,
  isTaken,
  type Layout,
  type RosterLayout,
  type TalkLayout,
  TIE_ROLE,
} from './layout.js';
import type { ColumnRole, PeopleFileOptions } from './options.js';
import { describeColumns } from './phrases.js';
import { looksLikeName } from './references.js';
import type { Scan } from './scan.js';
import { isPlainId, spaceSplitter, surplus } from './spacing.js';
import { findTalkLayout, refuseSpeakers, speakerColumns } from './talks.js';
import { refuseTimes } from './times.js';
import { inspectColumns } from './values.js';

type Head = string[][];

const PERSON_ROLES = ['id', 'email', 'name', 'manager', 'team', 'company', 'status'] as const;

const isNumber = (name: string): boolean => /^[1-9]\d{0,3}$/.test(name);

const plainHead = (table: Table): Head => table.head(true).map(spaceSplitter(table));

export function hasKnownHeader(table: Table): boolean {
  const head = table.head(false);
  return edgeHeader(plainHead(table)) >= 0 || rosterHeader(head) >= 0 || !!findTalkLayout(head);
}

/** @throws {SoPaLError} `unknown-columns` or `bad-option`. */
export async function findLayout(
  table: Table,
  scan: Scan,
  options: PeopleFileOptions,
  findings: Findings,
): Promise<Layout> {
  const { kind, columns = {} } = options;
  const [head, plain] = [table.head(false), plainHead(table)];
  const firstRow = plain.findIndex((cells) => !isBlank(cells));
  const roster = (): Promise<RosterLayout> => rosterLayout(scan, head, plain, options, findings);
  const asked = kind ? kind === 'edge-list' : (columns.from ?? columns.to) !== undefined;
  if (asked) return edgeLayout(plain, options);
  if (kind ? kind === 'talk-list' : (columns.talk ?? columns.speakers) !== undefined) {
    return talkLayout(head, options);
  }
  if (kind || PERSON_ROLES.some((role) => columns[role] !== undefined)) return roster();
  if (options.header !== false) {
    const talks = findTalkLayout(head);
    if (talks) return talks;
    if (edgeHeader(plain) >= 0) return edgeLayout(plain, options);
    if (rosterHeader(head) >= 0 || (firstRow >= 0 && rosterHeader(plain) === firstRow))
      return roster();
  }
  if (aboveAddresses(plain) !== undefined) return roster();
  const chart = await unknownChart(scan, plain, head, options, findings);
  if (chart) return chart;
  if (options.header !== false) refuseSpeakers(head[firstRow] ?? [], firstRow + 1);
  refuseTimes(plain);
  const layout = edgeLayout(plain, options);
  // With no first row, there are more comments than the head holds.
  const mayHaveTitles = options.header === undefined && firstRow >= 0;
  return {
    ...layout,
    after: mayHaveTitles ? aboveTies(plain, findings) : layout.after,
    guessed: true,
  };
}

/** A table with no known heading, which cannot be a list of ties, may be an org chart by its values. */
async function unknownChart(
  scan: Scan,
  plain: Head,
  head: Head,
  options: PeopleFileOptions,
  findings: Findings,
): Promise<RosterLayout | undefined> {
  const widths = head.map((cells) => cells.filter((cell) => cell.trim() !== '').length);
  const first = widths.findIndex((width) => width > 1 && width >= Math.max(...widths) - 1);
  if (first < 0) return undefined;
  const [top = [], ...below] = head.slice(first);
  const rows = plain.slice(first + 1).filter((cells) => !isBlank(cells));
  const isNoTie = (cells: string[]): boolean =>
    surplus(cells) !== undefined ||
    cells.slice(0, 2).some((cell) => cell.trim() === '') ||
    (cells.length > 2 && isPlainId(cells[0]!) && looksLikeName(cells[1]!));
  const hasHeader =
    options.header ??
    !top.some(
      (cell) =>
        isPlainId(cell) || (cell.trim() !== '' && below.some((cells) => cells.includes(cell))),
    );
  const header = hasHeader ? top : [];
  const columns = describeColumns(header);
  if (!rows.some(isNoTie) && !(columns.manager.length > 0 && top.length > 2)) return undefined;
  const kind = columns.manager.length > 0 ? 'org-chart' : 'attendee-list';
  const after = first + Number(hasHeader);
  const layout: RosterLayout = { kind, after, header, columns, idFirst: false, plain: false };
  const guesses = new Findings();
  try {
    await inspectColumns(scan, layout, head, options, guesses);
  } catch (error) {
    if (namesSomeone(columns) || !(error instanceof SoPaLError && error.code === 'unknown-columns'))
      throw error;
  }
  if (layout.kind !== 'org-chart' || !namesSomeone(columns)) return undefined;
  for (const note of guesses.notes) findings.note(note);
  return layout;
}

function talkLayout(head: Head, options: PeopleFileOptions): TalkLayout {
  const found = findTalkLayout(head);
  const { after, header } = headed(head, options, () =>
    found ? found.after - 1 : rosterHeader(head),
  );
  const named = (role: ColumnRole): number[] | undefined => {
    const column = namedColumn(head, header, options, role);
    return column === undefined ? undefined : [column];
  };
  const isBare = header.length === 0;
  const talk = named('talk') ?? found?.talk ?? (isBare ? [0] : []);
  const speakers = named('speakers') ?? found?.speakers ?? (isBare ? [1] : speakerColumns(header));
  if (speakers.length === 0 && !(talk.length > 0 && namesSomeone(describeColumns(header)))) {
    const advice = 'name its columns with --talk-column and --speakers-column';
    throw new SoPaLError(
      'unknown-columns',
      `row ${after}, ${quote(header.join(', '))}, has no known speakers; ${advice}`,
    );
  }
  return { kind: 'talk-list', after, header, talk, speakers };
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

async function rosterLayout(
  scan: Scan,
  whole: Head,
  spaced: Head,
  options: PeopleFileOptions,
  findings: Findings,
): Promise<RosterLayout> {
  const found = headed(whole, options, rosterHeader).header;
  const plain = found.length === 0 || (found.length === 1 && !namesSomeone(describeColumns(found)));
  const head = plain ? spaced : whole;
  const { after, header } = headed(head, options, rosterHeader);
  const columns = describeColumns(header);
  for (const role of PERSON_ROLES) {
    const column = namedColumn(head, header, options, role);
    if (column === undefined) continue;
    for (const list of Object.values(columns)) {
      if (list.includes(column)) list.splice(list.indexOf(column), 1);
    }
    columns[role] = role === 'id' ? [column, ...columns.id] : [column];
    if (role === 'email') columns.attendeeEmail = [];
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
  else await inspectColumns(scan, layout, head, options, findings);
  return layout;
}

function rosterKind(
  found: Columns,
  { kind, columns = {} }: PeopleFileOptions,
): RosterLayout['kind'] {
  if (kind === 'org-chart' || kind === 'team-list' || kind === 'attendee-list') return kind;
  if (columns.manager !== undefined) return 'org-chart';
  if (columns.team !== undefined) return 'team-list';
  if (found.manager.length > 0) return 'org-chart';
  return found.team.length > 0 && found.ticket.length === 0 ? 'team-list' : 'attendee-list';
}

/** Without a header, the person comes first and their manager or team second. */
function assumeColumns({ kind, columns }: RosterLayout): void {
  const role = TIE_ROLE[kind];
  if (!namesSomeone(columns)) columns.id.push(isTaken(columns, 0) ? 1 : 0);
  if (role && columns[role].length === 0) columns[role].push(isTaken(columns, 1) ? 0 : 1);
}
