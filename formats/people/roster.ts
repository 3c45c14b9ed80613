// The rows of a table that has one for each person.
import { badRow, type Findings, quote } from '../findings.js';
import { cellText, firstText, nameIn } from '../headings.js';
import { findEmails, parseEmail, personId } from '../identifiers.js';
import { checkDecoded, overflow, type Table } from '../table.js';
import type { RosterLayout } from './layout.js';
import type { Identity, People } from './people.js';
import { eachEntry } from './scan.js';
import type { SharedValues } from './shared.js';
import { isGone, StatusCheck } from './status.js';

const TOTAL = /^(?:(?:grand |sub)?total|sum|summe|gesamt|totaal|totale)\b[\s:]*[\d\s.,]*$/i;

/** A table, with what has been learnt about it. */
export interface Roster {
  table: Table;
  layout: RosterLayout;
  shared: SharedValues;
}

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
  roster: Roster,
  people: People,
  visitor: RosterVisitor,
): Promise<void> {
  const { table, layout } = roster;
  const { kind, header, columns } = layout;
  const { findings } = people;
  const status = new StatusCheck(header, columns);
  people.hasStatus = status.columns.length > 0;
  people.keyScope = layout.key?.scope;
  // Beside an attendee's address, any other is that of whoever bought the ticket.
  const ownCount = columns.attendeeEmail.length || columns.email.length;
  const own = columns.email.slice(0, ownCount);
  const buyers = [...columns.email.slice(ownCount), ...columns.buyerEmail];
  const bought: Entry[] = [];

  await eachEntry(table, layout, (cells, row) => {
    const problem = overflow(table, header, cells);
    if (problem) throw badRow(row, problem);
    const reason = status.reasonFor(cells);
    if (reason) {
      findings.skip(reason, row);
      visitor.leftOut?.(cells);
      const [email] = emailsIn(cells, [...own, ...buyers], row);
      const leaver = isGone(reason) && identityOf({ cells, row, email }, roster);
      if (leaver) people.gone.push(leaver);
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
      addEntry({ cells, row, email }, roster, people, visitor);
    }
  });
  // These come last, so that a buyer who also attends keeps their own address.
  for (const entry of bought) addEntry(entry, roster, people, visitor);
  people.dropRepeatedKeys();
  status.noteUnknown(findings);
}

/** The addresses in the first of `columns` that has any. */
function emailsIn(cells: string[], columns: number[], row: number, findings?: Findings): string[] {
  for (const column of columns) {
    const text = cellText(cells, column);
    if (text === '') continue;
    const one = parseEmail(text);
    const found = one ? [one] : findEmails(text);
    if (found.length > 0) return found;
    findings?.note(`row ${row}: ${quote(text)} is not an e-mail address`, 'bad addresses');
  }
  return [];
}

function identityOf(entry: Entry, { layout, shared }: Roster): Identity | undefined {
  const { columns, idFirst } = layout;
  const { cells } = entry;
  const written = nameIn(cells, columns);
  const name = shared.hasName(written) ? '' : written;
  const email = entry.email && !shared.hasAddress(entry.email, name) ? entry.email : '';
  const idIn = (text: string): string => (shared.hasId(text) ? '' : personId(text));
  const given = idIn(firstText(cells, idFirst ? columns.id.slice(0, 1) : columns.id));
  const id = (idFirst ? given || email : email || given) || name;
  if (id === '' || TOTAL.test(id)) return undefined;
  return {
    id,
    name: name || null,
    email: email || null,
    // A spreadsheet may have taken a staff number's zeros since the last export.
    key: idIn(cellText(cells, layout.key?.column)).replace(/^0+(?=\d+$)/, '') || null,
    company: firstText(cells, columns.company) || null,
  };
}

function addEntry(entry: Entry, roster: Roster, people: People, visitor: RosterVisitor): void {
  const { cells, row } = entry;
  const { kind, columns, idFirst } = roster.layout;
  const { findings } = people;
  const identity = identityOf(entry, roster);
  if (!identity) {
    findings.skip('names nobody', row);
    return;
  }
  const { id, email } = identity;
  const name = identity.name ?? '';
  if (columns.email.length > 0 && !idFirst && !entry.email && !id.includes('@')) {
    const note = `row ${row} has no e-mail address, so its ID is ${quote(id)}`;
    findings.note(note, 'rows without an address');
  }
  checkDecoded(name, row, findings);

  const known = people.ids.length;
  const person = people.add(id, row);
  const earlier = person < known ? people.names.at(person) : null;
  people.name(person, name);
  people.company(person, identity.company ?? '');
  people.keys.fill(person, identity.key?.slice(0, 320) ?? null);
  if (email !== id) people.emails.fill(person, email);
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
