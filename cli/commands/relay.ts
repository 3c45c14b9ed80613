import { type Command, Option } from 'commander';
import type { ServerAddress } from '../../protocol/invite.js';
import type { KeyFile } from '../../protocol/relay-keys.js';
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

/** Follows the key files and their servers, so that fresh keys need no restart. */
async function followKeys(paths: string[]): Promise<(publicKey: Buffer) => boolean> {
  const [{ KeyFollower }, { ServerApi }, { connectByHttps }, { keyFileSchema }] = await Promise.all(
    [
      import('../../relay/key-follower.js'),
      import('../../client/server-api.js'),
      import('../../client/node/https.js'),
      import('../../protocol/relay-keys.js'),
    ],
  );
  const fetchKeys = (server: ServerAddress): Promise<KeyFile> =>
    new ServerApi(connectByHttps, server).json(
      { method: 'GET', path: '/v1/relay-keys' },
      keyFileSchema,
    );
  const groups = await Promise.all(
    paths.map((path) => KeyFollower.start(path, { fetchKeys, log })),
  );
  return (publicKey) => {
    if (groups.some((group) => group.serves(publicKey))) return true;
    for (const group of groups) group.askEarly();
    return false;
  };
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
      const [{ Relay }, { formatEndpoint, plainAddress }] = await Promise.all([
        import('../../relay/relay.js'),
        import('../../protocol/addresses.js'),
      ]);
      const host = plainAddress(options.host);
      const serves = keys ? await followKeys(keys) : () => true;
      const relay = await Relay.start({ ...options, host, serves });
      const stopped = untilStopped();
      print(`listening on ws://${formatEndpoint({ host, port: relay.port })}`);
      await stopped;
      await relay.close();
    });
}
