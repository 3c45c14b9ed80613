import { badgeCodeFrom, readBadgeCode } from '../../protocol/badge-code.js';
import { fromBase64Url } from '../../protocol/bytes.js';
import { derive } from '../../protocol/primitives.js';
import type { Db, Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { type PersonRow, requirePerson } from '../group/people.js';
import { hashToken, newToken } from '../group/tokens.js';
import { badgeKey } from './badge-key.js';

const PEOPLE_PER_QUERY = 1000;

export interface Badge {
  /** The person's number. */
  person: number;
  id: string;
  name: string;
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
  if (added.length > 0) await db.insertInto('badges').values(added).execute();
  return people.map(({ no, id, name }) => ({
    person: no,
    id,
    name: name ?? id,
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
  return people;
}

/**
 * A badge for each ID, in order. Asking again gives the same codes.
 * @throws {SoPaLError} `unknown-person`, making none.
 */
export function badgesFor(store: Store, ids: string[]): Promise<Badge[]> {
  return issue(store, ({ db }) => requirePeople(db, ids));
}

/** Everyone's badges by name, or a page of them. Those known from address books alone get none. */
export function allBadges(
  store: Store,
  page?: { offset: number; limit: number },
): Promise<Badge[]> {
  return issue(store, ({ db }) =>
    db
      .selectFrom('people')
      .selectAll()
      .where('no', 'not in', db.selectFrom('stand_ins').select('person'))
      .orderBy(({ fn }) => fn('lower', [fn.coalesce('name', 'id')]))
      .orderBy('no')
      .$if(page !== undefined, (query) => query.limit(page!.limit).offset(page!.offset))
      .execute(),
  );
}

/** As `badgesFor`, with new codes. The old ones stop working at once. */
export function replaceBadges(store: Store, ids: string[]): Promise<Badge[]> {
  return issue(store, async ({ db }) => {
    const people = await requirePeople(db, ids);
    for (const { no } of people) await db.deleteFrom('badges').where('person', '=', no).execute();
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
