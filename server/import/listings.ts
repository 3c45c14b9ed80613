// Whom each file or directory has ever listed. A set of people is a byte for each number, which
// packs to next to nothing, since one source's people are numbered mostly in a run.
import { deflateSync, inflateSync } from 'node:zlib';
import { sql } from 'kysely';
import type { ReadingKind } from '../db/migrations/006-imports.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { peopleRanges } from '../group/people.js';

export interface Listing {
  name: string;
  people: Uint8Array;
  packed: string | null;
}

export const pack = (people: Uint8Array): string =>
  deflateSync(people.subarray(0, people.lastIndexOf(1) + 1)).toString('base64url');

function unpack(packed: string, bound: number): Uint8Array {
  const people = new Uint8Array(bound);
  people.set(inflateSync(Buffer.from(packed, 'base64url')).subarray(0, bound));
  return people;
}

/**
 * Version 0.1 did not note whom a file listed. They are the ends of its ties or, if it gave none,
 * those on the roster who were neither added by hand nor members before the first import.
 */
async function inferPeople(db: Db, name: string, bound: number): Promise<Uint8Array> {
  const people = new Uint8Array(bound);
  const source = db.selectFrom('sources').select('no').where('kind', '=', 'file');
  for await (const [from, below] of peopleRanges(db)) {
    const ties = await db
      .selectFrom('ties')
      .select(['a', 'b'])
      .where('source', 'in', source.where('name', '=', name))
      .where('a', '>=', from)
      .where('a', '<', below)
      .execute();
    for (const { a, b } of ties) people[a] = people[b] = 1;
  }
  if (people.includes(1)) return people;
  const { rows } = await sql<{ no: number }>`select no from people
    where no not in (select person from unlisted union select person from stand_ins)
    and no not in (select person from actions where kind = 'add-person' and person is not null)
    and (joined_at is null
      or joined_at > (select min(taken_at) from actions where kind = 'import'))`.execute(db);
  for (const { no } of rows) people[no] = 1;
  return people;
}

export async function writeListing(
  { db }: Writer,
  kind: ReadingKind,
  name: string,
  people: string | null,
): Promise<void> {
  await db
    .insertInto('listings')
    .values({ kind, name, people })
    .onConflict((conflict) => conflict.columns(['kind', 'name']).doUpdateSet({ people }))
    .execute();
}

/** Fills in what an earlier version left out, before an import adds anyone. */
export async function completeListings(writer: Writer, bound: number): Promise<void> {
  const { db } = writer;
  const open = await db.selectFrom('listings').selectAll().where('people', 'is', null).execute();
  for (const { kind, name } of open) {
    await writeListing(writer, kind, name, pack(await inferPeople(db, name, bound)));
  }
}

/** One at a time, as each takes a byte for every person below `bound`. */
export async function* listingsOf(
  db: Db,
  kind: ReadingKind,
  bound: number,
): AsyncGenerator<Listing> {
  const rows = db.selectFrom('listings').selectAll().where('kind', '=', kind).orderBy('name');
  for (const { name, people: packed } of await rows.execute()) {
    if (packed !== null) yield { name, packed, people: unpack(packed, bound) };
  }
}

/** As two people are merged: whoever listed the one has listed the other. */
export async function moveListings(writer: Writer, gone: number, kept: number): Promise<void> {
  for (const { kind, name, people } of await writer.db
    .selectFrom('listings')
    .selectAll()
    .execute()) {
    if (people === null) continue;
    const stored = inflateSync(Buffer.from(people, 'base64url'));
    if (!stored[gone]) continue;
    const moved = unpack(people, Math.max(stored.length, kept + 1));
    [moved[gone], moved[kept]] = [0, 1];
    await writeListing(writer, kind, name, pack(moved));
  }
}
