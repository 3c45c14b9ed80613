import { SoPaLError } from '../../protocol/errors.js';
import { badRow, type Findings, quote } from '../findings.js';
import { headingKey, repeatsHeader } from '../headings.js';
import { parseEmail, personId, tidy } from '../identifiers.js';
import { eachRow, isBlank, type Table } from '../table.js';
import type { People } from './people.js';

const MAX_TITLE_ROWS = 10;
const NUMBER = /^[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?$/i;
/** What may follow a tie in a list without a header: a weight, a date, or NetworkX's attributes. */
const DETAIL = /^(?:[-+.\d][\d\s.,:/TZeE+-]*|true|false|)$/i;

/** What an end of a tie is called, the best to identify it by first. */
const STEMS = ['email', 'emailaddress', 'mail', 'id', 'nodeid', 'userid', 'personid', 'employeeid'];
STEMS.push('', 'node', 'vertex', 'person', 'user', 'username', 'member', 'employee', 'friend');
STEMS.push('colleague', 'contact', 'actor', 'author', 'name', 'v', 'n', 'p', 'col', 'column');
const SIDES =
  `a b, 1 2, 0 1, source target, from to, src dst, src dest, src tgt, source destination,
  source dest, start end, head tail, left right, one two, ego alter, follower followee,
  follower following, follower followed, sender recipient, sender receiver, von nach, quelle ziel`
    .split(',')
    .map((pair) => pair.trim().split(' ') as [string, string]);
const SOMEONE = /^(?:person|user|member|employee|node|id|name|email|)(?:id|name|email)?$/;
const ACQUAINTANCE =
  /^(?:friend|knows|colleague|contact|connection|neighbou?r|other)(?:id|email)?$/;

/** Where an edge list's ties are. */
export interface EdgeLayout {
  /** The number of the last row that holds no tie: the header, or a title. */
  after: number;
  header?: string[];
  ends: [number, number];
  /** The columns of the two ends' names, where IDs and names are both given. */
  names?: [number, number];
}

/** The two columns that a header gives for the ends of a tie, if it is an edge list's. */
export function findEnds(header: string[]): Pick<EdgeLayout, 'ends' | 'names'> | undefined {
  const keys = header.map((heading) => (heading.includes('@') ? '@' : headingKey(heading)));
  const find = (stem: string, side: string): number =>
    keys.findIndex((key) => /\D/.test(key) && (key === stem + side || key === side + stem));
  for (const sides of SIDES) {
    const columns = (stem: string) => sides.map((side) => find(stem, side)) as [number, number];
    const stem = STEMS.find((one) => !columns(one).includes(-1));
    if (stem === undefined) continue;
    const named = stem !== 'name' && !columns('name').includes(-1);
    return { ends: columns(stem), names: named ? columns('name') : undefined };
  }
  const [first = '', second = ''] = keys;
  return first !== '' && SOMEONE.test(first) && ACQUAINTANCE.test(second)
    ? { ends: [0, 1] }
    : undefined;
}

const filled = (cells: string[]): string[] => cells.map(tidy).filter(Boolean);
const isAddress = (text: string): boolean => parseEmail(text) !== null;
const isPlainId = (text: string): boolean => NUMBER.test(text.trim()) || isAddress(text);

/** Whether most lines have no delimiter, so that spaces part their cells. */
export function isSpaced(head: string[][]): boolean {
  const rows = head.filter((cells) => !isBlank(cells));
  const spaced = rows.filter((cells) => cells.length === 1 && /\S\s+\S/.test(cells[0]!));
  return spaced.length * 2 > rows.length;
}

/** Parts a line at its spaces, if spaces are the delimiter or what they part cannot be one name. */
export function respace(cells: string[], spaced: boolean): string[] {
  if (cells.length !== 1 && !(spaced && cells[0]?.includes('{'))) return cells;
  const line = cells[0]!.trim();
  const space = line.indexOf(' ');
  const isSimple = space > 0 && !/\s/.test(line.slice(space + 1)) && !line.includes('\t');
  const words = isSimple ? [line.slice(0, space), line.slice(space + 1)] : line.split(/\s+/);
  return spaced || words.every(isPlainId) ? words : cells;
}

/** The first cell after a tie that is not a mere detail of it. */
function surplus(cells: string[]): string | undefined {
  if (cells.length <= 2 || cells[2]!.trim().startsWith('{')) return undefined;
  return cells.slice(2).find((cell) => !DETAIL.test(cell.trim()));
}

/**
 * The layout of a list whose first row is no header that we know. Rows at the top that cannot be
 * ties are titles, and so are words above a list that is otherwise all numbers or addresses.
 */
export function bareLayout(head: string[][], findings: Findings): EdgeLayout {
  const rows = head
    .map((cells, at) => ({ cells, row: at + 1 }))
    .filter(({ cells }) => !isBlank(cells));
  const isTie = (cells: string[]): boolean => filled(cells.slice(0, 2)).length === 2;
  const isPlain = (cells: string[]): boolean => isTie(cells) && cells.slice(0, 2).every(isPlainId);
  const firstPlain = rows.findIndex(({ cells }) => isPlain(cells));
  const below = rows.slice(firstPlain);
  const above = rows.slice(0, firstPlain);
  const wordsAbove =
    firstPlain >= 0 &&
    below.length >= Math.max(3, above.length) &&
    below.every(({ cells }) => !isTie(cells) || isPlain(cells)) &&
    above.every(({ cells }) => !cells.slice(0, 2).some(isPlainId));
  const titles = wordsAbove
    ? firstPlain
    : rows.findIndex(({ cells }) => isTie(cells) && surplus(cells) === undefined);
  const mixed = rows.slice(1).filter(({ cells }) => isTie(cells));
  const addresses = (column: number): number =>
    mixed.filter(({ cells }) => isAddress(cells[column]!)).length;
  const isRoster = mixed.length > 1 && Math.abs(addresses(0) - addresses(1)) === mixed.length;
  // A row of one cell that is among the people below is a broken tie, and no title.
  const named = new Set(rows.slice(titles).flatMap(({ cells }) => filled(cells.slice(0, 2))));
  const top = rows.slice(0, Math.max(0, titles));
  if (titles < 0 || titles > MAX_TITLE_ROWS || isRoster) {
    const { cells, row } = rows[0]!;
    throw new SoPaLError(
      'unknown-columns',
      `row ${row}, ${quote(cells.join(', '))}, is neither a known header nor a tie between two people; name the columns with options such as --email-column and --manager-column, or --from-column and --to-column`,
    );
  }
  for (const { cells, row } of top) {
    if (named.has(tidy(cells[0]!))) return { after: row - 1, ends: [0, 1] };
    findings.note(`row ${row}, ${quote(filled(cells).join(', '))}, was taken for a heading`);
  }
  return { after: top.at(-1)?.row ?? 0, ends: [0, 1] };
}

/** Adds a tie for each row. `strict` refuses further cells that might be part of a name. */
export function readEdgeList(
  table: Table,
  { after, header, ends: [from, to], names }: EdgeLayout,
  strict: boolean,
  people: People,
): Promise<void> {
  const spaced = isSpaced(table.head(true));
  // Further down, "a,b" is a tie between two people of those names.
  const isHeader = repeatsHeader(header?.some((cell) => cell.trim().length > 1) ? header : []);
  const firstHeading = header?.[from]?.trim();
  return eachRow(table.rows(true), after, (line, row) => {
    const cells = respace(line, spaced);
    const a = personId(cells[from] ?? '');
    const b = personId(cells[to] ?? '');
    if (a === firstHeading && isHeader(cells)) return;
    if (a === '' || b === '') {
      throw badRow(row, `is not a tie between two people: ${quote(filled(cells).join(', '))}`);
    }
    const extra = strict ? surplus(cells) : undefined;
    if (extra !== undefined) {
      const advice = 'put commas between names, or give --from-column and --to-column';
      throw badRow(row, `has ${quote(extra.trim())} after its two people; ${advice}`);
    }
    const one = people.add(a, row);
    const other = people.add(b, row);
    if (names) {
      people.name(one, tidy(cells[names[0]] ?? ''));
      people.name(other, tidy(cells[names[1]] ?? ''));
    }
    if (one === other) people.findings.skip('a tie from a person to themselves', row);
    else people.ties.add(one, other);
  });
}
