import type { Command } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print } from '../output.js';
import { asOperator } from './operator.js';

export function kioskCommand(admin: Command): void {
  withDataOptions(admin.command('kiosk'))
    .description('print a single-use invite link that enrols a kiosk')
    .argument('<name>', 'what visitors will know it by, such as "Main hall"')
    .action(async (name: string, flags: DataOptions) => {
      const { inviteKiosk } = await import('../../server/console/kiosks.js');
      const { readKioskPin } = await import('../../server/kiosks/event.js');
      await asOperator(flags, async (store, by) => {
        print(await inviteKiosk(store, by, name));
        log(`the PIN to leave a kiosk is ${await readKioskPin(store)}`);
      });
    });
}
