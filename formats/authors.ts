// Who the names on papers and talks are. The answer depends on the names alone, and not on the
// order in which they come.
import { type Findings, quote } from './findings.js';
import { inSpokenOrder, nameWords } from './names.js';
import { MAX_TEAM, type People } from './people/people.js';

/** Someone on the roster, by number; or someone who is not, by the fullest spelling of their name. */
export type Author = number | string;

interface Name {
  text: string;
  given: string[];
  /** The surname and first initial, which two names must share to be one person's. */
  bucket: string;
  /** The same for any order of the words. Empty with initials, as "Li W." is no "Wei L." */
  unordered: string;
}

function parse(text: string): Name {
  const words = nameWords(text);
  const given = words.slice(0, -1);
  // Müller is also Mueller.
  const family = (words.at(-1) ?? text).replace(/(?<=[aou])e(?=.)/g, '');
  const unordered = words.every((word) => word.length > 1) ? words.toSorted().join(' ') : '';
  return { text, given, bucket: `${family} ${given[0]?.[0] ?? ''}`, unordered };
}

const alike = (one: string, other: string): boolean =>
  one === other || (Math.min(one.length, other.length) === 1 && one[0] === other[0]);
const isSame = (one: Name, other: Name): boolean => one.given.join('') === other.given.join('');
const fullness = ({ given }: Name): number =>
  (given[0]?.length === 1 ? 0 : 1000) + given.join('').length;

/** Whether two names of one bucket may be one person's: either may shorten or omit a middle name. */
function fits(one: Name, other: Name): boolean {
  if (isSame(one, other)) return true;
  const [few, many] = [one.given, other.given].sort((a, b) => a.length - b.length) as [
    string[],
    string[],
  ];
  let matched = 1;
  for (const word of many.slice(1))
    if (matched < few.length && alike(few[matched]!, word)) matched++;
  return alike(few[0]!, many[0]!) && matched === few.length;
}

function append<T>(groups: Map<string, T[]>, key: string, item: T): void {
  if (!groups.get(key)?.push(item)) groups.set(key, [item]);
}

export class AuthorMatcher {
  readonly #spellings = new Map<string, Name[]>();
  readonly #orders = new Set<string>();
  /** Those on the roster who may be an author, by bucket and by their words in any order. */
  readonly #roster = new Map<string, (Name & { person: number })[]>();

  constructor(spellings: Iterable<string>) {
    const names = [...new Set(spellings)].sort().map(parse);
    for (const name of names.sort((one, other) => fullness(other) - fullness(one))) {
      append(this.#spellings, name.bucket, name);
      if (name.unordered) this.#orders.add(name.unordered);
    }
  }

  /** Tells of someone on the roster. */
  offer(person: number, text: string): void {
    const name = { ...parse(text), person };
    if (this.#spellings.has(name.bucket)) append(this.#roster, name.bucket, name);
    if (this.#orders.has(name.unordered)) append(this.#roster, `=${name.unordered}`, name);
  }

  #onRoster(name: Name): (Name & { person: number })[] {
    const all = this.#roster.get(name.bucket)?.filter((one) => fits(name, one)) ?? [];
    const exact = fullness(name) < 1000 ? [] : all.filter((one) => isSame(name, one));
    if (exact.length > 0) return exact;
    return all.length > 0 ? all : (this.#roster.get(`=${name.unordered}`) ?? []);
  }

  /** The author of each spelling. One that fits two people has none, and is noted. */
  resolve(findings: Findings): Map<string, Author> {
    const authors = new Map<string, Author>();
    const note = (name: Name, fitting: Name[], outcome = 'so it ties neither'): void => {
      const [one, other] = fitting.map(({ text }) => quote(inSpokenOrder(text)));
      const text = `the name ${quote(inSpokenOrder(name.text))} fits both ${one} and ${other}, ${outcome}`;
      findings.note(text, 'names that fit two people');
    };
    for (const names of this.#spellings.values()) {
      const found = new Map(names.map((name) => [name, this.#onRoster(name)]));
      // An attendee "J. Smith" is neither of the authors Jane Smith and John Smith.
      const isContested = (name: Name, listed: Name & { person: number }): boolean => {
        if (fullness(name) <= fullness(listed) || name.bucket !== listed.bucket) return false;
        const rival = names.find((one) => found.get(one)![0] === listed && !fits(one, name));
        if (rival)
          note(
            listed,
            [name, rival].sort((a, b) => (a.text < b.text ? -1 : 1)),
          );
        return rival !== undefined;
      };
      const outsiders: Name[] = [];
      for (const name of names) {
        const listed = found
          .get(name)!
          .filter((one, _, all) => all.length > 1 || !isContested(name, one));
        const isSure = listed.length === 1 && fullness(name) >= 1000;
        const fitting = [...listed, ...(isSure ? [] : outsiders.filter((one) => fits(name, one)))];
        if (fitting.length > 1) note(name, fitting);
        else if (listed[0]) authors.set(name.text, listed[0].person);
        else authors.set(name.text, inSpokenOrder((fitting[0] ?? name).text));
        if (fitting.length === 0) outsiders.push(name);
      }
    }
    return authors;
  }
}

/** The authors of papers, or the speakers of talks: for each name or address, the numbers of its works. */
export class Bylines extends Map<string, number[]> {
  #works = 0;

  constructor(private readonly findings: Findings) {
    super();
  }

  addWork(names: string[], describe: () => string): void {
    const distinct = new Set(names);
    const isLarge = distinct.size > MAX_TEAM;
    if (isLarge) {
      const note = `${describe()}: ${distinct.size} people, over ${MAX_TEAM}, so no ties among them`;
      this.findings.note(note, `groups of over ${MAX_TEAM}`);
    }
    for (const name of distinct) {
      if (!this.has(name)) this.set(name, []);
      if (!isLarge) this.get(name)!.push(this.#works);
    }
    this.#works++;
  }
}

/** Calls `tie` for each two people who share a work. */
export function tieWorks(
  credits: Iterable<[person: number, works: number[]]>,
  tie: (one: number, other: number) => void,
): void {
  const teams: number[][] = [];
  for (const [person, works] of credits) {
    for (const work of works) {
      teams[work] ??= [];
      for (const other of teams[work]) if (other !== person) tie(person, other);
      teams[work].push(person);
    }
  }
}

/** Makes people and ties of a file's bylines, where there is no group to match them to. */
export function addAuthors(people: People): void {
  const { bylines, ids, findings } = people;
  if (!bylines) return;
  const matcher = new AuthorMatcher([...bylines.keys()].filter((name) => ids.indexOf(name) < 0));
  for (let person = 0; person < ids.length; person++)
    matcher.offer(person, people.names.at(person) ?? '');
  const authors = matcher.resolve(findings);
  const credits = [...bylines].flatMap(([name, works]): [number, number[]][] => {
    const author =
      ids.indexOf(name) >= 0 && name.includes('@') ? ids.indexOf(name) : authors.get(name);
    if (author === undefined) return [];
    const person = typeof author === 'number' ? author : ids.push(author);
    if (typeof author === 'string') people.name(person, author);
    return [[person, works]];
  });
  tieWorks(credits, (one, other) => people.ties.add(one, other));
}
