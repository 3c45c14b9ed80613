import { type Command, InvalidArgumentError, Option } from 'commander';
import { SoPaLError } from '../../protocol/errors.js';
import { PAPER_PLAN, type Plan } from '../../server/coverage/plan.js';
import { coverageTable, saveChart } from '../coverage-report.js';
import { integer } from '../options.js';
import { print, printJson } from '../output.js';
import { withProgress } from '../progress.js';

function percentages(text: string): number[] {
  const values = text.split(',').map((part) => Number(part.replace(/%\s*$/, '')));
  if (values.every((value) => value > 0 && value <= 100)) return values;
  throw new InvalidArgumentError('It must be percentages above 0 and up to 100, such as 20,40.');
}

export function coverageCommand(program: Command): void {
  const { members, pairs, runs, seed } = PAPER_PLAN;
  program
    .command('coverage')
    .description('work out how many people must join before paths are found')
    .argument('<file>', 'an edge list, an org chart or a team list')
    .addOption(
      new Option('--members <list>', 'the percentages of people who have joined')
        .argParser(percentages)
        .default(members, members.join()),
    )
    .option('--pairs <n>', 'pairs to draw for each length and run', integer(1, 10_000_000), pairs)
    .option('--runs <n>', 'how often to choose the members afresh', integer(1, 10_000), runs)
    .option(
      '--seed <n>',
      'the same seed gives the same result',
      integer(0, Number.MAX_SAFE_INTEGER),
      seed,
    )
    .option('--svg <file>', 'also draw the chart')
    .option('--json', 'print an array of {members, length, ersatz, mean, sd}, in percent')
    .action(async (file: string, flags: Plan & { svg?: string; json?: boolean }) => {
      const [{ readGraph }, { Graph }, { measureCoverage }, { coverageChart }] = await Promise.all([
        import('../../formats/graph.js'),
        import('../../server/graph/graph.js'),
        import('../../server/coverage/experiment.js'),
        import('../../server/coverage/chart.js'),
      ]);
      const { ids, edges } = await readGraph(file);
      if (edges.length === 0) throw new SoPaLError('no-ties', `${file} has no ties to measure`);
      const graph = Graph.fromPairs(ids.length, [edges]);
      const rows = await withProgress((show) =>
        measureCoverage(graph, ids.length, flags, {
          onProgress: (share) => show('Measuring', share),
        }),
      );
      if (flags.json) printJson(rows);
      else for (const line of coverageTable(rows)) print(line);
      if (flags.svg) await saveChart(flags.svg, coverageChart(rows));
    });
}
