import { sql } from 'kysely';
import type { SortedPairs } from '../../formats/pairs.js';
import { batch } from '../db/lists.js';
import { sourceNumber } from '../group/ties.js';
import { change, insertInto, noteChange, type Target } from './bulk.js';

const PEOPLE_PER_STEP = 4096;
const TIES_PER_BATCH = 10_000;
/** A tie of one step is a single number: its first person's place in the step, then the second. */
const PLACE = 2 ** 32;

/** Makes `ties` the ties of the file called `name`, by adding and removing only what differs. */
export async function storeTies(
  target: Target,
  name: string,
  { starts, others }: SortedPairs,
): Promise<{ added: number; removed: number }> {
  const { db, writer } = target;
  const known = await db
    .selectFrom('sources')
    .select('no')
    .where('kind', '=', 'file')
    .where('name', '=', name)
    .executeTakeFirst();
  const source = known?.no ?? (writer ? await sourceNumber(writer, 'file', name) : -1);
  const bound = starts.length - 1;
  const counts = { added: 0, removed: 0 };

  const apply = async (what: keyof typeof counts, from: number, keys: number[]): Promise<void> => {
    counts[what] += keys.length;
    for (let at = 0; writer && at < keys.length; at += TIES_PER_BATCH) {
      const some = keys.slice(at, at + TIES_PER_BATCH);
      const rows = sql`
        select cast(${from} as integer) + tie / ${sql.lit(PLACE)}, tie % ${sql.lit(PLACE)}, ${sql.lit(source)}
        from ${batch(target, { tie: some })}`;
      await change(
        target,
        what === 'added'
          ? sql`${insertInto(target, 'ties')} (a, b, source) ${rows}`
          : sql`delete from ties where (a, b, source) in (${rows})`,
      );
      for (const key of some) {
        noteChange(target, { kind: 'tie', a: from + Math.floor(key / PLACE), b: key % PLACE });
      }
      await target.pause(progress(from));
    }
  };
  const progress = (person: number): number => (person + starts[person]!) / (bound + others.length);

  for (let from = 0, to = 0; from < bound; from = to) {
    const last = Math.min(bound, from + PEOPLE_PER_STEP);
    for (to = from + 1; to < last && starts[to]! - starts[from]! < TIES_PER_BATCH; ) to++;
    const old = known ? await storedTies(target, source, from, to) : new Float64Array();
    const [added, removed]: [number[], number[]] = [[], []];
    let next = 0;
    for (let a = from; a < to; a++) {
      for (let at = starts[a]!; at < starts[a + 1]!; at++) {
        const key = (a - from) * PLACE + others[at]!;
        while (next < old.length && old[next]! < key) removed.push(old[next++]!);
        if (next < old.length && old[next] === key) next++;
        else added.push(key);
      }
    }
    while (next < old.length) removed.push(old[next++]!);
    await apply('removed', from, removed);
    await apply('added', from, added);
    await target.pause(progress(to));
  }
  return counts;
}

/** The source's ties from these people, in order. One string is far cheaper to fetch than rows. */
async function storedTies(
  { db }: Target,
  source: number,
  from: number,
  to: number,
): Promise<Float64Array> {
  const key = sql`cast((a - ${sql.val(from)}) * ${sql.lit(PLACE)} + b as bigint)`;
  const { list } = await db
    .selectFrom('ties')
    .select(sql<string | null>`string_agg(cast(${key} as text), ',')`.as('list'))
    .where('a', '>=', from)
    .where('a', '<', to)
    .where('source', '=', source)
    .executeTakeFirstOrThrow();
  return Float64Array.from(JSON.parse(`[${list ?? ''}]`) as number[]).sort();
}
