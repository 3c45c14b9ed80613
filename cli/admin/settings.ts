import { type Command, InvalidArgumentError, Option } from 'commander';
import { tabulate } from '../../main/terminal-text.js';
import type { MaxLength } from '../../protocol/limits.js';
import { list, maxLengthOption, withDataOptions } from '../options.js';
import { print, printJson } from '../output.js';
import { asOperator, type ListOptions } from './operator.js';

interface Flags extends ListOptions {
  name?: string;
  maxLength?: MaxLength | 'auto';
  selfReportedTies?: 'on' | 'off';
  inviteDays?: number;
  epochHours?: number;
  networks?: string[];
  relay?: string;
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
    .addOption(maxLengthOption('the longest path that is found; "auto" fits it to the graph'))
    .addOption(
      new Option(
        '--self-reported-ties <switch>',
        "count members' ties to non-members on their word alone",
      ).choices(['on', 'off']),
    )
    .option('--invite-days <n>', 'how long a new invite is good for', between(0.01, 365))
    .option('--epoch-hours <n>', 'the life of a capability', between(0.02, 2160))
    .option('--networks <cidr,...>', 'ranges that devices treat as local, or "none"', list)
    .option('--relay <url>', 'a relay that runs apart, for devices to learn of, or "none"')
    .option('--json', 'as one object')
    .action(async (flags: Flags) => {
      const { changeSettings } = await import('../../server/console/settings.js');
      const { name, maxLength, selfReportedTies, inviteDays, epochHours, networks, relay } = flags;
      const settings = await asOperator(flags, (store, by) =>
        changeSettings(store, by, {
          name,
          maxLength,
          selfReportedTies: selfReportedTies && selfReportedTies === 'on',
          inviteDays,
          epochHours,
          networks: networks?.filter((range) => range !== '' && range !== 'none'),
          relay: relay === 'none' ? '' : relay,
        }),
      );
      if (flags.json) return printJson(settings);
      const lines = tabulate([
        ['name', settings.name],
        [
          'max-length',
          settings.maxLength === 'auto' ? `auto (now ${settings.reach})` : `${settings.reach}`,
        ],
        ['self-reported-ties', settings.selfReportedTies ? 'on' : 'off'],
        ['invite-days', String(settings.inviteDays)],
        ['epoch-hours', String(settings.epochHours)],
        ['networks', settings.networks.join(',') || 'none'],
        ['relay', settings.relay || 'none'],
      ]);
      for (const line of lines) print(line);
    });
}
