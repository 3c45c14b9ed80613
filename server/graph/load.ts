import { setImmediate as yieldTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import { readMeta } from '../db/meta.js';
import type { Db } from '../db/schema.js';
import { Graph } from './graph.js';

const TIES_PER_QUERY = 10_000;

/**
 * The ties of those numbered from `from` to below `to`, as runs: a person's number, complemented,
 * and then those of their ties above them. One string is far cheaper to fetch than rows.
 */
async function readRuns(db: Db, from: number, to: number): Promise<Int32Array> {
  const { rows } = await sql<{ list: string | null }>`
    select string_agg(run, ',') as list from (
      select (-1 - a) || ',' || string_agg(cast(b as text), ',') as run
      from ties where a >= ${from} and a < ${to} group by a order by a) as runs`.execute(db);
  return new Int32Array(JSON.parse(`[${rows[0]!.list ?? ''}]`) as number[]);
}

/** The runs as flat pairs of `counted` people, with a tie that has several sources only once. */
function* pairsOf(chunks: Int32Array[], counted: Uint8Array): Generator<Int32Array> {
  const pairs = new Int32Array(2 * chunks.reduce((most, runs) => Math.max(most, runs.length), 0));
  for (const runs of chunks) {
    let count = 0;
    for (let start = 0, end = 1; start < runs.length; start = end++) {
      let ascending = true;
      for (; end < runs.length && runs[end]! >= 0; end++)
        ascending &&= runs[end - 1]! <= runs[end]!;
      if (!ascending) runs.subarray(start + 1, end).sort();
      for (let at = start + 1; at < end; at++) {
        if (runs[at] === runs[at - 1] || !counted[runs[at]!] || !counted[~runs[start]!]) continue;
        pairs[count++] = ~runs[start]!;
        pairs[count++] = runs[at]!;
      }
    }
    yield pairs.subarray(0, count);
  }
}

/**
 * Reads every tie that counts, in steps between which the event loop runs. Writes made meanwhile
 * may show in part: the caller applies them afterwards.
 */
export async function loadGraph(db: Db): Promise<Graph> {
  const size = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  const chunks: Int32Array[] = [];
  for (let from = 0, to = 0; from < size; from = to) {
    const last = await db
      .selectFrom('ties')
      .select('a')
      .where('a', '>=', from)
      .orderBy('a')
      .limit(1)
      .offset(TIES_PER_QUERY)
      .executeTakeFirst();
    to = last ? last.a + 1 : size;
    chunks.push(await readRuns(db, from, to));
    await yieldTurn();
  }
  const counted = new Uint8Array(size).fill(1);
  for (const { person } of await db.selectFrom('suspensions').select('person').execute()) {
    counted[person] = 0;
  }
  const steps = Graph.build(size, () => pairsOf(chunks, counted));
  let step = steps.next();
  for (; !step.done; step = steps.next()) await yieldTurn();
  const graph = step.value;
  for (const { a, b } of await db.selectFrom('removed_ties').selectAll().execute()) {
    graph.setTie(a, b, false);
  }
  return graph;
}
