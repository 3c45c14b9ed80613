import { badRow, type Findings, quote } from '../findings.js';
import { PairList } from '../pairs.js';
import { TextColumn, TextSet } from '../text-list.js';

const MAX_ID_LENGTH = 320;
const MAX_NAME_LENGTH = 200;
/** In a larger team, being a member says little about knowing the others. */
export const MAX_TEAM = 25;
/** How a spreadsheet shows, and then saves, a long number: its last digits are lost. */
const ROUNDED = /^\d[.,]\d+E\+\d\d$/;
/** A spreadsheet's error, or its mark for no value. Taken for a person, it would tie strangers. */
const NOBODY = /^(?:-|#?n\/a|#[a-z/0]{3,5}[!?])$/i;
const PERHAPS_NOBODY = ['NaN', 'nan', 'NA', 'null', 'NULL', 'None', 'undefined', 'inf'];
const FORMATTED_NUMBER = /^(?:\d+[.,]0+|\d{1,3}(?:[., ']\d{3})+|[０-９]+)$/;
const INSPECTED_IDS = 1000;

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
    const known = this.ids.length;
    const person = this.ids.push(id);
    const problem = person === known && problemWith(id);
    if (problem) throw badRow(row, problem);
    return person;
  }

  /** Notes IDs that are allowed, but more often come from a slip in the export. */
  noteOddIds(): void {
    for (const id of PERHAPS_NOBODY.filter((one) => this.ids.indexOf(one) >= 0)) {
      this.findings.note(
        `${quote(id)} was taken for a person's ID; if it means nobody, remove its rows`,
      );
    }
    const first = Array.from({ length: INSPECTED_IDS }, (_, person) => this.ids.at(person));
    const odd = first.find((id) => FORMATTED_NUMBER.test(id));
    if (odd === undefined) return;
    this.findings.note(
      `IDs such as ${quote(odd)} are kept as written, and differ from plain digits`,
    );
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

function problemWith(id: string): string | undefined {
  if (id.length > MAX_ID_LENGTH)
    return `has an ID of over ${MAX_ID_LENGTH} characters, ${quote(id)}`;
  if (NOBODY.test(id)) return `has ${quote(id)} where a person should be`;
  if (id.includes('\ufffd')) {
    return `has unreadable letters in the ID ${quote(id)}; save the file as UTF-8 or give --encoding`;
  }
  if (!ROUNDED.test(id)) return undefined;
  const advice = 'format the column as text and export it again';
  return `has the ID ${quote(id)}, which a spreadsheet has rounded; ${advice}`;
}
