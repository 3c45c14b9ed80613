import type { Command } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { print } from '../output.js';
import { asOperator } from './operator.js';

interface Flags extends DataOptions {
  all?: boolean;
  file?: string;
  new?: boolean;
  csv?: boolean;
  web?: boolean;
}

export function inviteCommand(admin: Command): void {
  withDataOptions(admin.command('invite'))
    .description('print a single-use invite link for each person')
    .argument('[id...]', 'what the imported file calls them')
    .option('--all', 'everyone who has no device yet, as CSV')
    .option('--file <source>', 'as --all, for those in one imported file')
    .option('--new', 'as --all, for those who have no invite that is still good')
    .option('--csv', 'a file for a mail merge: id, name, email, invite, expires')
    .option('--web', "https:// links, which also open in a phone's browser")
    .action(async (ids: string[], flags: Flags, command: Command) => {
      const { file, new: onlyNew } = flags;
      const all = Boolean(flags.all || onlyNew || file !== undefined);
      if (ids.length > 0 === all) command.error('error: give either IDs or --all');
      const { invite, inviteSheet } = await import('../../server/console/invites.js');
      await asOperator(flags, async (store, by) => {
        if (all || flags.csv) {
          const parts = inviteSheet(store, by, all ? { file, onlyNew } : ids, flags.web);
          for await (const part of parts) process.stdout.write(part);
        } else {
          for (const link of await invite(store, by, ids, flags.web)) print(link);
        }
      });
    });
}
