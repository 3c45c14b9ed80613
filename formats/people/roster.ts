// The rows of a table that has one for each person: who each is, and who is left out.
import { quote } from '../findings.js';
import { cellText, firstText, headingKey, nameIn, repeatsHeader } from '../headings.js';
import { findEmails, parseEmail, personId } from '../identifiers.js';
import { checkDecoded, eachRow, type Table } from '../table.js';
import type { RosterLayout } from './layout.js';
import type { People } from './people.js';
import { spaceSplitter } from './spacing.js';

const NOT_COMING =
  /^(?:notattending|notgoing|cancell?ed|refunded|expired|deleted|transferred|declined|rejected|waitlist(?:ed)?|storniert|abgelaufen|abgesagt|annulee?|expiree?|cancelado|geannuleerd)$/;
const GONE = /^(?:inactive|terminated|suspended|archived|disabled|inaktiv|ausgetreten|inactif)$/;
const NO = /^(?:false|no|0|falsch|nein|faux|non|falso|onwaar)$/;
const TOTAL = /^(?:(?:grand |sub)?total|sum|summe|gesamt|totaal|totale|count)\b[\s:]*[\d\s.,]*$/i;
const ACCOUNT_DISABLED = 2;

/** Why a row's status, under a heading with this key, leaves its person out. */
function exclusion(heading: string, text: string): string | undefined {
  const status = headingKey(text);
  switch (heading) {
    case 'approvalstatus':
      return status === 'approved' ? undefined : 'not approved';
    case 'usertype':
      return status === 'guest' ? 'a guest account' : undefined;
    case 'objectclass':
      return /user|person|contact/.test(status) && !/computer/.test(status)
        ? undefined
        : 'not a person';
    case 'useraccountcontrol':
      return Number(text) & ACCOUNT_DISABLED ? 'a disabled account' : undefined;
    case 'accountenabled':
    case 'enabled':
    case 'active':
      return NO.test(status) ? 'a disabled account' : undefined;
    case 'rsvp':
      return NO.test(status) || NOT_COMING.test(status) ? 'not attending' : undefined;
    case 'pretixstatus':
      return /^[cer]$/.test(status) || NOT_COMING.test(status) ? 'not attending' : undefined;
    default:
      if (GONE.test(status)) return 'a disabled account';
      return NOT_COMING.test(status) ? 'not attending' : undefined;
  }
}

export interface RosterVisitor {
  /** Returns whether the row gave something besides its person. */
  person(person: number, cells: string[], row: number): boolean;
  leftOut?(cells: string[]): void;
}

/** Adds the person of each row, and tells `visitor`. */
export async function readRoster(
  table: Table,
  { kind, after, header, columns, idFirst, plain }: RosterLayout,
  people: People,
  visitor: RosterVisitor,
): Promise<void> {
  const { findings } = people;
  const keys = header.map(headingKey);
  const isHeader = repeatsHeader(header);
  const split = plain ? spaceSplitter(table) : undefined;
  // In pretix's export, "Email" beside "Attendee email" is the buyer's, and a status is one letter.
  const hasOwn =
    columns.ticket.includes(columns.email[0] ?? -1) ||
    /teilnehmer/.test(keys[columns.email[0] ?? -1] ?? '');
  const own = hasOwn ? columns.email.slice(0, 1) : columns.email;
  const buyers = [...columns.email.slice(own.length), ...columns.buyerEmail];
  const statusKey = (column: number): string =>
    keys[column] === 'status' && keys.includes('ordercode') ? 'pretixstatus' : keys[column]!;
  const waiting: { cells: string[]; row: number; email: string }[] = [];

  const whyLeftOut = (cells: string[]): string | undefined => {
    for (const column of columns.status) {
      const text = cellText(cells, column);
      const reason = text && exclusion(statusKey(column), text);
      if (reason) return reason;
    }
    const isGuest = own.some((column) => /#EXT#@/i.test(cells[column] ?? ''));
    return isGuest ? 'a guest account' : undefined;
  };

  const emailsIn = (cells: string[], among: number[], row: number): string[] => {
    for (const column of among) {
      const text = cellText(cells, column);
      if (text === '') continue;
      const one = parseEmail(text);
      const found = one ? [one] : findEmails(text);
      if (found.length > 0) return found;
      findings.note(`row ${row}: ${quote(text)} is not an e-mail address`, 'bad addresses');
    }
    return [];
  };

  const take = (cells: string[], row: number, email: string | undefined, name: string): void => {
    const given = personId(firstText(cells, idFirst ? columns.id.slice(0, 1) : columns.id));
    const id = (idFirst ? given || email : email || given) || name;
    if (id === '' || (!email && TOTAL.test(id))) {
      findings.skip('names nobody', row);
      return;
    }
    if (!email && own.length > 0 && !id.includes('@') && !idFirst) {
      const note = `row ${row} has no e-mail address, so its ID is ${quote(id)}`;
      findings.note(note, 'rows without an address');
    }
    checkDecoded(name, row, findings);
    const known = people.ids.length;
    const person = people.add(id, row);
    const earlier = person < known ? people.names.at(person) : null;
    const isAnother = earlier && name && earlier.toLowerCase() !== name.toLowerCase();
    people.name(person, name);
    if (email && email !== id) people.emails.fill(person, email);
    const gave = visitor.person(person, cells, row);
    if (person >= known) return;
    if (!gave)
      findings.skip(
        isAnother ? 'another name with the ID of an earlier row' : 'a repeated person',
        row,
      );
    else if (isAnother) {
      const note = `row ${row} calls ${quote(id)} ${quote(name)}; kept as one person, ${quote(earlier)}`;
      findings.note(note, 'IDs with two names');
    }
  };

  await eachRow(table.rows(plain), after, (line, row) => {
    const cells = split?.(line) ?? line;
    if (isHeader(cells)) return;
    if (/^\s*#(?:\s|$)/.test(cells[0]!) && !cells.some((cell) => cell.includes('@'))) return;
    const reason = whyLeftOut(cells);
    if (reason) {
      findings.skip(reason, row);
      visitor.leftOut?.(cells);
      return;
    }
    const emails = emailsIn(cells, own, row);
    const [buyer] = emails.length === 0 ? emailsIn(cells, buyers, row) : [];
    const name = nameIn(cells, columns);
    const listed = kind === 'team-list' && name === '' ? membersIn(cells, emails) : [];
    if (buyer) waiting.push({ cells, row, email: buyer });
    else if (listed.length > 1) for (const email of listed) take(cells, row, email, '');
    else take(cells, row, emails[0], name);
  });
  // A ticket without an address of its own gets the buyer's, unless an attendee has that.
  for (const { cells, row, email } of waiting) take(cells, row, email, nameIn(cells, columns));

  /** A team's row may list all its members in one cell. */
  function membersIn(cells: string[], emails: string[]): string[] {
    return emails.length > 0 ? emails : findEmails(firstText(cells, columns.id));
  }
}
