import type { Command } from 'commander';
import { coverageTable, saveChart } from '../coverage-report.js';
import { withDataOptions } from '../options.js';
import { print, printJson } from '../output.js';
import { withProgress } from '../progress.js';
import { withStore } from '../store.js';
import type { ListOptions } from './operator.js';

export function groupCoverageCommand(admin: Command): void {
  withDataOptions(admin.command('coverage'))
    .description("run the coverage experiment on the group's own graph")
    .option('--svg <file>', 'also draw the chart')
    .option('--json', 'as one object')
    .action(async (flags: ListOptions & { svg?: string }) => {
      const { groupCoverage } = await import('../../server/coverage/group.js');
      const { svg, ...result } = await withStore(flags, ({ read }) =>
        withProgress((show) =>
          groupCoverage(read, { onProgress: (share) => show('Measuring', share) }),
        ),
      );
      const imported = result.imported.map(({ length, share }) =>
        share === null
          ? `No pair is ${length} steps apart.`
          : `Imported ties alone join ${Number(share.toFixed(2))}% of the pairs ${length} steps apart.`,
      );
      const today = `${result.members} of ${result.people} people have joined.`;
      if (flags.json) printJson(result);
      else for (const line of [...coverageTable(result.rows), '', today, ...imported]) print(line);
      if (flags.svg) await saveChart(flags.svg, svg);
    });
}
