import { newDraw } from '../../server/coverage/experiment.js';
import { Pace } from '../../server/coverage/pace.js';
import { samplePairs } from '../../server/coverage/sample-pairs.js';
import { Graph } from '../../server/graph/graph.js';

export const graphOf = (size, ties) => Graph.fromPairs(size, [ties.flat()]);

export const pairsIn = (flat) =>
  Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);

/** The members and the samples of one run of the experiment. */
export async function drawFrom(graph, size, members, run, plan) {
  const draw = newDraw(size, members, run, plan);
  await samplePairs(graph, size, [draw], new Pace(), () => {});
  return draw;
}

/** The ties that the server is taken to know. */
export function knownTies(ties, isMember, ersatz) {
  return ties.filter(([a, b]) =>
    ersatz ? isMember[a] || isMember[b] : isMember[a] && isMember[b],
  );
}
