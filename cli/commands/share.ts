import { text as readAll } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import type { SecretInput } from '../../client/shares.js';
import { LONGEST_LENGTH } from '../../protocol/limits.js';
import { type DeviceFlags, whileRunning, withDevice, withDeviceOptions } from '../device.js';
import { integer, seconds } from '../options.js';
import { log, print, printJson } from '../output.js';

interface Flags extends DeviceFlags {
  wifi?: string;
  security: 'WPA' | 'WEP' | 'nopass';
  note: string;
  within: number;
  for: number;
  json?: boolean;
}

async function readSecret(
  given: string | undefined,
  { wifi, security, note }: Flags,
): Promise<SecretInput> {
  let text = given ?? '';
  if (given === undefined && security !== 'nopass') {
    if (process.stdin.isTTY) log(`Type the ${wifi ? 'password' : 'note'}, then Enter and Ctrl-D.`);
    text = (await readAll(process.stdin)).replace(/\r?\n$/, '');
  }
  return wifi === undefined
    ? { kind: 'note', title: note, text }
    : { kind: 'wifi', ssid: wifi, password: text, security };
}

export function shareCommand(program: Command): void {
  withDeviceOptions(program.command('share'))
    .description('offer a Wi-Fi password or a note to everyone within a length')
    .argument(
      '[secret]',
      'the password or the text (default: standard input, which other users cannot see)',
    )
    .option('--wifi <name>', "the secret is this network's password")
    .addOption(
      new Option('--security <kind>', "the network's kind")
        .choices(['WPA', 'WEP', 'nopass'])
        .default('WPA'),
    )
    .addOption(
      new Option('--note <title>', 'the secret is a note with this title')
        .default('Note')
        .conflicts('wifi'),
    )
    .option('--within <n>', 'the longest length that may take it', integer(0, LONGEST_LENGTH), 2)
    .option('--for <seconds>', 'stop after this long', seconds, 3600)
    .option('--json', 'print one object a line')
    .action(async (given: string | undefined, flags: Flags) => {
      const secret = await readSecret(given, flags);
      await withDevice(flags, async (device) => {
        const { title, within } = device.share(secret, {
          within: flags.within,
          seconds: flags.for,
        });
        const stopped = whileRunning(device, flags.for);
        if (within < flags.within)
          log('This group counts self-reported ties, so only direct ties may take it.');
        if (flags.json) printJson({ event: 'ready', port: device.network?.port, within });
        else log(`Offering ${title} to everyone within ${within}. Ctrl-C stops.`);
        let reported = 0;
        device.on('change', () => {
          for (const { id, name } of device.state.shares[0]?.takenBy.slice(reported) ?? []) {
            reported++;
            if (flags.json) printJson({ event: 'taken', id, name });
            else print(`Taken by ${name}`);
          }
        });
        await stopped;
      });
    });
}
