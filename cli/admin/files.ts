import type { Command } from 'commander';
import { withDataOptions } from '../options.js';
import { log } from '../output.js';
import { asOperator, type ListOptions, printList } from './operator.js';

export function filesCommand(admin: Command): void {
  withDataOptions(admin.command('files'))
    .description('list the imported files, and how many ties each gives')
    .option('--remove <source>', "instead, take back one file's ties; its people stay")
    .option('--json', 'as an array')
    .action(async (flags: ListOptions & { remove?: string }) => {
      const { listFiles, removeFile } = await import('../../server/console/files.js');
      await asOperator(flags, async (store, by) => {
        if (flags.remove === undefined) {
          printList(flags, await listFiles(store.read), {
            Source: ({ source }) => source,
            Ties: ({ ties }) => String(ties),
          });
        } else {
          await removeFile(store, by, flags.remove);
          log(`Removed the ties of ${flags.remove}.`);
        }
      });
    });
}
