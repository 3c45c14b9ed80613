// The rows of a table that has one for each person.
import { badRow, type Findings, quote } from '../findings.js';
import { cellText, firstText, nameIn, repeatsHeader } from '../headings.js';
import { findEmails, parseEmail, personId } from '../identifiers.js';
import { checkDecoded, eachRow, overflow, type Table } from '../table.js';
import type { RosterLayout } from './layout.js';
import type { People } from './people.js';
import { spaceSplitter } from './spacing.js';
import { statusCheck } from './status.js';

const TOTAL = /^(?:(?:grand |sub)?total|sum|summe|gesamt|totaal|totale)\b[\s:]*[\d\s.,]*$/i;

export interface RosterVisitor {
  /** Returns whether the row gave something besides its person. */
  person(person: number, cells: string[], row: number): boolean;
  leftOut?(cells: string[]): void;
}

interface Entry {
  cells: string[];
  row: number;
  email: string | undefined;
}

/** Adds the person of each row, and tells `visitor`. */
export async function readRoster(
  table: Table,
  layout: RosterLayout,
  people: People,
  visitor: RosterVisitor,
): Promise<void> {
  const { kind, header, columns, plain } = layout;
  const { findings } = people;
  const isHeader = repeatsHeader(header);
  const whyLeftOut = statusCheck(header, columns);
  const split = plain ? spaceSplitter(table) : undefined;
  // Beside an attendee's address, any other is that of whoever bought the ticket.
  const ownCount = columns.attendeeEmail.length || columns.email.length;
  const own = columns.email.slice(0, ownCount);
  const buyers = [...columns.email.slice(ownCount), ...columns.buyerEmail];
  const bought: Entry[] = [];

  await eachRow(table.rows(plain), layout.after, (line, row) => {
    const cells = split?.(line) ?? line;
    const isComment = /^\s*#(?:\s|$)/.test(cells[0]!) && !cells.some((cell) => cell.includes('@'));
    if (isComment || isHeader(cells)) return;
    const problem = overflow(table, header, cells);
    if (problem) throw badRow(row, problem);
    const reason = whyLeftOut(cells);
    if (reason) {
      findings.skip(reason, row);
      visitor.leftOut?.(cells);
      return;
    }
    const emails = emailsIn(cells, own, row, findings);
    const [buyer] = emails.length === 0 ? emailsIn(cells, buyers, row, findings) : [];
    if (buyer) {
      bought.push({ cells, row, email: buyer });
      return;
    }
    // A team's row may list all its members in one cell.
    const isList = kind === 'team-list' && nameIn(cells, columns) === '';
    const members =
      emails.length > 0 || !isList ? emails : findEmails(firstText(cells, columns.id));
    for (const email of isList && members.length > 1 ? members : [emails[0]]) {
      addEntry({ cells, row, email }, layout, people, visitor);
    }
  });
  // These come last, so that a buyer who also attends keeps their own address.
  for (const entry of bought) addEntry(entry, layout, people, visitor);
}

/** The addresses in the first of `columns` that has any. */
function emailsIn(cells: string[], columns: number[], row: number, findings: Findings): string[] {
  for (const column of columns) {
    const text = cellText(cells, column);
    if (text === '') continue;
    const one = parseEmail(text);
    const found = one ? [one] : findEmails(text);
    if (found.length > 0) return found;
    findings.note(`row ${row}: ${quote(text)} is not an e-mail address`, 'bad addresses');
  }
  return [];
}

function addEntry(
  { cells, row, email }: Entry,
  { kind, columns, idFirst }: RosterLayout,
  people: People,
  visitor: RosterVisitor,
): void {
  const { findings } = people;
  const name = nameIn(cells, columns);
  const given = personId(firstText(cells, idFirst ? columns.id.slice(0, 1) : columns.id));
  const id = (idFirst ? given || email : email || given) || name;
  if (id === '' || TOTAL.test(id)) {
    findings.skip('names nobody', row);
    return;
  }
  if (columns.email.length > 0 && !idFirst && !id.includes('@')) {
    const note = `row ${row} has no e-mail address, so its ID is ${quote(id)}`;
    findings.note(note, 'rows without an address');
  }
  checkDecoded(name, row, findings);

  const known = people.ids.length;
  const person = people.add(id, row);
  const earlier = person < known ? people.names.at(person) : null;
  people.name(person, name);
  if (email && email !== id) people.emails.fill(person, email);
  const gave = visitor.person(person, cells, row);
  if (person === known) return;

  const isAnother = earlier && name && earlier.toLowerCase() !== name.toLowerCase();
  if (!gave) {
    findings.skip(
      isAnother ? 'another name with the ID of an earlier row' : 'a repeated person',
      row,
    );
  } else if (isAnother || (kind === 'org-chart' && id === name)) {
    const note = `row ${row}: ${quote(name)} has the ID of an earlier row, ${quote(id)}, and was taken for the same person`;
    findings.note(note, 'rows that may be someone else');
  }
}
