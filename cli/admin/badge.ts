import type { Command } from 'commander';
import { csvLine } from '../../formats/csv-writer.js';
import type { Action } from '../../server/console/action-log.js';
import type { Badge } from '../../server/kiosks/badges.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { print } from '../output.js';
import { withStore } from '../store.js';

interface Flags extends DataOptions {
  all?: boolean;
  replace?: boolean;
  file?: string;
  new?: boolean;
  bySurname?: boolean;
}

function actionsFor(badges: Badge[], replaced: boolean): Action[] {
  if (replaced) return badges.map(({ person }) => ({ kind: 'replace-badge', person }));
  if (badges.length === 1) return [{ kind: 'badges', person: badges[0]!.person }];
  return [{ kind: 'badges', detail: `for ${badges.length} people` }];
}

export function badgeCommand(admin: Command): void {
  withDataOptions(admin.command('badge'))
    .description("print each person's code for signing in at a kiosk; the same one every time")
    .argument('[id...]', 'what the imported file calls them')
    .option('--all', "print everyone's, as CSV with the columns id, name and code")
    .option('--file <source>', 'as --all, for those in one imported file')
    .option('--new', 'as --all, for those whose badge has not been printed yet')
    .option('--by-surname', 'in order of surname, with a column for the company')
    .option('--replace', 'give them new codes; the old ones stop working')
    .action(async (ids: string[], flags: Flags, command: Command) => {
      const { file, new: onlyNew, bySurname, replace = false } = flags;
      const all = Boolean(flags.all || onlyNew || file !== undefined);
      if (all === ids.length > 0) command.error('error: give either IDs or --all');
      if (all && replace) command.error('error: --replace needs IDs, not --all');
      if (bySurname && !all) command.error('error: --by-surname needs --all, --file or --new');
      const { commandOperator, recordAction } = await import('../../server/console/action-log.js');
      const { allBadges, badgesFor, notePrinted, replaceBadges } = await import(
        '../../server/kiosks/badges.js'
      );
      await withStore(flags, async (store) => {
        const badges = await (all
          ? allBadges(store, { file, onlyNew, bySurname })
          : (replace ? replaceBadges : badgesFor)(store, ids));
        await store.write(async (writer) => {
          for (const action of actionsFor(badges, replace)) {
            await recordAction(writer, commandOperator(), action);
          }
          await notePrinted(
            writer,
            badges.map(({ person }) => person),
          );
        });
        const columns = [
          'id',
          'name',
          'code',
          ...(bySurname ? (['company'] as const) : []),
        ] as const;
        if (all) print(csvLine(columns));
        for (const badge of badges)
          print(all ? csvLine(columns.map((column) => badge[column])) : badge.code);
      });
    });
}
