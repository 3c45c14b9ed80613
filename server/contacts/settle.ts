// Turns members' address books into ties. A listing counts if the other lists the member too, or
// if self-reported ties are on and the other is not a member.
import { type RawBuilder, sql } from 'kysely';
import { readMeta, writeMeta } from '../db/meta.js';
import { AUTHOR_PREFIX } from '../db/migrations/006-imports.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { erasePerson } from '../group/erasure.js';
import { reserveNumbers } from '../group/people.js';
import { readSettings } from '../group/settings.js';
import { addTie, sourceNumber, type Tie, tieOf, withdrawTie } from '../group/ties.js';
import { batches } from './batches.js';

/** In `meta`: the setting under which every listing was last settled, or null if that is due. */
const SETTLED_UNDER = 'contactsSettledUnder';
/** Past this many changed people, it is quicker to go through every listing once. */
const MAX_SCOPE = 5000;

/** The people whose ties are looked at, or undefined for everyone. */
type Scope = number[] | undefined;

// "cross join" keeps SQLite to the order written, so each query starts from the people in scope.
const LISTED_BACK = sql`exists (
  select 1 from identifiers as own cross join contact_listings as back
  where own.person = listing.person and back.person = listed.person and back.hash = own.hash)`;
const NOT_A_MEMBER = sql`exists (
  select 1 from people where people.no = listed.person and joined_at is null)`;
/** Someone whom nobody else knows lies on a path only if two members list them. */
const NEEDS_STAND_IN = sql`
  not exists (select 1 from identifiers where identifiers.hash = listing.hash)
  and exists (
    select 1 from contact_listings as other
    where other.hash = listing.hash and other.person <> listing.person)`;

export function standInId(hash: string): string {
  return `contact:${hash}`;
}

/** The rows of `query` whose `column` is in `scope`. The query ends in a "where" clause. */
async function within<Row>(
  db: Db,
  query: RawBuilder<unknown>,
  column: string,
  scope: Scope,
): Promise<Row[]> {
  if (!scope) return (await sql<Row>`${query}`.execute(db)).rows;
  const found: Row[][] = [];
  for (const some of batches(scope)) {
    const part = sql<Row>`${query} and ${sql.ref(column)} in (${sql.join(some)})`;
    found.push((await part.execute(db)).rows);
  }
  return found.flat();
}

async function wantedTies(db: Db, selfReported: boolean, scope: Scope): Promise<Tie[]> {
  const rules = {
    identifiers: selfReported ? sql`(${NOT_A_MEMBER} or ${LISTED_BACK})` : LISTED_BACK,
    stand_ins: sql`true`,
  };
  const found: Tie[][] = [];
  for (const [table, rule] of Object.entries(rules)) {
    const tables = {
      listing: sql`contact_listings as listing`,
      listed: sql`${sql.table(table)} as listed`,
    };
    for (const first of scope ? (['listing', 'listed'] as const) : (['listed'] as const)) {
      const query = sql`
        select listing.person as a, listed.person as b
        from ${tables[first]} cross join ${tables[first === 'listed' ? 'listing' : 'listed']}
        where listed.hash = listing.hash and listed.person <> listing.person and ${rule}`;
      found.push(await within<Tie>(db, query, `${first}.person`, scope));
    }
  }
  return found.flat().map(({ a, b }) => tieOf(a, b));
}

async function presentTies(db: Db, source: number, scope: Scope): Promise<Tie[]> {
  const query = sql`select a, b from ties where source = ${source}`;
  const ties = await within<Tie>(db, query, 'a', scope);
  return scope ? ties.concat(await within<Tie>(db, query, 'b', scope)) : ties;
}

/** Returns the people added. */
async function addStandIns(writer: Writer, scope: Scope): Promise<number[]> {
  const { db } = writer;
  const query = sql`
    select distinct hash from contact_listings as listing
    where ${NEEDS_STAND_IN}
      and not exists (select 1 from stand_ins where stand_ins.hash = listing.hash)`;
  const found = await within<{ hash: string }>(db, query, 'listing.person', scope);
  const hashes = [...new Set(found.map(({ hash }) => hash))];
  if (hashes.length === 0) return [];
  const first = await reserveNumbers(writer, hashes.length);
  const rows = hashes.map((hash, at) => ({ hash, person: first + at }));
  const unnamed = { name: 'A shared contact', joined_at: null };
  for (const some of batches(rows)) {
    const people = some.map(({ hash, person }) => ({
      no: person,
      id: standInId(hash),
      ...unnamed,
    }));
    await db.insertInto('people').values(people).execute();
    await db.insertInto('stand_ins').values(some).execute();
  }
  return rows.map(({ person }) => person);
}

async function dropStandIns(writer: Writer, selfReported: boolean): Promise<void> {
  const unneeded = sql<boolean>`not exists (
    select 1 from contact_listings as listing
    where listing.hash = stand_ins.hash and ${NEEDS_STAND_IN})`;
  const all = writer.db
    .selectFrom('stand_ins')
    .select('person')
    .where('hash', 'not like', `${AUTHOR_PREFIX}%`);
  for (const { person } of await (selfReported ? all.where(unneeded) : all).execute()) {
    await erasePerson(writer, person, false);
  }
}

async function settle(writer: Writer, selfReported: boolean, changed: Scope): Promise<void> {
  const { db } = writer;
  await dropStandIns(writer, selfReported);
  const added = selfReported ? await addStandIns(writer, changed) : [];
  const scope = changed?.concat(added);
  const source = await sourceNumber(writer, 'contacts', 'Address books');
  const byEnds = (ties: Tie[]): Map<string, Tie> =>
    new Map(ties.map((tie) => [`${tie.a} ${tie.b}`, tie]));
  const stale = byEnds(await presentTies(db, source, scope));
  for (const [ends, tie] of byEnds(await wantedTies(db, selfReported, scope))) {
    if (!stale.delete(ends)) await addTie(writer, tie, source);
  }
  for (const tie of stale.values()) await withdrawTie(writer, tie, source);
}

/** Notes that a member's listings have changed. Before the first such note, nothing is settled. */
export async function noteListings({ db, changes }: Writer, person: number): Promise<void> {
  changes.push({ kind: 'person', person });
  if ((await readMeta(db, SETTLED_UNDER)) === undefined) await writeMeta(db, SETTLED_UNDER, null);
}

/** Notes that identifiers have changed hands, or been given up, without saying whose. */
export async function noteIdentifiers({ db }: Writer): Promise<void> {
  if ((await readMeta(db, SETTLED_UNDER)) !== undefined) await writeMeta(db, SETTLED_UNDER, null);
}

/**
 * Runs at the end of every write, so that no commit leaves a tie that the rules do not allow:
 * not a join, an import, an erasure or a change of the setting, whichever process makes it.
 */
export async function settleContacts(writer: Writer): Promise<void> {
  const { db, changes } = writer;
  const settledUnder = await readMeta<boolean | null>(db, SETTLED_UNDER);
  if (settledUnder === undefined) return;
  const { selfReportedTies } = await readSettings(db);
  const people = changes.flatMap((change) => (change.kind === 'person' ? change.person : []));
  const changed = [...new Set(people)];
  if (
    settledUnder !== selfReportedTies ||
    changed.length > MAX_SCOPE ||
    changes.some(({ kind }) => kind === 'everything')
  ) {
    await settle(writer, selfReportedTies, undefined);
    await writeMeta(db, SETTLED_UNDER, selfReportedTies);
  } else if (changed.length > 0) {
    await settle(writer, selfReportedTies, changed);
  }
}

/** Takes someone who is to be kept out from members' address books. */
export async function forgetListings(
  writer: Writer,
  person: number,
  keepOut: boolean,
): Promise<void> {
  const { db } = writer;
  const own = db.selectFrom('identifiers').select('hash').where('person', '=', person);
  if (keepOut)
    return void (await db.deleteFrom('contact_listings').where('hash', 'in', own).execute());
  const listings = db.selectFrom('contact_listings').select('person').where('hash', 'in', own);
  if (await listings.limit(1).executeTakeFirst()) await noteIdentifiers(writer);
}
