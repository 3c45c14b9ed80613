// A bundle outlives the ties that it was made from. So when a tie stops counting, both of its ends
// get new capabilities, and what an old bundle holds of them no longer matches a fresh one.
import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { toBase64Url } from '../../protocol/bytes.js';
import { CAPABILITY_BYTES } from '../../protocol/limits.js';
import { numberList } from '../db/lists.js';
import type { Writer } from '../db/store.js';
import { whichCount } from '../graph/query.js';

/** The name of the items that hold a random mask for a person's seed, be it uploaded or ersatz. */
export const RENEWALS = 'renewals';

const PER_QUERY = 20_000;

/** As a write ends: renews the seeds at both ends of each tie that it has ended. */
export async function renewSeeds(writer: Writer): Promise<void> {
  const { db, dialect, changes } = writer;
  const changed = changes.filter((change) => change.kind === 'tie');
  const ends = new Set<number>();
  for (let at = 0; at < changed.length; at += PER_QUERY) {
    const ties = changed.slice(at, at + PER_QUERY);
    const counts = await whichCount({ read: db, dialect }, ties);
    for (const [i, { a, b }] of ties.entries()) if (!counts[i]) ends.add(a).add(b);
  }
  await renewSeedsOf(writer, [...ends]);
}

/** No bundle made before this matches these people's capabilities any more. */
export async function renewSeedsOf(
  { db, dialect, changes }: Writer,
  people: number[],
): Promise<void> {
  if (people.length === 0) return;
  const mask = toBase64Url(randomBytes(CAPABILITY_BYTES));
  await sql`insert into items (app, person, value)
    select ${sql.lit(RENEWALS)}, no, cast(${mask} as text) from people where no in ${numberList(dialect, people)}
    on conflict (app, person) do update set value = excluded.value`.execute(db);
  for (const person of people) changes.push({ kind: 'item', app: RENEWALS, person });
}
