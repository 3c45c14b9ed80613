import type { Command } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { print } from '../output.js';
import { withStore } from '../store.js';

export function inviteCommand(admin: Command): void {
  withDataOptions(admin.command('invite'))
    .description('print a single-use invite link for each person')
    .argument('<id...>', 'what the imported file calls them')
    .action(async (ids: string[], flags: DataOptions) => {
      const { createInvites } = await import('../../server/group/invites.js');
      for (const link of await withStore(flags, (store) => createInvites(store, ids))) print(link);
    });
}
