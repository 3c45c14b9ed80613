import { setImmediate as yieldTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import { readMeta } from '../db/meta.js';
import type { Db } from '../db/schema.js';
import { countingTies } from '../group/ties.js';
import { Graph } from './graph.js';

const PEOPLE_PER_QUERY = 2000;

/** Reads every tie that counts. Each query returns one string, as rows cost far more than digits. */
export async function loadGraph(db: Db): Promise<Graph> {
  const size = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  const chunks: Int32Array[] = [];
  for (let from = 0; from < size; from += PEOPLE_PER_QUERY) {
    const ties = countingTies(db)
      .select(['a', 'b'])
      .distinct()
      .where('a', '>=', from)
      .where('a', '<', from + PEOPLE_PER_QUERY)
      .where('b', '<', size);
    const { list } = await db
      .selectFrom(ties.as('ties'))
      .select(sql<string | null>`string_agg(a || ',' || b, ',')`.as('list'))
      .executeTakeFirstOrThrow();
    if (list !== null) chunks.push(Int32Array.from(JSON.parse(`[${list}]`) as number[]));
    await yieldTurn();
  }
  return Graph.fromPairs(size, chunks);
}
