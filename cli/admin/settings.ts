import { type Command, InvalidArgumentError, Option } from 'commander';
import { tabulate } from '../../main/terminal-text.js';
import { MAX_LENGTHS, type MaxLength } from '../../protocol/limits.js';
import { withDataOptions } from '../options.js';
import { print, printJson } from '../output.js';
import { asOperator, type ListOptions } from './operator.js';

interface Flags extends ListOptions {
  name?: string;
  maxLength?: string;
  selfReportedTies?: 'on' | 'off';
  inviteDays?: number;
  epochHours?: number;
}

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    if (Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

export function settingsCommand(admin: Command): void {
  withDataOptions(admin.command('settings'))
    .description("show the group's settings, after changing those that are given")
    .option('--name <name>', 'what members see the group called')
    .addOption(
      new Option('--max-length <n>', 'the longest path that is found').choices(
        MAX_LENGTHS.map(String),
      ),
    )
    .addOption(
      new Option(
        '--self-reported-ties <switch>',
        "count members' ties to non-members on their word alone",
      ).choices(['on', 'off']),
    )
    .option('--invite-days <n>', 'how long a new invite is good for', between(0.01, 365))
    .option('--epoch-hours <n>', 'the life of a capability', between(0.02, 2160))
    .option('--json', 'as one object')
    .action(async (flags: Flags) => {
      const { changeSettings } = await import('../../server/console/settings.js');
      const { name, maxLength, selfReportedTies, inviteDays, epochHours } = flags;
      const settings = await asOperator(flags, (store, by) =>
        changeSettings(store, by, {
          name,
          maxLength: maxLength === undefined ? undefined : (Number(maxLength) as MaxLength),
          selfReportedTies: selfReportedTies && selfReportedTies === 'on',
          inviteDays,
          epochHours,
        }),
      );
      if (flags.json) return printJson(settings);
      const lines = tabulate([
        ['name', settings.name],
        ['max-length', String(settings.maxLength)],
        ['self-reported-ties', settings.selfReportedTies ? 'on' : 'off'],
        ['invite-days', String(settings.inviteDays)],
        ['epoch-hours', String(settings.epochHours)],
      ]);
      for (const line of lines) print(line);
    });
}
