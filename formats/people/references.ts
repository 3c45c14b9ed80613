// Finds the manager column by its values: they point at another column, which is unique, and
// following them leads up to someone at the top.
import { SoPaLError } from '../../protocol/errors.js';
import type { Findings } from '../findings.js';
import { cellText, headingKey, nameIn } from '../headings.js';
import { cnOf, parseEmail } from '../identifiers.js';
import { nameKey } from '../names.js';
import { idKey, partsOf } from './directory.js';
import { calledIn, isTaken, type RosterLayout } from './layout.js';
import { anyOf, IS_MANAGER } from './phrases.js';
import type { Scan } from './scan.js';
import { isPlaceholder } from './shared.js';

/** In place of a column: the row's name, whole or from its parts. */
const NAME = -1;
const MOST = 0.8;
const MAX_CANDIDATES = 12;
const MANY_MANAGERS = 20;

/** Columns that point at a colleague who is not the manager. */
export const ANOTHER_PERSON =
  anyOf(`assistant, assistenz, mentor, buddy, coach, deputy, delegate, substitute,
  stellvertret, vertretung, backup, partner, spouse, emergency, referr, invited by, created by,
  modified by, updated by, recruit, approver, sponsor, buyer, purchas, order, previous, former,
  registered by, booked by, paid by, added by, guest of, plus one, companion, begleit, hr contact, hrbp`);
/** Columns of small numbers, which any list of people numbered from 1 has among its IDs. */
const A_MEASURE =
  anyOf(`level, ebene, niveau, grade, rank, band, depth, tier, year, jahr, floor, etage,
  room, desk, table, seat, site, location, office, dep, abteilung, team, group, unit, division, cost,
  count, quantity, qty, anzahl, fte, hours, days, score, rating, position, reports count`);

interface Reference {
  from: number;
  to: number;
}

/** The row that each row points at, or -1. */
type Parents = Reference & { parents: number[]; isDoubtful: boolean };

/** A rule of dashes, or the like, is no evidence for or against a column. */
const saysSomething = (cells: string[]): boolean =>
  cells.some((cell) => /[\p{L}\p{N}]/u.test(cell));

function keyIn(cells: string[], column: number, { columns }: RosterLayout): string {
  const text = column === NAME ? nameIn(cells, columns) : cellText(cells, column);
  if (text === '' || isPlaceholder(text)) return '';
  const key = idKey(cnOf(text) ?? partsOf(text).find((part) => /[\d@]/.test(part)) ?? text);
  return key === '0' ? '' : key.includes(',') ? nameKey(key) : key;
}

/** The pairs of columns for which the first rows' values of the one occur in the other. */
async function candidatesIn(
  scan: Scan,
  layout: RosterLayout,
  rows: string[][],
  sources: number[],
): Promise<Reference[]> {
  const valuesOf = (column: number): string[] => rows.map((cells) => keyIn(cells, column, layout));
  const width = Math.max(...rows.map((cells) => cells.length));
  const targets = [...Array(width).keys(), NAME].filter((column) => {
    const values = valuesOf(column).filter(Boolean);
    return values.length >= rows.length * MOST && new Set(values).size >= values.length * MOST;
  });
  const samples = sources.map((column) => new Set(valuesOf(column).filter(Boolean)));
  const wanted = new Set(samples.flatMap((sample) => [...sample]));
  if (targets.length === 0 || wanted.size === 0) return [];
  const found = targets.map(() => new Set<string>());
  await scan(layout, (cells) => {
    for (const [at, column] of targets.entries()) {
      const key = keyIn(cells, column, layout);
      if (wanted.has(key)) found[at]!.add(key);
    }
  });
  return sources.flatMap((from, i) => {
    const sample = [...samples[i]!];
    const scored = targets.flatMap((to, at) => {
      const hits = sample.filter((key) => found[at]!.has(key)).length;
      const isCopy = rows.filter(
        (cells) => keyIn(cells, from, layout) === keyIn(cells, to, layout),
      );
      const fits = hits > 0 && hits >= Math.min(sample.length * MOST, sample.length - 1);
      return fits && isCopy.length <= rows.length / 2 ? { from, to, hits } : [];
    });
    const best = Math.max(...scored.map(({ hits }) => hits));
    return scored.filter(({ hits }) => hits === best);
  });
}

/** The share of rows from which the pointers lead to a top, and not round in a circle. */
function shareRooted(parents: number[]): number {
  const below = new Int32Array(parents.length);
  for (const parent of parents) if (parent >= 0) below[parent]!++;
  const order = [...parents.keys()].filter((row) => below[row] === 0);
  for (const row of order)
    if (parents[row]! >= 0 && --below[parents[row]!]! === 0) order.push(parents[row]!);
  const rooted = new Uint8Array(parents.length);
  for (const row of order.reverse()) rooted[row] = parents[row]! < 0 ? 1 : rooted[parents[row]!]!;
  return rooted.reduce((sum, one) => sum + one, 0) / parents.length;
}

/** Follows a candidate through the whole table. Gives nothing unless it makes a chart. */
async function follow(
  scan: Scan,
  layout: RosterLayout,
  { from, to }: Reference,
): Promise<Parents[]> {
  const rowOf = new Map<string, number>();
  const pointers: string[] = [];
  await scan(layout, (cells) => {
    if (!saysSomething(cells)) return;
    const key = keyIn(cells, to, layout);
    if (key !== '' && !rowOf.has(key)) rowOf.set(key, pointers.length);
    pointers.push(keyIn(cells, from, layout));
  });
  const found = pointers.map((key) => rowOf.get(key) ?? -1);
  const parents = found.map((parent, row) => (parent === row ? -1 : parent));
  const tops = parents.filter((parent) => parent < 0).length;
  const rooted = shareRooted(parents);
  const pointing = parents.length - tops;
  if (pointing < 2 || pointing < tops || rooted < 0.5 || rowOf.size < parents.length * MOST)
    return [];
  const heading = headingKey(layout.header[from] ?? '');
  const isNumbering = ['1', '2', '3'].some((key) => rowOf.has(key)) && !IS_MANAGER.test(heading);
  if (isNumbering && (A_MEASURE.test(heading) || /^(?:age|alter)$/.test(heading) || rooted < 1))
    return [];
  // A measure has few values, and one of them is bound to be the number of its own row.
  const mayBeMeasure = found.some((at, row) => at === row) && new Set(found).size < MANY_MANAGERS;
  const isDoubtful = isNumbering && (tops > Math.max(1, parents.length / 50) || mayBeMeasure);
  return [{ from, to, parents, isDoubtful }];
}

/** Two columns may say the same, one by name and one by ID. */
function agree(one: Parents, other: Parents): boolean {
  const differ = one.parents.filter(
    (at, row) => at >= 0 && other.parents[row]! >= 0 && at !== other.parents[row],
  );
  return differ.length <= one.parents.length / 20;
}

function choose(layout: RosterLayout, found: Parents[]): Parents[] {
  const named = found.filter(({ from }) => IS_MANAGER.test(headingKey(layout.header[from] ?? '')));
  const charts = named.length > 0 ? named : found;
  const rival = charts.find((one) => one.from !== charts[0]!.from && !agree(one, charts[0]!));
  if (!rival) return charts;
  const [one, other] = [charts[0]!, rival].map(({ from }) => calledIn(layout, from));
  throw new SoPaLError(
    'unknown-columns',
    `the columns ${one} and ${other} could each be the manager; name one with --manager-column, or give --kind attendee-list`,
  );
}

/** Makes the column at which managers point one by which people are known. */
function addTarget({ columns }: RosterLayout, to: number, rows: string[][]): void {
  if (to === NAME || [columns.id, columns.email, columns.name].flat().includes(to)) return;
  const texts = rows.map((cells) => cellText(cells, to)).filter(Boolean);
  const isName = columns.name.length + columns.lastName.length === 0 && texts.every(looksLikeName);
  columns[texts.every(parseEmail) ? 'email' : isName ? 'name' : 'id'].push(to);
}

export function looksLikeName(text: string): boolean {
  return /^\p{Lu}[\p{L}.'’-]*,?(?: [\p{L}.'’-]+){1,4}$/u.test(text);
}

/**
 * Fills in the manager column and the column that it points at, where the headings do not.
 * @param rows The first rows below the header.
 * @param isSettled Whether the operator has said which the manager column is, or that there is none.
 * @throws {SoPaLError} `unknown-columns` if two columns make different charts.
 */
export async function findReferences(
  scan: Scan,
  layout: RosterLayout,
  rows: string[][],
  isSettled: boolean,
  findings: Findings,
): Promise<void> {
  const { columns, header } = layout;
  const known = columns.manager;
  const texts = known.flatMap((column) => rows.map((cells) => cellText(cells, column)));
  if (rows.length === 0 || (columns.email.length > 0 && texts.some(parseEmail))) return;
  const isSale = columns.buyerEmail.length + columns.ticket.length > 0;
  const free = [...Array(Math.max(...rows.map((cells) => cells.length))).keys()].filter(
    (column) =>
      !isSettled &&
      !isSale &&
      // A second column of addresses, IDs or names may be the manager's.
      !isTaken(
        { ...columns, email: columns.email.slice(0, 1), id: columns.id.slice(0, 1) },
        column,
      ) &&
      !ANOTHER_PERSON.test(headingKey(header[column] ?? '')),
  );
  const candidates = await candidatesIn(scan, layout, rows.filter(saysSomething), [
    ...known,
    ...free,
  ]);
  const ofKnown = candidates.filter(({ from }) => known.includes(from));
  for (const from of known) {
    const targets = ofKnown.filter((one) => one.from === from).map(({ to }) => to);
    if (targets.length > 0 && !targets.some((to) => to === NAME || isTaken(columns, to))) {
      addTarget(layout, targets[0]!, rows);
    }
  }
  if (ofKnown.length > 0) return;

  const found: Parents[] = [];
  for (const one of candidates.slice(0, MAX_CANDIDATES))
    found.push(...(await follow(scan, layout, one)));
  const charts = choose(
    layout,
    found.filter(({ isDoubtful }) => !isDoubtful),
  );
  if (charts.length === 0) {
    for (const { from } of found) {
      const called = calledIn(layout, from);
      findings.note(
        `the column ${called} may name managers but was not read; give --manager-column`,
      );
    }
    return;
  }
  columns.manager = [...new Set(charts.map(({ from }) => from))];
  for (const role of ['email', 'id'] as const) {
    columns[role] = columns[role].filter((column) => !columns.manager.includes(column));
  }
  for (const { to } of charts) addTarget(layout, to, rows);
  layout.kind = 'org-chart';
  const { from, to } = charts[0]!;
  const target = to === NAME ? "people's names" : `the column ${calledIn(layout, to)}`;
  findings.note(
    `the column ${calledIn(layout, from)} was taken for each person's manager, as it points at ${target}`,
  );
}
