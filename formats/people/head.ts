// What the first rows of an operator's table show: its header, if it has one, and its titles.
import { SoPaLError } from '../../protocol/errors.js';
import { type Findings, quote } from '../findings.js';
import { bestHeader, type Columns, findColumns, headingKey } from '../headings.js';
import { parseEmail, tidy } from '../identifiers.js';
import { isBlank } from '../table.js';
import { describeColumns } from './phrases.js';
import { isPlainId, surplus } from './spacing.js';

const MAX_TITLE_ROWS = 10;

/** What an end of a tie is called, the best to identify it by first. The empty stem is in "from". */
const STEMS = `email, emailaddress, mail, id, nodeid, userid, personid, employeeid, , node, vertex,
  person, user, username, member, employee, friend, colleague, contact, actor, author, name, col,
  column`
  .split(',')
  .map(headingKey);
const SIDES =
  `a b, 1 2, 0 1, source target, from to, src dst, src dest, src tgt, source destination,
  source dest, start end, head tail, left right, one two, ego alter, follower followee,
  follower following, follower followed, sender recipient, sender receiver, von nach, quelle ziel`
    .split(',')
    .map((pair) => pair.trim().split(' '));
const SOMEONE = /^(?:person|user|member|employee|node|id|name|email)(?:id|name|email)?$/;
const ACQUAINTANCE =
  /^(?:friend|knows|colleague|contact|connection|neighbou?r|other)(?:id|email)?$/;

export type Pair = [number, number];

const filled = (cells: string[]): string[] => cells.map(tidy).filter(Boolean);
const isAddress = (text: string): boolean => parseEmail(text) !== null;

/** The columns that describe a person, as a number such as an ID does not. */
function personal({ email, buyerEmail, name, firstName, lastName }: Columns): number[] {
  return [email, buyerEmail, name, firstName, lastName].flat();
}

export function namesSomeone(columns: Columns): boolean {
  return personal(columns).length + columns.id.length > 0;
}

/** The columns of the two ends of a tie, and of their names, if this is an edge list's header. */
export function findEnds(header: string[]): { ends: Pair; names?: Pair } | undefined {
  const keys = header.map((heading) => (heading.includes('@') ? '' : headingKey(heading)));
  const find = (stem: string, side: string): number =>
    keys.findIndex((key) => /\D/.test(key) && (key === stem + side || key === side + stem));
  for (const sides of SIDES) {
    const columns = (stem: string): Pair => sides.map((side) => find(stem, side)) as Pair;
    const stem = STEMS.find((one) => !columns(one).includes(-1));
    if (stem === undefined) continue;
    const named = stem !== 'name' && !columns('name').includes(-1);
    return { ends: columns(stem), names: named ? columns('name') : undefined };
  }
  const [first = '', second = ''] = keys;
  return SOMEONE.test(first) && ACQUAINTANCE.test(second) ? { ends: [0, 1] } : undefined;
}

/** The row, from 0, of an edge list's header, or -1. */
export function edgeHeader(head: string[][]): number {
  const firstWide = head.findIndex((cells) => filled(cells).length > 1);
  return head.slice(0, Math.max(firstWide, MAX_TITLE_ROWS) + 1).findIndex((cells, at) => {
    const ends = findEnds(cells)?.ends;
    if (!ends) return false;
    // "Name, E-mail 1, E-mail 2" describes one person.
    const columns = findColumns(cells);
    const others = [...personal(columns), ...columns.manager];
    if (others.some((column) => !ends.includes(column))) return false;
    // "user1,user2" is a tie if a "user3" is about, and so is "a,b" below another tie.
    const stem = /^(.+?)\d$/.exec(tidy(cells[ends[0]]!))?.[1];
    const isSibling = (id: string): boolean =>
      id.replace(/\d+$/, '') === stem && !filled(cells).includes(id);
    if (stem) return !head.some((row) => row !== cells && filled(row).some(isSibling));
    return (at === firstWide && !cells.some(isPlainId)) || tidy(cells[ends[0]]!).length > 1;
  });
}

function rosterScore(cells: string[]): number {
  const columns = describeColumns(cells);
  if (cells.some(isAddress) || !namesSomeone(columns)) return 0;
  return new Set(Object.values(columns).flat()).size;
}

/** The row, from 0, of the header of a table that has a row for each person, or -1. */
export function rosterHeader(head: string[][]): number {
  const at = bestHeader(head, rosterScore);
  const header = head[at];
  if (!header || rosterScore(header) > 1) return at;
  // One known word proves little: "user" may be somebody's ID in an edge list, or a title.
  const below = head.slice(at + 1).map(filled);
  const isFirst = head.slice(0, at).every((cells) => filled(cells).length < 2);
  const fits = below.every((cells) => cells.length <= header.length);
  const isTie = filled(header).length === 2 && personal(describeColumns(header)).length === 0;
  return isFirst && fits && !isTie ? at : -1;
}

/** If the table is a single column of addresses, the number of the row above the first. */
export function aboveAddresses(head: string[][]): number | undefined {
  const rows = head.map(filled);
  const first = rows.findIndex((cells) => cells.some(isAddress));
  const isList = first >= 0 && rows.every((cells, at) => at < first || cells.length < 2);
  return isList && rows.slice(0, first).flat().length <= MAX_TITLE_ROWS ? first : undefined;
}

/**
 * The number of the last title row of an edge list that has no header we know. Rows at the top that
 * cannot be ties are titles, and so are words above a list of nothing but numbers or addresses.
 * @throws {SoPaLError} `unknown-columns` if it does not look like an edge list.
 */
export function aboveTies(head: string[][], findings: Findings): number {
  const rows = head
    .map((cells, at) => ({ cells, ends: filled(cells.slice(0, 2)), row: at + 1 }))
    .filter(({ cells }) => !isBlank(cells));
  const pairs = rows.filter(({ ends }) => ends.length === 2);
  const plain = pairs.filter(({ ends }) => ends.every(isPlainId));
  const words = pairs.slice(0, pairs.length - plain.length);
  const wordsAbove =
    plain.length >= Math.max(3, words.length) && words.every(({ ends }) => !ends.some(isPlainId));
  const first = wordsAbove ? plain[0] : pairs.find(({ cells }) => surplus(cells) === undefined);
  const titles = rows.filter(({ row }) => row < (first?.row ?? Number.POSITIVE_INFINITY));

  const isHeader = ({ cells }: (typeof rows)[number]): boolean =>
    !wordsAbove && filled(cells).length > 2 && cells.length === first?.cells.length;
  const addresses = (end: number): number =>
    pairs.slice(1).filter(({ ends }) => isAddress(ends[end]!)).length;
  const isRoster = pairs.length > 2 && Math.abs(addresses(0) - addresses(1)) === pairs.length - 1;
  if (!first || titles.length > MAX_TITLE_ROWS || titles.some(isHeader) || isRoster) {
    const { cells, row } = titles.find(isHeader) ?? pairs[0] ?? rows[0]!;
    const problem = 'is neither a known header nor a tie between two people';
    const advice =
      'name the columns with options such as --email-column, or --from-column and --to-column';
    const message = `row ${row}, ${quote(cells.join(' '))}, ${problem}; ${advice}`;
    throw new SoPaLError('unknown-columns', message);
  }

  const people = new Set(pairs.filter(({ row }) => row >= first.row).flatMap(({ ends }) => ends));
  for (const { cells, ends, row } of titles) {
    // A row that names one of the people below is a broken tie, and no title.
    if (ends.some((id) => people.has(id))) return row - 1;
    findings.note(`row ${row}, ${quote(filled(cells).join(' '))}, was taken for a heading`);
  }
  return titles.at(-1)?.row ?? 0;
}
