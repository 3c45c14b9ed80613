import type { Command } from 'commander';
import { integer, withDataOptions } from '../options.js';
import { withStore } from '../store.js';
import { type ListOptions, minuteOf, printList } from './operator.js';

export function logCommand(admin: Command): void {
  withDataOptions(admin.command('log'))
    .description('show what operators have done, oldest first')
    .option('--last <n>', 'how many actions', integer(1, 1_000_000), 50)
    .option('--json', 'as an array')
    .action(async (flags: ListOptions & { last: number }) => {
      const { listActions } = await import('../../server/console/action-log.js');
      const actions = await withStore(flags, ({ read }) => listActions(read, flags.last));
      printList(flags, actions.reverse(), {
        When: ({ at }) => minuteOf(at),
        Who: ({ name, via }) => `${name} (${via})`,
        What: ({ what, person, detail }) => [what, person, detail].filter(Boolean).join(': '),
      });
    });
}
