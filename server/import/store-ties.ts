import { sql } from 'kysely';
import type { SortedPairs } from '../../formats/pairs.js';
import { batch } from '../db/lists.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import type { Tie } from '../group/ties.js';
import { hasOverflowed, insertInto, noteChange, type Pause } from './bulk.js';
import type { Journal } from './journal.js';

const PEOPLE_PER_STEP = 4096;
const TIES_PER_BATCH = 10_000;
/** A tie of one step is a single number: its first person's place in the step, then the second. */
const PLACE = 2 ** 32;

interface Options {
  journal?: Journal;
  /** Whether the source is known to have no ties yet. */
  isNew?: boolean;
  /** People whose ties stay, although they are not among the given ones. */
  held?: Set<number>;
  pause?: Pause;
}

/** Makes `ties` the ties of a source, by adding and removing only what differs. */
export async function storeTies(
  writer: Writer,
  source: number,
  { starts, others }: SortedPairs,
  { journal, isNew, held, pause }: Options,
): Promise<{ added: number; removed: number }> {
  const bound = starts.length - 1;
  const counts = { added: 0, removed: 0 };

  const apply = async (what: keyof typeof counts, from: number, keys: number[]): Promise<void> => {
    counts[what] += keys.length;
    for (let at = 0; at < keys.length; at += TIES_PER_BATCH) {
      const some = keys.slice(at, at + TIES_PER_BATCH);
      const rows = sql`
        select cast(${from} as integer) + tie / ${sql.lit(PLACE)}, tie % ${sql.lit(PLACE)}, ${sql.lit(source)}
        from ${batch(writer, { tie: some })}`;
      await (what === 'added'
        ? sql`${insertInto(writer, 'ties')} (a, b, source) ${rows}`
        : sql`delete from ties where (a, b, source) in (${rows})`
      ).execute(writer.db);
      await pause?.(progress(from));
      if (isNew && hasOverflowed(writer)) continue;
      const ties = some.map((key) => ({ kind: 'tie' as const, ...tieAt(from, key) }));
      for (const tie of ties) {
        if (what === 'added') noteChange(writer, tie);
        else writer.changes.push(tie);
      }
      // A new source's ties all go with it, as a new person's do.
      if (journal && !isNew) {
        journal.changed = true;
        const ofOld = ties.filter(({ b }) => b < journal.first);
        await journal.ties(what === 'added', ofOld);
      }
    }
  };
  const progress = (person: number): number => (person + starts[person]!) / (bound + others.length);

  for (let from = 0, to = 0; from < bound; from = to) {
    const last = Math.min(bound, from + PEOPLE_PER_STEP);
    for (to = from + 1; to < last && starts[to]! - starts[from]! < TIES_PER_BATCH; ) to++;
    const old = isNew ? new Float64Array() : await storedTies(writer.db, source, from, to);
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
    const isHeld = ({ a, b }: Tie): boolean => !!held && (held.has(a) || held.has(b));
    await apply(
      'removed',
      from,
      removed.filter((key) => !isHeld(tieAt(from, key))),
    );
    await apply('added', from, added);
    await pause?.(progress(to));
  }
  return counts;
}

function tieAt(from: number, key: number): Tie {
  return { a: from + Math.floor(key / PLACE), b: key % PLACE };
}

/** The source's ties from these people, in order. One string is far cheaper to fetch than rows. */
async function storedTies(db: Db, source: number, from: number, to: number): Promise<Float64Array> {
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
