import type { Command } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print } from '../output.js';
import { withStore } from '../store.js';

export function kioskCommand(admin: Command): void {
  withDataOptions(admin.command('kiosk'))
    .description('print a single-use invite link that enrols a kiosk')
    .argument('<name>', 'what visitors will know it by, such as "Main hall"')
    .action(async (name: string, flags: DataOptions) => {
      const { commandOperator, recordAction } = await import('../../server/console/action-log.js');
      const { createKioskInvite } = await import('../../server/group/invites.js');
      const { readKioskPin } = await import('../../server/kiosks/event.js');
      await withStore(flags, async (store) => {
        const link = await createKioskInvite(store, name);
        await store.write((writer) =>
          recordAction(writer, commandOperator(), { kind: 'invite-kiosk', detail: name.trim() }),
        );
        print(link);
        log(`the PIN to leave a kiosk is ${await readKioskPin(store)}`);
      });
    });
}
