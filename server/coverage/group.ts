// The coverage experiment on a group's own graph.
import { sql } from 'kysely';
import { countPeople } from '../contacts/stand-ins.js';
import { readMeta } from '../db/meta.js';
import type { Db } from '../db/schema.js';
import type { Graph } from '../graph/graph.js';
import { loadGraph } from '../graph/load.js';
import { peopleRanges } from '../group/people.js';
import { coverageChart } from './chart.js';
import { type CoverageRow, measureCoverage, newDraw, type Watcher } from './experiment.js';
import { KnownPaths } from './known-paths.js';
import { Pace } from './pace.js';
import type { Plan } from './plan.js';
import { samplePairs } from './sample-pairs.js';

const PAIRS_IN_ALL_RUNS = 20_000;
const SWEEPS_SHARE = 0.7;

export interface GroupCoverage {
  people: number;
  members: number;
  rows: CoverageRow[];
  /**
   * For each length, the percentage of pairs that the operator's files alone join at that length,
   * which takes no member in between. `null` where no pair is that far apart.
   */
  imported: { length: number; share: number | null }[];
  svg: string;
}

/**
 * Smaller than the paper's, as someone is waiting, but with more points to draw lines through. A
 * small group gets many runs, since there it matters much just who joins.
 */
function planFor(size: number): Plan {
  const runs = Math.min(Math.max(Math.ceil(50_000 / size), 5), 200);
  const pairs = Math.ceil(PAIRS_IN_ALL_RUNS / runs);
  return { members: [5, 10, 20, 40, 60, 80, 100], pairs, runs, seed: 1 };
}

/** The ties that no file of the operator's gives, as flat pairs. */
async function reportedTies(db: Db): Promise<number[]> {
  const pairs: number[] = [];
  for await (const [from, below] of peopleRanges(db)) {
    const rows = await db
      .selectFrom('ties')
      .innerJoin('sources', 'sources.no', 'ties.source')
      .select(['a', 'b'])
      .where('a', '>=', from)
      .where('a', '<', below)
      .groupBy(['a', 'b'])
      .having(sql`max(case when sources.kind = 'file' then 1 else 0 end)`, '=', 0)
      .execute();
    for (const { a, b } of rows) pairs.push(a, b);
  }
  return pairs;
}

/** It takes the ties in `reported` out of `graph`. */
async function importedShares(
  graph: Graph,
  size: number,
  reported: number[],
  { signal, onProgress = () => {} }: Watcher,
): Promise<GroupCoverage['imported']> {
  const pace = new Pace(signal);
  const everyone = newDraw(size, 100, 0, { pairs: PAIRS_IN_ALL_RUNS, seed: 1 });
  await samplePairs(graph, size, [everyone], pace, onProgress);
  for (let i = 0; i < reported.length; i += 2) {
    graph.setTie(reported[i]!, reported[i + 1]!, false);
    if (pace.due) await pace.rest();
  }
  const paths = new KnownPaths(graph, size);
  const knowledge = { isMember: everyone.isMember, ersatz: true };
  const shares: GroupCoverage['imported'] = [];
  for (const [length, { pairs }] of everyone.samples) {
    shares.push({ length, share: await paths.share(pairs, length, knowledge, pace) });
  }
  return shares;
}

/** Works on a copy of the graph, in slices, so a running server carries on meanwhile. */
export async function groupCoverage(db: Db, watcher: Watcher = {}): Promise<GroupCoverage> {
  const part = (start: number, width: number): Watcher => ({
    signal: watcher.signal,
    onProgress: (share) => watcher.onProgress?.(start + share * width),
  });
  const graph = await loadGraph(db);
  // The numbers of erased people stay in as people without ties, who are in no pair.
  const size = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  const reported = await reportedTies(db);
  const { people, members } = await countPeople(db);
  const rows = await measureCoverage(graph, size, planFor(size), part(0, SWEEPS_SHARE));
  const imported = await importedShares(
    graph,
    size,
    reported,
    part(SWEEPS_SHARE, 1 - SWEEPS_SHARE),
  );
  const today = people === 0 ? 0 : (100 * members) / people;
  return { people, members, rows, imported, svg: coverageChart(rows, today) };
}
