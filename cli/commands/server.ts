import { type Command, Option } from 'commander';
import { MAX_LENGTHS, type MaxLength } from '../../protocol/limits.js';
import { untilStopped } from '../lifetime.js';
import { type DataOptions, port, withDataOptions } from '../options.js';
import { print } from '../output.js';

interface Flags extends DataOptions {
  host: string;
  port?: number;
  maxLength?: string;
}

export function serverCommand(program: Command): void {
  withDataOptions(program.command('server'))
    .description("run a group's server")
    .option('--host <host>', 'listen on this address', '0.0.0.0')
    .option('--port <n>', 'listen on this port; 0 picks a free one (default: 7433)', port)
    .addOption(
      new Option(
        '--max-length <n>',
        'the longest length to find; it is stored (at first: 4)',
      ).choices(MAX_LENGTHS.map(String)),
    )
    .action(async ({ data, databaseUrl, host, port, maxLength }: Flags) => {
      const [{ startServer }, { announceServer }, { pino }] = await Promise.all([
        import('../../server/server.js'),
        import('../../main/network/server-announcer.js'),
        import('pino'),
      ]);
      const server = await startServer({
        dataDir: data,
        databaseUrl,
        host,
        port,
        maxLength: maxLength === undefined ? undefined : (Number(maxLength) as MaxLength),
        log: pino({ base: null }, process.stderr),
      });
      const announcer = announceServer(server, host);
      const stopped = untilStopped();
      print(`listening on ${server.url}`);
      await stopped;
      await announcer.close();
      await server.close();
    });
}
