// The paper's whole experiment on the GitHub graph, as `social-pal coverage` runs it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { readGraph } from '../formats/graph.js';
import { measureCoverage } from '../server/coverage/experiment.js';
import { PAPER_PLAN } from '../server/coverage/plan.js';
import { Graph } from '../server/graph/graph.js';
import { packageRoot } from '../server/package-root.js';
import type { Figure } from './figure.js';

export default async function coverage(): Promise<Figure[]> {
  const data = process.env.TEST_DATA_DIR ?? join(packageRoot(), '../shared/data');
  const file = join(data, 'graphs/github-developers.csv.gz');
  if (!existsSync(file)) throw new Error('the public test data is absent (TEST_DATA_DIR)');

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
