import type { Command } from 'commander';
import { csvLine } from '../../formats/csv-writer.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { print } from '../output.js';
import { withStore } from '../store.js';

export function tiesCommand(admin: Command): void {
  withDataOptions(admin.command('ties'))
    .description('print every tie that counts, as sorted CSV')
    .action(async (flags: DataOptions) => {
      const { listTies } = await import('../../server/group/ties.js');
      const ties = await withStore(flags, (store) => listTies(store.read));
      for (const row of [['a', 'b'], ...ties]) print(csvLine(row));
    });
}
