import type { Command } from 'commander';
import { untilStopped } from '../lifetime.js';
import { print, printJson } from '../output.js';

export function demoCommand(program: Command): void {
  program
    .command('demo')
    .description('run a whole group on this computer, over loopback')
    .argument('[file]', 'an edge list or an org chart (default: a sample office)')
    .option('--json', 'print the distances and exit')
    .action(async (file: string | undefined, flags: { json?: boolean }) => {
      const { startDemo } = await import('../../main/demo/demo.js');
      const demo = await startDemo({ file });
      try {
        if (flags.json) return printJson(demo.distances);
        for (const line of demo.table) print(line);
        await untilStopped();
      } finally {
        await demo.close();
      }
    });
}
