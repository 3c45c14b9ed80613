import type { Command } from 'commander';
import { type DataOptions, integer, withDataOptions } from '../options.js';
import { printJson } from '../output.js';
import { withStore } from '../store.js';

const DAY_MS = 86_400_000;

export function relayKeysCommand(admin: Command): void {
  withDataOptions(admin.command('relay-keys'))
    .description('print the public keys by which a relay admits members, for `relay --keys`')
    .option('--days <n>', 'how far ahead', integer(1, 3650), 365)
    .action(async (flags: DataOptions & { days: number }) => {
      const [{ makeKeyFile }, { addressOf }, { readSettings }] = await Promise.all([
        import('../../protocol/relay-keys.js'),
        import('../../server/group/address.js'),
        import('../../server/group/settings.js'),
      ]);
      await withStore(flags, async (store) => {
        const { epochs } = await readSettings(store.read);
        const file = makeKeyFile(
          store.secret,
          epochs,
          store.now(),
          store.now() + flags.days * DAY_MS,
        );
        const { urls, pin } = await addressOf(store);
        printJson({ ...file, server: { urls, pin } });
      });
    });
}
