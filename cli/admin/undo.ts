import type { Command } from 'commander';
import { counted } from '../../formats/findings.js';
import { withDataOptions } from '../options.js';
import { print, printJson } from '../output.js';
import { asOperator, type ListOptions, minuteOf } from './operator.js';

export function undoCommand(admin: Command): void {
  withDataOptions(admin.command('undo'))
    .description('take back the last import or directory sync')
    .option('--json', 'print the counts as JSON')
    .action(async (flags: ListOptions) => {
      const { undoImport } = await import('../../server/console/files.js');
      const undone = await asOperator(flags, undoImport);
      if (flags.json) return printJson(undone);
      const changed = (
        [
          [undone.peopleRemoved, 'person', 'removed'],
          [undone.membersSuspended, 'person', 'suspended, having joined since'],
          [undone.peopleRestored, 'person', 'restored'],
          [undone.tiesRemoved, 'tie', 'removed'],
          [undone.tiesRestored, 'tie', 'restored'],
        ] as const
      ).flatMap(([count, unit, what]) => (count > 0 ? `${counted(count, unit)} ${what}` : []));
      const what = undone.kind === 'file' ? 'import of' : 'sync with';
      print(`Took back the ${what} ${undone.source}, of ${minuteOf(undone.at)}.`);
      print(`Changes: ${changed.join(', ') || 'none'}`);
      if (undone.kind === 'directory')
        print('The next sync reads the directory again, so mend it first.');
    });
}
