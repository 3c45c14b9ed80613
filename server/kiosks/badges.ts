import { badgeCodeFrom, readBadgeCode } from '../../protocol/badge-code.js';
import { fromBase64Url } from '../../protocol/bytes.js';
import { derive } from '../../protocol/primitives.js';
import { numberList } from '../db/lists.js';
import type { Db, Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { type PersonRow, requirePerson } from '../group/people.js';
import { requireActive } from '../group/suspension.js';
import { hashToken, newToken } from '../group/tokens.js';
import { voidBadges } from '../group/withdrawn.js';
import { type Audience, badgeAudience } from './audience.js';
import { badgeKey } from './badge-key.js';
import { bySurname } from './surnames.js';

declare module '../db/schema.js' {
  interface Tables {
    /** Those whose badge has been shown in the console, and not printed. */
    unprinted: { person: number };
  }
}

const PEOPLE_PER_QUERY = 1000;

export interface Badge {
  /** The person's number. */
  person: number;
  id: string;
  name: string;
  company: string | null;
  /** To be printed in type, and as the whole content of a QR code. */
  code: string;
}

/** A code that was made under another key stays valid, but cannot be printed: a second is added. */
async function issueBatch(db: Db, key: Buffer, people: PersonRow[]): Promise<Badge[]> {
  const codeOf = (salt: string): string => badgeCodeFrom(derive(key, 'badge', fromBase64Url(salt)));
  const numbers = people.map(({ no }) => no);
  const rows = await db.selectFrom('badges').selectAll().where('person', 'in', numbers).execute();
  const codes = new Map<number, string>();
  for (const { hash, person, salt } of rows) {
    const code = codeOf(salt);
    if (hashToken(code) === hash) codes.set(person, code);
  }
  const added: Tables['badges'][] = [];
  for (const person of numbers) {
    if (codes.has(person)) continue;
    const salt = newToken();
    const code = codeOf(salt);
    codes.set(person, code);
    added.push({ hash: hashToken(code), person, salt });
  }
  if (added.length > 0) {
    await db.insertInto('badges').values(added).execute();
    await db
      .insertInto('unprinted')
      .values(added.map(({ person }) => ({ person })))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  return people.map(({ no, id, name, company }) => ({
    person: no,
    id,
    name: name ?? id,
    company,
    code: codes.get(no)!,
  }));
}

async function issue(
  store: Store,
  choose: (writer: Writer) => Promise<PersonRow[]>,
): Promise<Badge[]> {
  const key = await badgeKey(store.dataDir);
  return store.write(async (writer) => {
    const people = await choose(writer);
    const badges: Badge[] = [];
    for (let at = 0; at < people.length; at += PEOPLE_PER_QUERY) {
      badges.push(...(await issueBatch(writer.db, key, people.slice(at, at + PEOPLE_PER_QUERY))));
    }
    return badges;
  });
}

async function requirePeople(db: Db, ids: string[]): Promise<PersonRow[]> {
  const people: PersonRow[] = [];
  for (const id of ids) people.push(await requirePerson(db, id));
  for (const person of people) await requireActive(db, person);
  return people;
}

/**
 * A badge for each ID, in order. Asking again gives the same codes.
 * @throws {SoPaLError} `unknown-person` or `suspended`, making none.
 */
export function badgesFor(store: Store, ids: string[]): Promise<Badge[]> {
  return issue(store, ({ db }) => requirePeople(db, ids));
}

export interface BadgeQuery extends Audience {
  bySurname?: boolean;
  offset?: number;
  limit?: number;
}

function byName(people: PersonRow[]): PersonRow[] {
  return people
    .map((person) => ({ person, key: (person.name ?? person.id).toLowerCase() }))
    .sort((x, y) => Number(x.key > y.key) - Number(x.key < y.key))
    .map(({ person }) => person);
}

/** The badges of everyone who attends, or of some of them. @throws {SoPaLError} `not-found`. */
export async function allBadges(store: Store, query: BadgeQuery = {}): Promise<Badge[]> {
  const { offset = 0, limit = Infinity } = query;
  const everyone = (query.bySurname ? bySurname : byName)(await badgeAudience(store, query));
  const people = everyone.slice(offset, offset + limit);
  return issue(store, async ({ db, dialect }) => {
    const numbers = numberList(
      dialect,
      people.map(({ no }) => no),
    );
    const rows = await db.selectFrom('people').select('no').where('no', 'in', numbers).execute();
    const stillThere = new Set(rows.map(({ no }) => no));
    return people.filter(({ no }) => stillThere.has(no));
  });
}

export async function notePrinted({ db, dialect }: Writer, people: number[]): Promise<void> {
  await db.deleteFrom('unprinted').where('person', 'in', numberList(dialect, people)).execute();
}

/** As `badgesFor`, with new codes. The old ones stop working at once. */
export function replaceBadges(store: Store, ids: string[]): Promise<Badge[]> {
  return issue(store, async (writer) => {
    const people = await requirePeople(writer.db, ids);
    for (const { no } of people) await voidBadges(writer, no);
    return people;
  });
}

/** Whose code was typed, if anyone's. */
export async function badgeHolder(db: Db, typed: string): Promise<PersonRow | undefined> {
  const code = readBadgeCode(typed);
  if (code === null) return undefined;
  return db
    .selectFrom('badges')
    .innerJoin('people', 'people.no', 'badges.person')
    .selectAll('people')
    .where('hash', '=', hashToken(code))
    .executeTakeFirst();
}

export async function moveBadges({ db }: Writer, from: number, to: number): Promise<void> {
  await db.updateTable('badges').set({ person: to }).where('person', '=', from).execute();
}
