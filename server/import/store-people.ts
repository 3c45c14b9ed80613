import { sql } from 'kysely';
import type { People } from '../../formats/people/people.js';
import { noteIdentifiers } from '../contacts/settle.js';
import { batch, numberList } from '../db/lists.js';
import type { Writer } from '../db/store.js';
import { reserveNumbers } from '../group/people.js';
import { hashEmail } from '../group/tokens.js';
import { insertInto, type Pause, portions, spans } from './bulk.js';
import { Edits } from './edits.js';
import { type Entry, entryAt, type Match, Matcher } from './identify.js';
import type { Journal } from './journal.js';
import { KeptOut } from './kept-out.js';

export interface StoredPeople {
  /** The group's number for each person of the reading, or -1 for one who is kept out. */
  numbers: Int32Array;
  /** Every number in the group is below this. */
  bound: number;
  /** By number, 1 for each person whom the reading lists, and does not merely mention. */
  listed: Uint8Array;
  /** Those whom it marks as gone, and does not list besides. */
  gone: number[];
  /** Those who have a new address. */
  moved: number[];
  renamed: number;
  keptOut: number;
}

/** Adds the people whom the group lacks, and brings the others up to date. */
export async function storePeople(
  writer: Writer,
  journal: Journal,
  people: People,
  isFamiliar: boolean,
  pause: Pause,
): Promise<StoredPeople> {
  const { first } = journal;
  const count = people.ids.length;
  const keptOut = await KeptOut.read(writer);
  const matcher = new Matcher(writer, people);
  const edits = new Edits(people.findings);
  const numbers = new Int32Array(count).fill(-1);
  const listed = new Uint8Array(first + count);
  const gone = new Set<number>();
  let bound = first;

  // Everyone is found before anything changes, as an address may pass from one to another.
  const place = ({ entry, known }: Pick<Match, 'entry' | 'known'>): void => {
    const isBare = people.mentioned.has(entry.index);
    if (!known && !keptOut.isEmpty && keptOut.has(entry, isBare, matcher.scope)) return;
    numbers[entry.index] = known?.no ?? bound++;
    if (!isBare) listed[numbers[entry.index]!] = 1;
  };
  const isFresh = first === 0 && keptOut.isEmpty;
  if (isFresh) {
    for (; bound < count; bound++) numbers[bound] = bound;
    listed.fill(1);
    for (const index of people.mentioned) listed[index] = 0;
  } else {
    await matcher.weighKeys(isFamiliar);
    for (const span of spans(count + people.gone.length)) {
      for (const match of await matcher.match(span.map((at) => entryAt(writer, people, at)))) {
        const { entry, known } = match;
        if (entry.index >= count) {
          if (known && !listed[known.no]) gone.add(known.no);
          continue;
        }
        place(match);
        if (numbers[entry.index]! >= 0) edits.plan(match);
      }
      await pause(Math.min(1, span.at(-1)! / count) / 2);
    }
  }
  const { renamed, moved } = await edits.write(writer, journal, matcher, (no) => listed[no] === 1);
  await dropAddresses(writer, journal, moved);

  for (const span of spans(count)) {
    const entries = span.filter((at) => numbers[at]! >= 0).map((at) => entryAt(writer, people, at));
    const numberOf = ({ index }: Entry): number => numbers[index]!;
    const added = entries.filter((entry) => numberOf(entry) >= first);
    if (added.length > 0) await addPeople(writer, numberOf(added[0]!), added);
    await recordIdentifiers(writer, journal, entries, numberOf);
    if (matcher.scope) await recordKeys(writer, journal, matcher.scope.name, entries, numberOf);
    const share = (span.at(-1)! + 1) / count;
    await pause(isFresh ? share : (1 + share) / 2);
  }
  if (bound > first) await reserveNumbers(writer, bound - first);
  journal.changed ||= bound > first;
  if (journal.changed) await noteIdentifiers(writer);
  return {
    numbers,
    bound,
    listed: listed.subarray(0, bound),
    gone: [...gone],
    moved: moved.map(({ person }) => person),
    renamed,
    keptOut: numbers.reduce((sum, no) => sum + Number(no < 0), 0),
  };
}

/** Only the columns that have a value are sent, as each costs time. */
async function addPeople(writer: Writer, first: number, entries: Entry[]): Promise<void> {
  const all = {
    id: entries.map(({ id }) => id),
    name: entries.map(({ name }) => name),
    address: entries.map(({ id, email }) => (email === id ? null : email)),
    company: entries.map(({ company }) => company),
  };
  const filled = Object.entries(all).filter(([, list]) => list.some((text) => text !== null));
  const names = sql.join(filled.map(([name]) => sql.ref(name)));
  await sql`${insertInto(writer, 'people')} (no, ${names})
    select cast(${first} as integer) + place, ${names}
    from ${batch(writer, Object.fromEntries(filled))}`.execute(writer.db);
}

/** An old address must not let its next holder sign in as its last. */
async function dropAddresses(
  writer: Writer,
  journal: Journal,
  moved: { person: number; address: string }[],
): Promise<void> {
  for (const some of portions(moved)) {
    const rows = batch(writer, {
      hash: some.map(({ address }) => hashEmail(writer.secret, address)),
      person: some.map(({ person }) => person),
    });
    const dropped = await sql<{ person: number; value: string }>`
      delete from identifiers where (hash, person) in (select hash, person from ${rows})
      returning person, hash as value`.execute(writer.db);
    await journal.steps('lost-identifier', dropped.rows);
  }
}

/** An address moves to whoever the reading gives it to. Other identifiers are taken only if free. */
async function recordIdentifiers(
  writer: Writer,
  journal: Journal,
  entries: Entry[],
  numberOf: (entry: Entry) => number,
): Promise<void> {
  const { db, dialect } = writer;
  // One statement may not write a row twice, and two people of a file may share an address.
  const owners = new Map<string, number>();
  for (const entry of entries) for (const hash of entry.aliases) owners.set(hash, numberOf(entry));
  const aliases = new Set(owners.keys());
  for (const entry of entries) {
    if (entry.hash === null) continue;
    owners.set(entry.hash, numberOf(entry));
    aliases.delete(entry.hash);
  }
  if (owners.size === 0) return;
  if (journal.first > 0) {
    const listed = await db
      .deleteFrom('unlisted')
      .where('person', 'in', numberList(dialect, [...owners.values()]))
      .returning('person')
      .execute();
    await journal.steps('listed', listed);
    const { rows } = await sql<{ person: number; value: string }>`
      select person, identifiers.hash as value
      from ${batch(writer, { hash: [...owners.keys()] })} cross join identifiers
      where identifiers.hash = batch.hash`.execute(db);
    for (const { person, value } of rows) {
      if (aliases.has(value) || owners.get(value) === person) owners.delete(value);
    }
    await journal.steps(
      'lost-identifier',
      rows.filter(({ value }) => owners.has(value)),
    );
    await journal.steps(
      'gained-identifier',
      [...owners].map(([value, person]) => ({ person, value })),
    );
    if (owners.size === 0) return;
  }
  const rows = batch(writer, { hash: [...owners.keys()], person: [...owners.values()] });
  await sql`${insertInto(writer, 'identifiers')} (hash, person)
    select hash, person from ${rows} where true
    on conflict (hash) do update set person = excluded.person`.execute(db);
}

/** A person has one lasting ID in a scope, and a lasting ID one person. */
async function recordKeys(
  writer: Writer,
  journal: Journal,
  scope: string,
  entries: Entry[],
  numberOf: (entry: Entry) => number,
): Promise<void> {
  const { db } = writer;
  const owners = new Map<string, number>();
  for (const entry of entries) if (entry.key !== null) owners.set(entry.key, numberOf(entry));
  const given = (): ReturnType<typeof batch> =>
    batch(writer, { wanted: [...owners.keys()], owner: [...owners.values()] });
  const step = (key: string, person: number): { person: number; value: string } => ({
    person,
    value: JSON.stringify({ scope, key }),
  });
  if (owners.size > 0 && journal.first > 0) {
    const held = await sql<{ wanted: string }>`
      select wanted from ${given()} cross join lasting_ids
      where key = wanted and scope = ${scope} and person = owner`.execute(db);
    for (const { wanted } of held.rows) owners.delete(wanted);
    if (owners.size === 0) return;
    for (const clash of [sql`key in (select wanted`, sql`person in (select owner`]) {
      const { rows } = await sql<{ key: string; person: number }>`
        delete from lasting_ids where scope = ${scope} and ${clash} from ${given()})
        returning key, person`.execute(db);
      await journal.steps(
        'lost-key',
        rows.map(({ key, person }) => step(key, person)),
      );
    }
    await journal.steps(
      'gained-key',
      [...owners].map(([key, person]) => step(key, person)),
    );
  }
  if (owners.size === 0) return;
  await sql`${insertInto(writer, 'lasting_ids')} (scope, key, person)
    select cast(${scope} as text), wanted, owner from ${given()} where true
    on conflict do nothing`.execute(db);
}
