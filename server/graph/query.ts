// Questions about the graph that are put to the database instead of to memory.
import { sql } from 'kysely';
import { numberList, tableOf } from '../db/lists.js';
import type { Database } from '../db/schema.js';
import { countingTies, type Tie } from '../group/ties.js';
import type { Layers } from './graph.js';

const PEOPLE_PER_QUERY = 500;

/** For each tie, whether it counts now. */
export async function whichCount(
  { read, dialect }: Pick<Database, 'read' | 'dialect'>,
  ties: Tie[],
): Promise<boolean[]> {
  if (ties.length === 0) return [];
  const listed = tableOf(
    dialect,
    ties.map(({ a, b }, at) => [a, b, at]),
  );
  const tie = countingTies(read)
    .select('source')
    .where('a', '=', sql<number>`cast(value ->> 0 as integer)`)
    .where('b', '=', sql<number>`cast(value ->> 1 as integer)`)
    .limit(1);
  const { rows } = await sql<{ place: number }>`
    select cast(value ->> 2 as integer) as place from ${listed} where ${tie} is not null`.execute(
    read,
  );
  const counts = ties.map(() => false);
  for (const { place } of rows) counts[place] = true;
  return counts;
}

/** The ties of all of `people`, in any order and with repeats. */
async function tiedTo({ read, dialect }: Database, people: number[]): Promise<number[]> {
  const side = (own: 'a' | 'b', other: 'a' | 'b'): unknown =>
    countingTies(read)
      .select(sql`string_agg(cast(${sql.ref(other)} as text), ',')`.as('list'))
      .where(own, 'in', numberList(dialect, people));
  const { rows } = await sql<Record<string, string | null>>`
    select ${side('a', 'b')} as above, ${side('b', 'a')} as below`.execute(read);
  return JSON.parse(`[${Object.values(rows[0]!).filter(Boolean)}]`) as number[];
}

/** As `Graph.layers`, but many times slower. */
export async function queryLayers(
  database: Database,
  start: number,
  depth: number,
  limit: number,
): Promise<Layers | undefined> {
  const people = [start];
  const reached = new Set(people);
  const ends = [1];
  for (let from = 0; ends.length <= depth; ends.push(people.length)) {
    const layer = people.slice(from);
    from = people.length;
    for (let at = 0; at < layer.length; at += PEOPLE_PER_QUERY) {
      for (const person of await tiedTo(database, layer.slice(at, at + PEOPLE_PER_QUERY))) {
        if (reached.add(person).size > people.length) people.push(person);
      }
      if (people.length > limit) return undefined;
    }
  }
  const all = Int32Array.from(people);
  all.subarray(1, ends[1]).sort();
  return { people: all, ends };
}
