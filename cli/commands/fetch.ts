import type { Command } from 'commander';
import type { Device } from '../../device/device.js';
import type { OfferView, PeerView } from '../../device/peer.js';
import { describePeer } from '../../main/describe.js';
import { SoPaLError } from '../../protocol/errors.js';
import { type DeviceFlags, whileRunning, withDevice, withDeviceOptions } from '../device.js';
import { seconds } from '../options.js';
import { log, print, printJson } from '../output.js';

interface Flags extends DeviceFlags {
  list?: boolean;
  for: number;
  json?: boolean;
}

function report(peer: PeerView, { kind, title, secret }: OfferView, json = false): void {
  const [who] = describePeer(peer);
  if (json) {
    printJson({ from: peer.name, length: peer.length, kind, title, ...secret });
  } else if (!secret) {
    print(`${who} offers ${kind === 'wifi' ? 'the Wi-Fi' : 'the note'} ${title}`);
  } else {
    log(`${title}, from ${who}:`);
    for (const line of (secret.kind === 'wifi' ? secret.password : secret.text).split(/\r?\n/))
      print(line);
  }
}

async function fetchFrom(device: Device, title: string | undefined, flags: Flags): Promise<void> {
  const handled = new Set<string>();
  let taken = false;
  let refused = false;
  const look = (): boolean => {
    for (const peer of device.peers.list()) {
      for (const offer of peer.offers) {
        if (taken || (title !== undefined && offer.title.toLowerCase() !== title.toLowerCase()))
          continue;
        refused ||= offer.state === 'refused';
        if (offer.state === 'taken') {
          taken = true;
          report(peer, offer, flags.json);
        } else if (!handled.has(offer.id)) {
          handled.add(offer.id);
          if (flags.list) report(peer, offer, flags.json);
          else device.peers.take(peer.id, offer.id);
        }
      }
    }
    return taken;
  };
  const over = whileRunning(device, flags.for, look);
  look();
  await over;
  if (taken || flags.list) return;
  throw refused
    ? new SoPaLError('refused', 'the owner did not release it')
    : new SoPaLError(
        'not-found',
        `nobody nearby offered you ${title ?? 'anything'} in ${flags.for} s`,
      );
}

export function fetchCommand(program: Command): void {
  withDeviceOptions(program.command('fetch'))
    .description(
      'take a Wi-Fi password or a note that is on offer; its owner sees your name and ID',
    )
    .argument('[title]', "the network's name or the note's title (default: the first on offer)")
    .option('--list', 'only list what is on offer')
    .option('--for <seconds>', 'wait this long at most', seconds, 10)
    .option('--json', 'print one object a line')
    .action((title: string | undefined, flags: Flags) =>
      withDevice(flags, (device) => fetchFrom(device, title, flags)),
    );
}
