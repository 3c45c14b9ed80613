import { SoPaLError } from '../protocol/errors.js';
import { type Contact, ContactList } from './contacts/list.js';
import { findContactHeader, readContactTable } from './contacts/table.js';
import { readVCards } from './contacts/vcard.js';
import { Findings, type Skipped } from './findings.js';
import { type Content, openInput, reading } from './input.js';
import { firstLines, readTable, type TableOptions } from './open-table.js';

export type { Contact };

const MAX_CONTACT_FILE_BYTES = 100 * 2 ** 20;
const START_LENGTH = 1024;

export interface ContactFile {
  /** `table` is any other CSV or workbook, such as Google's or Outlook's. */
  format: 'vcard' | 'linkedin' | 'table';
  /** One for each card or row, in order, whether or not it has an identifier. */
  contacts: Contact[];
  /** Rows that name nobody. */
  skipped: Skipped[];
  /** What was guessed or left out, a line each, for the member to see. */
  notes: string[];
}

/**
 * Reads a member's address book, from its bytes or its path. The content tells the format;
 * `fileName` is for messages.
 * @throws {SoPaLError} `too-large` past 100 MiB or 50,000 contacts; `unknown-format`,
 *   `empty-file`, `damaged-file`, `bad-row`, `bad-option` or `unreadable-file`.
 */
export function readContacts(
  content: Content,
  fileName: string,
  options: TableOptions = {},
): Promise<ContactFile> {
  return reading(fileName, async () => {
    const input = await openInput(content, MAX_CONTACT_FILE_BYTES);
    const findings = new Findings();
    const list = new ContactList();
    const start = await firstLines(input, options, START_LENGTH);
    if (/^\s*\{\s*"(?:friends|friends_v2)"/.test(start)) {
      const reason =
        "it is Facebook's list of friends, whose bare names cannot be matched to people";
      throw new SoPaLError('unknown-format', reason);
    }
    let format: ContactFile['format'] = 'vcard';
    if (/^\s*BEGIN:VCARD\s*$/im.test(start)) {
      await readVCards(input, list, findings, options.encoding);
    } else {
      const isLinkedIn = await readTable(input, options, findings, {
        recognises: (table) => findContactHeader(table) >= 0,
        read: (table) => readContactTable(table, list, findings),
      });
      format = isLinkedIn ? 'linkedin' : 'table';
    }
    return { format, contacts: list.contacts, skipped: findings.skipped, notes: findings.notes };
  });
}
