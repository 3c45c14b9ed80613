// What a roster's values show of its columns, where their headings are unknown or mislead.
import { SoPaLError } from '../../protocol/errors.js';
import { type Findings, quote } from '../findings.js';
import { cellText, headingKey, nameIn } from '../headings.js';
import { parseEmail } from '../identifiers.js';
import { isBlank } from '../table.js';
import { namesSomeone } from './head.js';
import { calledIn, isTaken, type RosterLayout, TIE_ROLE } from './layout.js';
import type { PeopleFileOptions } from './options.js';
import type { KeyScope } from './people.js';
import { IS_MANAGER } from './phrases.js';
import { ANOTHER_PERSON, findReferences, looksLikeName } from './references.js';
import type { Scan } from './scan.js';
import { byPhrase, isPersonal, StatusCheck } from './status.js';

const MOST = 0.8;
const MAX_STATUSES = 50;
/** Headings of IDs that stay with a person. A post's, a ticket's and a login do not. */
const LASTING =
  /^(?:(?:employee|emp|staff|worker|person|personnel|user|member)(?:id|number|no)|personal(?:nummer|nr)|matricule|object(?:id|guid)|entryuuid)$/;

/** Headings that are a status only if the values are: a state may be Ohio. */
const PERHAPS_STATUS = /^(?:account|user|member|employee)?(?:state|standing|situation|zustand)$/;
const IN_GOOD_STANDING = /^(?:a[ckt]?tie?[vf][eoa]?|user|human|在籍|在[職职]|재직|работает)$/i;

const textsOf = (rows: string[][], column: number): string[] =>
  rows.map((cells) => cellText(cells, column)).filter(Boolean);

/** The columns that no role has, and that are not said to be somebody else's. */
function freeColumns({ header, columns }: RosterLayout, rows: string[][]): number[] {
  return [...Array(Math.max(0, ...rows.map((cells) => cells.length))).keys()].filter((column) => {
    const key = headingKey(header[column] ?? '');
    return !isTaken(columns, column) && !IS_MANAGER.test(key) && !ANOTHER_PERSON.test(key);
  });
}

function findAddresses(layout: RosterLayout, rows: string[][], findings: Findings): void {
  const { kind, columns } = layout;
  const found = freeColumns(layout, rows)
    .flatMap((column) => {
      const texts = textsOf(rows, column);
      const addresses = texts.flatMap((text) => parseEmail(text) ?? []);
      const distinct = new Set(addresses).size;
      return distinct > 0 && addresses.length >= texts.length * MOST
        ? { column, distinct, texts }
        : [];
    })
    .sort((one, other) => other.distinct - one.distinct);
  const [best] = found;
  if (!best) return;
  const given = [...columns.email, ...columns.id, ...columns.name].flatMap((at) =>
    textsOf(rows, at),
  );
  const namesBeyond = (column: number): number => {
    const named = rows.filter((cells) => cellText(cells, column) !== '');
    const pairs = named.map((cells) =>
      `${cellText(cells, column)} ${nameIn(cells, columns)}`.toLowerCase(),
    );
    return new Set(pairs).size - new Set(textsOf(rows, column).map(parseEmail)).size;
  };
  if (columns.email.length === 0 && !given.some(parseEmail)) {
    const isOwn =
      best.distinct >= best.texts.length * MOST ||
      (namesBeyond(best.column) === 0 && columns.name.length > 0);
    if (kind !== 'team-list' && !isOwn) return;
    columns.email.push(best.column);
  } else {
    // A buyer's address stands beside several names, and a holder's beside one, however many tickets.
    const [known] = columns.email;
    const isSale =
      columns.ticket.length > 0 || (kind === 'attendee-list' && columns.id.length === 0);
    if (known === undefined || !isSale || columns.attendeeEmail.length > 0) return;
    if (best.texts.length * 2 < rows.length || namesBeyond(best.column) >= namesBeyond(known))
      return;
    columns.email.unshift(best.column);
    columns.attendeeEmail.push(best.column);
  }
  findings.note(
    `the column ${calledIn(layout, best.column)} was taken for each person's e-mail address`,
  );
}

function findNames(
  layout: RosterLayout,
  rows: string[][],
  candidates: number[],
  findings: Findings,
): void {
  const column = candidates.find((one) => {
    const texts = textsOf(rows, one);
    return new Set(texts.filter(looksLikeName)).size >= rows.length * MOST;
  });
  if (column === undefined) return;
  layout.columns.name.push(column);
  findings.note(`the column ${calledIn(layout, column)} was taken for each person's name`);
}

/** Reads a column of statuses under any heading if they must be the people's own, and else notes it. */
async function findStatuses(
  scan: Scan,
  layout: RosterLayout,
  rows: string[][],
  findings: Findings,
): Promise<void> {
  const { header, columns } = layout;
  const read = new StatusCheck(header, columns).columns;
  for (const column of freeColumns(layout, rows).filter((one) => !read.includes(one))) {
    const texts = textsOf(rows, column);
    const known = texts.filter((text) => text.length < 40 && byPhrase(text) !== undefined);
    if (known.length < texts.length * MOST) continue;
    if (!known.some((text) => IN_GOOD_STANDING.test(text) || byPhrase(text))) continue;
    const values = new Set<string>();
    await scan(
      layout,
      (cells) => values.size < MAX_STATUSES && values.add(cellText(cells, column)),
    );
    const reasons = [...values].flatMap((text) => byPhrase(text) ?? []);
    if (reasons.length === 0 || values.size === MAX_STATUSES) continue;
    const isOwn =
      PERHAPS_STATUS.test(headingKey(header[column] ?? '')) ||
      (read.length === 0 &&
        reasons.some(isPersonal) &&
        [...values].some((text) => IN_GOOD_STANDING.test(text)));
    const called = `the column ${calledIn(layout, column)}`;
    if (isOwn) {
      columns.status.push(column);
      findings.note(`${called} was taken for each person's status`);
    } else if (read.length === 0) {
      findings.note(`${called} may say who has left but was not read; give --status-column`);
    }
  }
}

/** In a chat program's export, the name that is displayed is a handle. */
function preferRealNames({ header, columns }: RosterLayout, rows: string[][]): void {
  const [shown, full] = columns.name;
  if (full === undefined || headingKey(header[shown!] ?? '') !== 'displayname') return;
  const names = (column: number): number => textsOf(rows, column).filter(looksLikeName).length;
  if (names(shown!) < names(full) * MOST) columns.name.splice(0, 2, full, shown!);
}

function lastingIdOf({ header, columns, idFirst }: RosterLayout): RosterLayout['key'] {
  const keyOf = (column: number): string => headingKey(header[column] ?? '');
  const as = (column: number | undefined, trust: KeyScope['trust']): RosterLayout['key'] =>
    column === undefined ? undefined : { column, scope: { name: keyOf(column), trust } };
  const [first] = columns.id;
  if (idFirst)
    return keyOf(first!) === '' ? undefined : as(first, keyOf(first!) === 'id' ? 'weak' : 'strong');
  return (
    as(
      columns.id.find((column) => LASTING.test(keyOf(column))),
      'strong',
    ) ??
    as(
      columns.id.find((column) => keyOf(column) === 'id'),
      'weak',
    )
  );
}

/**
 * Completes a layout from the values below its header.
 * @throws {SoPaLError} `unknown-columns`.
 */
export async function inspectColumns(
  scan: Scan,
  layout: RosterLayout,
  head: string[][],
  { kind, columns: named = {} }: PeopleFileOptions,
  findings: Findings,
): Promise<void> {
  const { header, columns } = layout;
  const rows = head.slice(layout.after).filter((cells) => !isBlank(cells));
  const isUnknown = !namesSomeone(columns);
  if (named.email === undefined) findAddresses(layout, rows, findings);
  preferRealNames(layout, rows);
  // Job titles and towns look much like names, so any column will do only if no heading is known.
  if (isUnknown) findNames(layout, rows, freeColumns(layout, rows), findings);
  else if (columns.email.length > 0 && rows.every((cells) => nameIn(cells, columns) === '')) {
    findNames(layout, rows, columns.id, findings);
  }
  if (layout.kind === 'org-chart' || (!kind && named.team === undefined)) {
    await findReferences(scan, layout, rows, named.manager !== undefined, findings);
  }
  if (named.status === undefined) await findStatuses(scan, layout, rows, findings);
  layout.key = lastingIdOf(layout);
  const role = namesSomeone(columns) ? TIE_ROLE[layout.kind] : 'email';
  if (!role || columns[role].length > 0) return;
  const problem = `has no known ${role} column; name it with --${role}-column`;
  throw new SoPaLError(
    'unknown-columns',
    `row ${layout.after}, ${quote(header.join(', '))}, ${problem}`,
  );
}
