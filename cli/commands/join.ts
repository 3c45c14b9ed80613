import type { Command } from 'commander';
import { profileOption } from '../options.js';
import { print } from '../output.js';

export function joinCommand(program: Command): void {
  program
    .command('join')
    .description('enrol this device in a group')
    .argument('<invite>', 'the invite link, in quotes')
    .addOption(profileOption())
    .option(
      '--device-name <name>',
      'how it appears in your own list of devices (default: the host name)',
    )
    .action(async (invite: string, flags: { profile: string; deviceName?: string }) => {
      const { SoPaLClient } = await import('../../client/node/client.js');
      const { followLink } = await import('../../main/network/follow-link.js');
      const { status } = await SoPaLClient.join(await followLink(invite), {
        profileDir: flags.profile,
        deviceName: flags.deviceName,
      });
      const who = status.kind === 'kiosk' ? `the kiosk ${status.me.name}` : status.me.name;
      print(`Joined ${status.group.name} as ${who}.`);
    });
}
