import type { Command } from 'commander';
import type { Device } from '../../device/device.js';
import type { PeerView } from '../../device/peer.js';
import { describePeer } from '../../main/describe.js';
import { type DeviceFlags, whileRunning, withDevice, withDeviceOptions } from '../device.js';
import { seconds } from '../options.js';
import { log, print, printJson } from '../output.js';

interface Reporter {
  ready(device: Device): void;
  peer(peer: PeerView): void;
  gone(peer: PeerView): void;
  strangers(count: number): void;
}

function eventOf({ id, length, name, common, via, checkedIn }: PeerView): object {
  return { event: 'peer', peer: id, length, name, common, via, checkedIn: checkedIn ?? undefined };
}

const forPrograms: Reporter = {
  ready: (device) => printJson({ event: 'ready', port: device.network?.port }),
  peer: (peer) => printJson(eventOf(peer)),
  gone: ({ id }) => printJson({ event: 'gone', peer: id }),
  strangers: () => {},
};

const forPeople: Reporter = {
  ready: ({ client, state, network }) => {
    const { me, group } = client.status;
    log(
      `You are ${me.name} in ${group.name}, or ${state.alias} to those who cannot see your name.`,
    );
    log(`Looking for people, on port ${network?.port}. Ctrl-C stops.`);
  },
  peer: (peer) => print(`+ ${describePeer(peer).join(': ')}`),
  gone: (peer) => print(`- ${describePeer(peer)[0]} has left`),
  strangers: (count) => log(`Devices nearby that are not in your group: ${count}`),
};

/** Reports what has changed on each change. Returns a function that ends the reports. */
function follow(device: Device, reporter: Reporter): () => void {
  let listed = new Map<string, PeerView>();
  let strangers = 0;
  const update = (): void => {
    const present = new Map(device.peers.list().map((peer) => [peer.id, peer]));
    for (const [id, peer] of listed) if (!present.has(id)) reporter.gone(peer);
    for (const [id, peer] of present) {
      const before = listed.get(id);
      if (!before || JSON.stringify(eventOf(before)) !== JSON.stringify(eventOf(peer)))
        reporter.peer(peer);
    }
    listed = present;
    const count = device.network?.status.strangers ?? 0;
    if (count !== strangers) reporter.strangers(count);
    strangers = count;
  };
  reporter.ready(device);
  update();
  device.on('change', update);
  return () => device.off('change', update);
}

export function nearbyCommand(program: Command): void {
  withDeviceOptions(program.command('nearby'))
    .description('list the people nearby and how many ties away each is, until stopped')
    .option('--json', 'print one object a line')
    .option('--for <seconds>', 'stop after this long', seconds)
    .action((flags: DeviceFlags & { json?: boolean; for?: number }) =>
      withDevice(flags, async (device) => {
        const stopped = whileRunning(device, flags.for);
        const stopFollowing = follow(device, flags.json ? forPrograms : forPeople);
        await stopped;
        stopFollowing();
      }),
    );
}
