import { badRow, type Findings, quote } from '../findings.js';
import { PairList, type SortedPairs } from '../pairs.js';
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

/** What a file says of one person. */
export interface Identity {
  id: string;
  name: string | null;
  email: string | null;
  /** The ID that stays theirs when their address changes, such as a staff number. */
  key: string | null;
  company: string | null;
}

/** The series that lasting IDs are from. A `weak` one may do no more than number the rows. */
export interface KeyScope {
  name: string;
  trust: 'certain' | 'strong' | 'weak';
}

/** The people of one file, numbered from 0 as they first appear, and the ties between them. */
export class People {
  readonly ids = new TextSet();
  readonly names = new TextColumn();
  /** Addresses that the file gives besides the ID. */
  readonly emails = new TextColumn();
  readonly keys = new TextColumn();
  keyScope: KeyScope | undefined;
  readonly companies = new TextColumn();
  /** Other identifiers, such as `email:ada@example.com`. */
  readonly aliases = new Map<number, string[]>();
  /** Those who are named as a manager, but have no row. */
  readonly mentioned = new Set<number>();
  /** Those who are marked as having left. They have no number and no ties. */
  readonly gone: Identity[] = [];
  /** Whether the file says who is active. */
  hasStatus = false;
  /** The names on papers or talks, whose ties wait until it is known who they are. */
  bylines: Map<string, number[]> | undefined;
  readonly ties = new PairList();
  /** Whether each tie is a row of the file, to be accounted for if it gives nothing. */
  tiesAreRows = false;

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
    this.names.fill(person, shortened(name));
  }

  company(person: number, name: string): void {
    this.companies.fill(person, shortened(name));
  }

  /** A lasting ID that two people of one file have is neither's. */
  dropRepeatedKeys(): void {
    const seen = new TextSet();
    const holders: number[] = [];
    for (let person = 0; this.keyScope && person < this.ids.length; person++) {
      const key = this.keys.at(person);
      if (key === null) continue;
      const first = holders[seen.push(key)];
      if (first === undefined) holders.push(person);
      else for (const one of [first, person]) this.keys.clear(one);
    }
  }

  /** Past the last person come those who are `gone`. */
  identity(person: number): Identity {
    if (person >= this.ids.length) return this.gone[person - this.ids.length]!;
    return {
      id: this.ids.at(person),
      name: this.names.at(person),
      email: this.emails.at(person),
      key: this.keys.at(person),
      company: this.companies.at(person),
    };
  }

  /**
   * The distinct ties, between people numbered below `bound`. It can be asked for once.
   * @param numbers A new number for each person, or -1 for one who was erased on request.
   */
  async distinctTies(bound = this.ids.length, numbers?: Int32Array): Promise<SortedPairs> {
    const { ties, findings, tiesAreRows } = this;
    const written = ties.length;
    if (numbers?.some((number, person) => number !== person)) await ties.renumber(numbers);
    const erased = numbers?.reduce((sum, number) => sum + Number(number < 0), 0) ?? 0;
    const listed = erased > 0 ? ties.length : written;
    findings.skipMany(
      'names someone who was erased on request',
      tiesAreRows ? written - listed : erased,
    );
    const sorted = await ties.sort(bound);
    if (tiesAreRows) findings.skipMany('a repeated tie', listed - sorted.others.length);
    return sorted;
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

export function shortened(name: string): string {
  return name.length > MAX_NAME_LENGTH ? [...name].slice(0, MAX_NAME_LENGTH).join('') : name;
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
