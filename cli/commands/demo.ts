import { type Command, Option } from 'commander';
import { tidyUpOnSignals } from '../lifetime.js';
import { print, printJson } from '../output.js';

export function demoCommand(program: Command): void {
  program
    .command('demo')
    .description('run a whole group on this computer, over loopback')
    .argument('[file]', 'an edge list or an org chart (default: a sample office)')
    .option('--json', 'print the distances and exit')
    .addOption(
      new Option('--kiosk', 'show a conference kiosk, with sample badges').conflicts('json'),
    )
    .action(async (file: string | undefined, flags: { json?: boolean; kiosk?: boolean }) => {
      tidyUpOnSignals();
      if (flags.kiosk) return (await import('../view.js')).showKioskDemo(file);
      const { startDemo } = await import('../../main/demo/demo.js');
      const demo = await startDemo({ file });
      if (flags.json) {
        printJson(demo.distances);
        return demo.close();
      }
      for (const line of demo.table) print(line);
      await (await import('../view.js')).showApp({ demo });
    });
}
