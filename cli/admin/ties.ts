import { once } from 'node:events';
import type { Command } from 'commander';
import { csvLine } from '../../formats/csv-writer.js';
import { printable } from '../../main/terminal-text.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { print } from '../output.js';
import { withStore } from '../store.js';

const LINES_PER_WRITE = 10_000;

export function tiesCommand(admin: Command): void {
  withDataOptions(admin.command('ties'))
    .description('print every tie that counts, as sorted CSV')
    .action(async (flags: DataOptions) => {
      const { listTies } = await import('../../server/group/ties.js');
      const ties = await withStore(flags, (store) => listTies(store.read));
      print('a,b');
      for (let from = 0; from < ties.length; from += LINES_PER_WRITE) {
        const lines = ties
          .slice(from, from + LINES_PER_WRITE)
          .map((tie) => printable(csvLine(tie)));
        if (!process.stdout.write(`${lines.join('\n')}\n`)) await once(process.stdout, 'drain');
      }
    });
}
