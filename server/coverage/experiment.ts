// The coverage experiment of the Social PaL paper: if only some people join, what share of the
// pairs of members at each distance find their path?
import type { Graph } from '../graph/graph.js';
import { KnownPaths } from './known-paths.js';
import { Pace } from './pace.js';
import { LENGTHS, type Plan } from './plan.js';
import { randomSubset, seededRandom } from './random.js';
import { Reservoir } from './reservoir.js';
import { type Draw, samplePairs } from './sample-pairs.js';

/** Draws share a sweep of the graph for as long as their samples fit in this much memory. */
const SWEEP_BYTES = 128 * 2 ** 20;

export interface CoverageRow {
  members: number;
  length: number;
  ersatz: boolean;
  /** In percent, over the runs that had a pair at this length. `null` if none had. */
  mean: number | null;
  sd: number | null;
}

export interface Watcher {
  /** Told the share of the work that is done, from 0 to 1. */
  onProgress?(share: number): void;
  signal?: AbortSignal;
}

/** Who has joined in one run. It follows from these alone, whatever else the plan asks for. */
export function newDraw(
  size: number,
  members: number,
  run: number,
  plan: Pick<Plan, 'pairs' | 'seed'>,
): Draw {
  const count = Math.round((size * members) / 100);
  const capacity = Math.min(plan.pairs, (count * (count - 1)) / 2);
  const labels = [plan.seed, members, run];
  return {
    isMember: randomSubset(size, count, seededRandom(...labels)),
    samples: new Map(
      LENGTHS.map((length) => [length, new Reservoir(capacity, seededRandom(...labels, length))]),
    ),
  };
}

function summarise(shares: number[]): Pick<CoverageRow, 'mean' | 'sd'> {
  if (shares.length === 0) return { mean: null, sd: null };
  const mean = shares.reduce((sum, share) => sum + share, 0) / shares.length;
  const squares = shares.reduce((sum, share) => sum + (share - mean) ** 2, 0);
  const sd = Math.sqrt(squares / Math.max(shares.length - 1, 1));
  return { mean: Number(mean.toFixed(2)), sd: Number(sd.toFixed(2)) };
}

/**
 * Runs the experiment on a graph of people numbered below `size`, which must not change meanwhile.
 * The event loop keeps running. @throws {SoPaLError} `cancelled`.
 */
export async function measureCoverage(
  graph: Graph,
  size: number,
  plan: Plan,
  { onProgress, signal }: Watcher = {},
): Promise<CoverageRow[]> {
  const pace = new Pace(signal);
  const paths = new KnownPaths(graph, size);
  const levels = [...new Set(plan.members)];
  const cells = levels.flatMap((members) =>
    LENGTHS.flatMap((length) =>
      [true, false].map((ersatz) => ({ members, length, ersatz, shares: [] as number[] })),
    ),
  );
  const runs = levels.flatMap((members) =>
    Array.from({ length: plan.runs }, (_, run) => ({ members, run })),
  );
  const perSweep = Math.ceil(SWEEP_BYTES / (size + 8 * LENGTHS.length * plan.pairs));

  for (let first = 0; first < runs.length; first += perSweep) {
    const draws: (Draw & { members: number })[] = [];
    for (const { members, run } of runs.slice(first, first + perSweep)) {
      draws.push({ members, ...newDraw(size, members, run, plan) });
      if (pace.due) await pace.rest();
    }
    // Sampling and searching count as half each.
    const report = (share: number): void =>
      onProgress?.((first + (share * draws.length) / 2) / runs.length);
    await samplePairs(graph, size, draws, pace, report);
    for (const [index, { members, isMember, samples }] of draws.entries()) {
      for (const { length, ersatz, shares } of cells.filter((cell) => cell.members === members)) {
        const { pairs } = samples.get(length)!;
        const share = await paths.share(pairs, length, { isMember, ersatz }, pace);
        if (share !== null) shares.push(share);
      }
      report(1 + (index + 1) / draws.length);
    }
  }
  return cells.map(({ shares, ...cell }) => ({ ...cell, ...summarise(shares) }));
}
