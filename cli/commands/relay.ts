import { type Command, Option } from 'commander';
import { messageOf } from '../../protocol/errors.js';
import { untilStopped } from '../lifetime.js';
import { integer, port, repeated } from '../options.js';
import { log, print } from '../output.js';

interface Flags {
  keys?: string[];
  anyGroup?: boolean;
  host: string;
  port: number;
  trustProxy?: boolean;
  maxDevices?: number;
}

/** Follows the key files, so that fresh ones need no restart. A bad one leaves the last in use. */
async function followKeys(paths: string[]): Promise<(publicKey: Buffer) => boolean> {
  const [{ readKeyFiles }, { watchFile }] = await Promise.all([
    import('../../relay/key-file.js'),
    import('node:fs'),
  ]);
  const read = (): ReturnType<typeof readKeyFiles> => {
    const keys = readKeyFiles(paths);
    log(`The keys last until ${new Date(keys.until).toISOString().slice(0, 10)}.`);
    return keys;
  };
  let keys = read();
  for (const path of paths) {
    watchFile(path, { persistent: false, interval: 1000 }, () => {
      try {
        keys = read();
      } catch (error) {
        log(`${messageOf(error)}; keeping the earlier keys`);
      }
    });
  }
  return (publicKey) => keys.serves(publicKey);
}

export function relayCommand(program: Command): void {
  program
    .command('relay')
    .description('run a relay, for networks that keep their devices apart')
    .option('--keys <file>', 'serve this group; from `admin relay-keys` (repeatable)', repeated)
    .addOption(new Option('--any-group', 'serve every group, each apart').conflicts('keys'))
    .option('--host <host>', 'listen on this address', '0.0.0.0')
    .option('--port <n>', 'listen on this port; 0 picks a free one', port, 7434)
    .option('--trust-proxy', "take each device's address from X-Forwarded-For")
    .option('--max-devices <n>', 'admit this many at once (default: 5000)', integer(2, 1_000_000))
    .action(async ({ keys, anyGroup, ...options }: Flags, command: Command) => {
      if (!keys && !anyGroup) command.error('error: give --keys, or --any-group', { exitCode: 2 });
      const [{ Relay }, { formatEndpoint }] = await Promise.all([
        import('../../relay/relay.js'),
        import('../../protocol/addresses.js'),
      ]);
      const serves = keys ? await followKeys(keys) : () => true;
      const relay = await Relay.start({ ...options, serves });
      const stopped = untilStopped();
      print(`listening on ws://${formatEndpoint({ host: options.host, port: relay.port })}`);
      await stopped;
      await relay.close();
    });
}
