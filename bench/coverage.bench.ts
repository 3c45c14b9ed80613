// The paper's whole experiment on the GitHub graph, as `social-pal coverage` runs it.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { readGraph } from '../formats/graph.js';
import { measureCoverage } from '../server/coverage/experiment.js';
import { PAPER_PLAN } from '../server/coverage/plan.js';
import { Graph } from '../server/graph/graph.js';
import type { Figure } from './figure.js';
import { publicGraph } from './public-data.js';

export default async function coverage(): Promise<Figure[]> {
  const file = publicGraph('github-developers.csv.gz');
  const start = performance.now();
  const { ids, edges } = await readGraph(file);
  const graph = Graph.fromPairs(ids.length, [edges]);
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const rows = await measureCoverage(graph, ids.length, PAPER_PLAN);
  delay.disable();
  const seconds = (performance.now() - start) / 1000;
  const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
  const atTwo = rows.flatMap(({ length, ersatz, mean }) =>
    length === 2 && ersatz ? (mean ?? 0) : [],
  );
  return [
    { name: 'the full experiment on the GitHub graph', value: seconds, unit: 's', atMost: 120 },
    { name: 'its peak memory', value: megabytes, unit: 'MB', atMost: 1000 },
    { name: 'its longest hold on the event loop', value: delay.max / 1e6, unit: 'ms' },
    {
      name: 'length 2 found, with ersatz people',
      value: Math.min(...atTwo),
      unit: '%',
      atLeast: 100,
    },
  ];
}
