// Ties from papers and talks. Their names are kept as they were spelt, and matched anew after every
// import, so it does not matter whether the attendees or the papers came first.
import { sql } from 'kysely';
import { type Author, AuthorMatcher, tieWorks } from '../../formats/authors.js';
import type { Findings } from '../../formats/findings.js';
import { parseEmail } from '../../formats/identifiers.js';
import { PairList } from '../../formats/pairs.js';
import { NO_STAND_IN } from '../contacts/stand-ins.js';
import { batch } from '../db/lists.js';
import { AUTHOR_PREFIX } from '../db/migrations/006-imports.js';
import type { Tables } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { erasePerson } from '../group/erasure.js';
import { holderOf } from '../group/identifiers.js';
import { peopleRanges, reserveNumbers } from '../group/people.js';
import { hashEmail } from '../group/tokens.js';
import { portions } from './bulk.js';
import type { Journal } from './journal.js';
import { KeptOut } from './kept-out.js';
import { storeTies } from './store-ties.js';

/** The scope in `lasting_ids` of spellings that the operator has merged with a person. */
const PINNED = 'byline';

type Byline = Tables['bylines'];

export interface Credited {
  people: number;
  ties: number;
  added: number;
  removed: number;
}

/** Makes `bylines` those of a source, and keeps the old for an undo. Returns whether they differ. */
export async function storeBylines(
  writer: Writer,
  source: number,
  bylines = new Map<string, number[]>(),
): Promise<boolean> {
  const { db } = writer;
  const own = db.selectFrom('bylines').selectAll().where('source', '=', source);
  const old = await own.where('replaced', '=', 0).execute();
  const rows = [...bylines].map(([name, works]) => ({ name, works: JSON.stringify(works) }));
  const isKept = ({ name, works }: Byline): boolean => JSON.stringify(bylines.get(name)) === works;
  if (old.length === rows.length && old.every(isKept)) return false;
  await db.deleteFrom('bylines').where('replaced', '=', 1).execute();
  await db.updateTable('bylines').set({ replaced: 1 }).where('source', '=', source).execute();
  for (const some of portions(rows)) {
    const columns = { name: some.map(({ name }) => name), works: some.map(({ works }) => works) };
    await sql`insert into bylines (source, replaced, name, works)
      select ${sql.lit(source)}, 0, name, works from ${batch(writer, columns)}`.execute(db);
  }
  return true;
}

export async function restoreBylines({ db }: Writer, source: number): Promise<void> {
  await db.deleteFrom('bylines').where('source', '=', source).where('replaced', '=', 0).execute();
  await db.updateTable('bylines').set({ replaced: 0 }).where('source', '=', source).execute();
}

/** As two people are merged: an author's spellings stay with the person whom they have joined. */
export async function moveBylines({ db }: Writer, gone: number, kept: number): Promise<void> {
  const moved = db.updateTable('bylines').set({ person: kept }).where('person', '=', gone);
  for (const { name } of await moved.returning('name').execute()) {
    await db
      .insertInto('lasting_ids')
      .values({ scope: PINNED, key: name, person: kept })
      .onConflict((conflict) => conflict.columns(['key', 'scope']).doUpdateSet({ person: kept }))
      .execute();
  }
}

async function findAuthors(
  writer: Writer,
  names: string[],
  findings: Findings,
): Promise<Map<string, Author>> {
  const { db, secret } = writer;
  const pins = await db.selectFrom('lasting_ids').selectAll().where('scope', '=', PINNED).execute();
  const certain = new Map<string, Author>(pins.map(({ key, person }) => [key, person]));
  for (const address of names.filter(parseEmail)) {
    const holder = await holderOf(db, hashEmail(secret, address));
    if (holder) certain.set(address, holder.no);
  }
  const matcher = new AuthorMatcher(
    names.filter((name) => !certain.has(name) && !parseEmail(name)),
  );
  for await (const [from, below] of peopleRanges(db)) {
    const people = db.selectFrom('people').select(['no', 'id', 'name']).where(NO_STAND_IN);
    const range = people.where('no', '>=', from).where('no', '<', below).orderBy('id');
    for (const { no, id, name } of await range.execute()) {
      if (name !== null || /[ :]/.test(id))
        matcher.offer(no, name ?? id.replace(AUTHOR_PREFIX, ''));
    }
  }
  return new Map([...matcher.resolve(findings), ...certain]);
}

/** Has a stand-in for each author who is not on the roster, and for no other. Returns their numbers. */
async function placeOutsiders(writer: Writer, authors: Set<Author>): Promise<Map<string, number>> {
  const { db } = writer;
  const numbers = new Map<string, number>();
  const present = await db
    .selectFrom('stand_ins')
    .innerJoin('people', 'people.no', 'person')
    .select(['no', 'id'])
    .where('hash', 'like', `${AUTHOR_PREFIX}%`)
    .execute();
  for (const { no, id } of present) {
    const name = id.slice(AUTHOR_PREFIX.length);
    if (authors.has(name) || authors.has(no)) numbers.set(name, no);
    else await erasePerson(writer, no, false);
  }
  const lacking = [...authors].filter(
    (one): one is string => typeof one === 'string' && !numbers.has(one),
  );
  for (const some of portions(lacking.sort())) {
    const first = await reserveNumbers(writer, some.length);
    const added = sql`from people where no >= ${first}`;
    await sql`insert into people (no, id, name)
      select cast(${first} as integer) + place, ${sql.lit(AUTHOR_PREFIX)} || name, name
      from ${batch(writer, { name: some })}`.execute(db);
    await sql`insert into stand_ins (hash, person)
      select ${sql.lit(AUTHOR_PREFIX)} || no, no ${added}`.execute(db);
    await sql`insert into unlisted (person) select no ${added}`.execute(db);
    for (const [at, name] of some.entries()) numbers.set(name, first + at);
  }
  return numbers;
}

/**
 * Matches every byline to a person, and makes the ties that follow.
 * @param own The source that is being imported, if it has bylines: its ties are journalled and counted.
 */
export async function settleAuthors(
  writer: Writer,
  findings: Findings,
  own?: { source: number; journal: Journal; isNew: boolean },
): Promise<Credited | undefined> {
  const { db } = writer;
  const rows = await db.selectFrom('bylines').selectAll().where('replaced', '=', 0).execute();
  const names = [...new Set(rows.map(({ name }) => name))];
  const authors =
    names.length > 0 ? await findAuthors(writer, names, findings) : new Map<string, Author>();
  const keptOut = await KeptOut.read(writer);
  const erased = names.filter((name) => {
    const author = authors.get(name);
    if (typeof author === 'string') return keptOut.hasName(name) || keptOut.hasName(author);
    return author === undefined && keptOut.hasAddress(name);
  });
  for (const name of erased) authors.delete(name);
  for (const some of portions(erased))
    await db.deleteFrom('bylines').where('name', 'in', some).execute();
  if (own)
    findings.skipMany(
      'names someone who was erased on request',
      erased.filter((name) => !parseEmail(name)).length,
    );

  const outsiders = await placeOutsiders(
    writer,
    new Set(names.flatMap((name) => authors.get(name) ?? [])),
  );
  const numberOf = ({ name }: Byline): number => {
    const author = authors.get(name) ?? -1;
    return typeof author === 'number' ? author : outsiders.get(author)!;
  };
  const deleted = new Set(erased);
  const moved = rows.filter(
    (row) => !deleted.has(row.name) && numberOf(row) !== (row.person ?? -1),
  );
  for (const some of portions(moved)) {
    const found = batch(writer, {
      source: some.map(({ source }) => source),
      name: some.map(({ name }) => name),
      no: some.map(numberOf),
    });
    // Every row is there already. For an update, SQLite would go through the batch once for each.
    await sql`insert into bylines (source, replaced, name, works, person)
      select source, 0, name, '', nullif(no, -1) from ${found} where true
      on conflict (source, replaced, name) do update set person = excluded.person`.execute(db);
  }

  let credited: Credited | undefined;
  for (const source of new Set([...rows.map((row) => row.source), ...(own ? [own.source] : [])])) {
    const credits = rows.filter((row) => row.source === source && numberOf(row) >= 0);
    const pairs = new PairList();
    tieWorks(
      credits.map((row) => [numberOf(row), JSON.parse(row.works)]),
      (one, other) => pairs.add(one, other),
    );
    const ties = await pairs.sort(await reserveNumbers(writer, 0));
    const changes = await storeTies(writer, source, ties, source === own?.source ? own : {});
    const people = new Set(credits.map(numberOf)).size;
    if (source === own?.source) credited = { people, ties: ties.others.length, ...changes };
  }
  return credited;
}
