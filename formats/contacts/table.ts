// Address books as tables: LinkedIn's Connections.csv, Google's and Outlook's CSV, and the like.
import { SoPaLError } from '../../protocol/errors.js';
import { type Findings, quote } from '../findings.js';
import {
  bestHeader,
  cellText,
  findColumns,
  headingKey,
  nameIn,
  repeatsHeader,
} from '../headings.js';
import { findEmails, parseEmail, parseLinkedIn } from '../identifiers.js';
import { checkDecoded, eachRow, isBlank, overflow, type Table } from '../table.js';
import type { ContactList } from './list.js';

const ABOUT_MAIL =
  /email|^mail\d?$|messagerie|courriel|correo|epost|postaelettronica|почт|メール|邮件/;
const NOT_AN_ADDRESS = /typ|tipo|label|manager|supervisor|assistant|format|status|тип|種類|类型/;
const DISPLAY_NAME = /name|^nom|naam|namn|navn|имя|表示|显示/;
const WEB_SITE = /^(?:website\d*value|web(?:page|site|seite)\d?|personalwebpage)$/;

/** A column of addresses, and the one in which Outlook shows each as `Ada (ada@example.com)`. */
interface MailColumn {
  address: number;
  display?: number;
}

function mailColumns(header: string[]): MailColumn[] {
  const known = findColumns(header).email;
  const columns = header
    .map((heading, column) => ({ column, key: heading.includes('@') ? '' : headingKey(heading) }))
    .filter(
      ({ key, column }) => known.includes(column) || (key.length < 50 && ABOUT_MAIL.test(key)),
    )
    .filter(({ key }) => !NOT_AN_ADDRESS.test(key))
    .map(({ key, column }) => ({
      column,
      number: /\d+/.exec(key)?.[0] ?? '1',
      isDisplay: !known.includes(column) && DISPLAY_NAME.test(key),
    }));
  return columns
    .filter(({ isDisplay }) => !isDisplay)
    .map(({ column, number }) => ({
      address: column,
      display: columns.find((other) => other.isDisplay && other.number === number)?.column,
    }));
}

/** Under a heading that is not known, or under none, a column of addresses shows what it is. */
function addressColumns(rows: string[][]): MailColumn[] {
  const width = Math.max(0, ...rows.map((cells) => cells.length));
  return Array.from({ length: width }, (_, address) => ({ address })).filter(({ address }) => {
    const texts = rows.map((cells) => cellText(cells, address)).filter(Boolean);
    return texts.length > 0 && texts.filter(parseEmail).length * 2 >= texts.length;
  });
}

/** The row of the header, from 0, or -1. */
export function findContactHeader(table: Table): number {
  return bestHeader(table.head(false), (cells) => {
    const { name, firstName, lastName, email, linkedIn } = findColumns(cells);
    const known = [name, firstName, lastName, email, linkedIn].flat().length;
    return known > 0 && !cells.some((cell) => cell.includes('@'))
      ? known + mailColumns(cells).length
      : 0;
  });
}

/** Adds a contact to `list` for each row. Returns whether the table is LinkedIn's. */
export async function readContactTable(
  table: Table,
  list: ContactList,
  findings: Findings,
): Promise<boolean> {
  const head = table.head(false);
  const headerAt = findContactHeader(table);
  const header = head[headerAt] ?? [];
  const columns = findColumns(header);
  const headed = mailColumns(header);
  const mail = headed.length > 0 ? headed : addressColumns(head.slice(headerAt + 1));
  if (headerAt < 0 && mail.length === 0) {
    if (head.every(isBlank)) throw new SoPaLError('empty-file', 'it is empty');
    const expected = 'a vCard file, or a table with a column such as "Name" or "E-mail Address"';
    throw new SoPaLError('unknown-format', `it is not an address book; expected ${expected}`);
  }
  if (headerAt < 0) findings.note('no header was recognised, so only addresses were read');
  const sites = header.flatMap((heading, column) =>
    WEB_SITE.test(headingKey(heading)) ? column : [],
  );
  const isLinkedIn =
    columns.linkedIn.length > 0 || header.some((heading) => headingKey(heading) === 'connectedon');
  const isHeader = repeatsHeader(header);

  await eachRow(table.rows(false), headerAt + 1, (cells, row) => {
    if (isHeader(cells)) return;
    const problem = overflow(table, header, cells);
    if (problem) findings.note(`row ${row} ${problem}`, 'rows with too many cells');
    const name = nameIn(cells, columns);
    const emails = mail.flatMap(({ address, display }) => {
      const text = cellText(cells, address);
      if (text === '') return [];
      // Exchange gives a colleague an X.500 path for an address.
      const direct = text.startsWith('/') ? [] : findEmails(text);
      const found = direct.length > 0 ? direct : findEmails(cellText(cells, display));
      if (found.length === 0 && headerAt >= 0) {
        findings.note(`row ${row}: ${quote(text)} is not an e-mail address`, 'bad addresses');
      }
      return found;
    });
    checkDecoded(name, row, findings);
    const slugs = [...columns.linkedIn, ...sites]
      .flatMap((column) => cellText(cells, column).split(':::'))
      .flatMap((url) => parseLinkedIn(url) ?? []);
    const isNobody = name === '' && emails.length + slugs.length === 0;
    if (isNobody && (isLinkedIn || headerAt < 0)) findings.skip('no name and no address', row);
    else list.add(name, emails, slugs);
  });
  return isLinkedIn;
}
