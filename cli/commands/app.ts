import type { Command } from 'commander';
import { type NetworkFlags, networkSettingsOf, withNetworkOptions } from '../device.js';
import { seconds } from '../options.js';

export function appCommand(program: Command): void {
  withNetworkOptions(program.command('app'))
    .description("run the app, or a kiosk's profile, in the browser view")
    .option('--idle <seconds>', 'how long a kiosk waits for an idle visitor (default: 45)', seconds)
    .action(async (flags: NetworkFlags & { idle?: number }) => {
      const { showApp } = await import('../view.js');
      const network = networkSettingsOf(flags);
      await showApp({ profileDir: flags.profile, network, idleSeconds: flags.idle });
    });
}
