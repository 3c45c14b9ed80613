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
    .addOption(
      new Option('--phone', 'also show a phone in the sample office').conflicts(['json', 'kiosk']),
    )
    .action(
      async (
        file: string | undefined,
        flags: { json?: boolean; kiosk?: boolean; phone?: boolean },
      ) => {
        tidyUpOnSignals();
        if (flags.kiosk) return (await import('../view.js')).showKioskDemo(file);
        const { startDemo } = await import('../../main/demo/demo.js');
        // Programs rely on the lengths in JSON, which end at 4.
        const demo = await startDemo({
          file,
          phone: flags.phone,
          ...(flags.json && { fitted: false }),
        });
        if (flags.json) {
          printJson(demo.distances);
          return demo.close();
        }
        for (const line of demo.table) print(line);
        if (demo.phoneUrl) print(`phone ${demo.phoneUrl}`);
        await (await import('../view.js')).showApp({ demo });
      },
    );
}
