import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { type Command, Option } from 'commander';
import { codeOf, messageOf, wrapError } from '../../protocol/errors.js';
import type { RunningServer, ServerOptions } from '../../server/server.js';
import { untilStopped } from '../lifetime.js';
import { type DataOptions, list, maxLengthOption, port, withDataOptions } from '../options.js';
import { print } from '../output.js';

/** How long requests under way get to finish when the server is told to stop. */
const GRACE_MS = 10_000;

interface Flags extends DataOptions {
  host: string;
  port?: number;
  maxLength?: ServerOptions['maxLength'];
  publicUrl?: string;
  plainHttp?: boolean;
  tlsCert?: string;
  tlsKey?: string;
  pin?: string;
  domain?: string;
  acmeUrl?: string;
  relay?: boolean;
  trustProxy?: string[];
  metricsFrom?: string[];
  logLevel: string;
}

function readPem(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw wrapError('cannot-read', `cannot read ${path}`, error);
  }
}

function optionsOf({ data, tlsCert, tlsKey, pin, relay: _, ...same }: Flags): ServerOptions {
  return {
    ...same,
    dataDir: data,
    tls: tlsCert && tlsKey ? () => ({ cert: readPem(tlsCert), key: readPem(tlsKey) }) : undefined,
    pin:
      pin === undefined || pin === 'group' || pin === 'none' ? pin : { certificate: readPem(pin) },
  };
}

async function serve(flags: Flags, command: Command): Promise<void> {
  if (!flags.tlsCert !== !flags.tlsKey)
    command.error('error: --tls-cert and --tls-key go together');
  // Where memory is plentiful, V8 would let the heap grow to four times what is live. A limit much
  // tighter than this has it collect every few dozen downloads, which costs a third of their rate.
  setFlagsFromString('--heap-growing-percent=150');
  let running: RunningServer | undefined;
  // A renewal's hook sends this, and it must not end even a server that is still starting.
  process.on('SIGHUP', () => running?.reload());
  const [{ startServer }, { announceServer }, { pino }] = await Promise.all([
    import('../../server/server.js'),
    import('../../main/network/server-announcer.js'),
    import('pino'),
  ]);
  // A log on a full disk must not take the server down with it.
  process.stderr.on('error', () => {});
  const log = pino({ base: null, level: flags.logLevel }, process.stderr);
  const relay = flags.relay ? (await import('../../main/own-relay.js')).ownRelay : undefined;
  const server = await startServer({ ...optionsOf(flags), relay, log }).catch((error: unknown) => {
    if (codeOf(error) === 'bad-option') command.error(`error: ${messageOf(error)}`);
    throw error;
  });
  running = server;
  // A server with a public URL does not move, so nobody has to look for it.
  const announcer = flags.publicUrl ? undefined : announceServer(server, flags.host);
  const stopped = untilStopped();
  print(`listening on ${server.url}`);
  await stopped;
  log.info('stopping');
  await Promise.all([announcer?.close(), server.close(GRACE_MS)]);
}

export function serverCommand(program: Command): void {
  withDataOptions(program.command('server'))
    .description("run a group's server")
    .option('--host <host>', 'listen on this address; "::" is all, of IPv4 and IPv6', '::')
    .option('--port <n>', 'listen on this port; 0 picks a free one (default: 7433)', port)
    .addOption(maxLengthOption('the longest length to find; it is stored (at first: 4)'))
    .option('--relay', 'also run a relay on this port, through which phones meet')
    .option(
      '--domain <name>',
      "get and renew a certificate that phones trust, agreeing to the authority's terms; without --port, listen on 443 too",
    )
    .option('--acme-url <url>', "that authority's directory (default: Let's Encrypt's)")
    .option('--public-url <url>', 'where devices reach the server, as invites will say')
    .option('--plain-http', 'speak plain HTTP, behind a proxy that ends TLS')
    .option(
      '--tls-cert <file>',
      "serve this certificate instead of the group's own, and its renewals",
    )
    .option('--tls-key <file>', "that certificate's key")
    .option(
      '--pin <which>',
      'the certificate that invites pin: "group", a file, or "none" to trust public authorities (default: "group" if it is the one served)',
    )
    .option(
      '--trust-proxy <networks>',
      'believe X-Forwarded-For from these addresses or ranges, "loopback" or "private"',
      list,
    )
    .option('--metrics-from <networks>', 'who may read /metrics (default: "loopback")', list)
    .addOption(
      new Option('--log-level <level>', '"debug" adds a line for each request')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .action(serve);
}
