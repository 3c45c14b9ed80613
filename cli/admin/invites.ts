import { type Command, Option } from 'commander';
import { counted } from '../../device/wording.js';
import { withDataOptions } from '../options.js';
import { log } from '../output.js';
import { asOperator, type ListOptions, minuteOf, printList } from './operator.js';

interface Flags extends ListOptions {
  cancel?: string[];
  cancelAll?: boolean;
}

export function invitesCommand(admin: Command): void {
  withDataOptions(admin.command('invites'))
    .description("list the invites that can still be used, kiosks' too")
    .option('--cancel <invite...>', "instead, cancel these: by ID, link, person or kiosk's name")
    .addOption(new Option('--cancel-all', 'instead, cancel them all').conflicts('cancel'))
    .option('--json', 'as an array')
    .action(async (flags: Flags) => {
      const { cancelInvites, listInvites } = await import('../../server/console/open-invites.js');
      const which = flags.cancelAll ? 'all' : flags.cancel;
      await asOperator(flags, async (store, by) => {
        if (which)
          return log(`Cancelled ${counted(await cancelInvites(store, by, which), 'invite')}.`);
        printList(flags, await listInvites(store), {
          ID: ({ id }) => id,
          For: ({ person, kiosk }) => person ?? `the kiosk ${kiosk}`,
          Name: ({ name }) => name ?? '',
          'Good until': ({ expiresAt }) => minuteOf(expiresAt),
        });
      });
    });
}
