import { badRow, type Findings, quote } from '../findings.js';
import { PairList } from '../pairs.js';
import { TextColumn, TextSet } from '../text-list.js';

const MAX_ID_LENGTH = 320;
const MAX_NAME_LENGTH = 200;
/** In a larger team, being a member says little about knowing the others. */
const MAX_TEAM = 25;
/** How a spreadsheet shows, and then saves, a long number: its last digits are lost. */
const ROUNDED = /^\d[.,]\d+E\+\d\d$/;

/** The people of one file, numbered from 0 as they first appear, and the ties between them. */
export class People {
  readonly ids = new TextSet();
  readonly names = new TextColumn();
  /** Addresses that the file gives besides the ID. */
  readonly emails = new TextColumn();
  readonly ties = new PairList();

  constructor(readonly findings: Findings) {}

  /** The number of the person with this ID, who is added if new. */
  add(id: string, row: number): number {
    if (id.length > MAX_ID_LENGTH) {
      throw badRow(row, `has an ID of over ${MAX_ID_LENGTH} characters, ${quote(id)}`);
    }
    if (id.includes('\ufffd')) {
      const advice = 'save the file as UTF-8 or give --encoding';
      throw badRow(row, `has unreadable letters in the ID ${quote(id)}; ${advice}`);
    }
    if (id.length > 6 && ROUNDED.test(id)) {
      const advice = 'format the column as text and export it again';
      throw badRow(row, `has the ID ${quote(id)}, which a spreadsheet has rounded; ${advice}`);
    }
    return this.ids.push(id);
  }

  name(person: number, name: string): void {
    const short = name.length > MAX_NAME_LENGTH ? [...name].slice(0, MAX_NAME_LENGTH) : undefined;
    this.names.fill(person, short?.join('') ?? name);
  }

  /** What to call a person in a message. */
  label(person: number): string {
    return quote(this.ids.at(person));
  }

  /** Ties each of `members` to each other, or notes that `describe()` is too large for that. */
  tieTogether(members: number[], describe: () => string): void {
    if (members.length > MAX_TEAM) {
      const note = `${describe()}: ${members.length} people, over ${MAX_TEAM}, so no ties among them`;
      this.findings.note(note, `groups of over ${MAX_TEAM}`);
      return;
    }
    for (let one = 1; one < members.length; one++) {
      for (let other = 0; other < one; other++) this.ties.add(members[one]!, members[other]!);
    }
  }
}
