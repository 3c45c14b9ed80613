import type { Command } from 'commander';
import { type NetworkFlags, networkSettingsOf, withNetworkOptions } from '../device.js';
import { seconds } from '../options.js';

export function appCommand(program: Command): void {
  withNetworkOptions(program.command('app'))
    .description("run the app, or a kiosk's profile, in the browser view")
    .option('--idle <seconds>', 'how long a kiosk waits for an idle visitor (default: 45)', seconds)
    .option('--place <link>', 'put a kiosk in this place (default: the one that has its name)')
    .action(async (flags: NetworkFlags & { idle?: number; place?: string }) => {
      const { showApp } = await import('../view.js');
      const network = networkSettingsOf(flags);
      const { profile: profileDir, idle: idleSeconds, place } = flags;
      await showApp({ profileDir, network, idleSeconds, place });
    });
}
