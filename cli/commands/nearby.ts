import type { Command } from 'commander';
import type { Device } from '../../device/device.js';
import type { PeerView } from '../../device/peer.js';
import type { RoomView } from '../../device/rooms.js';
import { describePeer } from '../../main/describe.js';
import { type DeviceFlags, whileRunning, withDevice, withDeviceOptions } from '../device.js';
import { seconds } from '../options.js';
import { log, print, printJson } from '../output.js';

const CROWD = 50;
const PARTIAL = 'There are more people here than one device keeps up with: the list is partial.';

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
  ready: (device) => printJson({ event: 'ready', port: device.network?.port ?? null }),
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
    if (network) log(`Looking for people, on port ${network.port}. Ctrl-C stops.`);
  },
  peer: (peer) => print(`+ ${describePeer(peer).join(': ')}`),
  gone: (peer) => print(`- ${describePeer(peer)[0]} has left`),
  strangers: (count) => log(`Devices nearby that are not in your group: ${count}`),
};

function describeRoom({ name, state, problem }: RoomView): string[] {
  const room = name ?? 'the room for two';
  if (state === 'connected') return [`You are in ${room}, through the group's relay.`];
  return problem === null ? [] : [`Not in ${room}: ${problem}`];
}

/** Reports what has changed on each change. Returns a function that ends the reports. */
function follow(device: Device, reporter: Reporter): () => void {
  let listed = new Map<string, PeerView>();
  let strangers = 0;
  let pending: NodeJS.Timeout | undefined;
  let said: string[] = [];
  const update = (): void => {
    clearTimeout(pending);
    pending = undefined;
    const present = new Map(device.peers.list().map((peer) => [peer.id, peer]));
    for (const [id, peer] of listed) if (!present.has(id)) reporter.gone(peer);
    for (const [id, peer] of present) {
      const before = listed.get(id);
      if (!before || JSON.stringify(eventOf(before)) !== JSON.stringify(eventOf(peer)))
        reporter.peer(peer);
    }
    listed = present;
    const { network, rooms } = device.state;
    const lines = rooms.flatMap(describeRoom).concat(network?.partial ? PARTIAL : []);
    for (const line of lines) if (!said.includes(line)) log(line);
    said = lines;
    const count = network?.strangers ?? 0;
    if (count !== strangers) reporter.strangers(count);
    strangers = count;
  };
  reporter.ready(device);
  update();
  // An update reads the whole list, so in a crowd one serves for many changes.
  const onChange = (): void => {
    if (listed.size < CROWD) update();
    else pending ??= setTimeout(update, listed.size / 10);
  };
  device.on('change', onChange);
  return () => {
    device.off('change', onChange);
    update();
  };
}

export function nearbyCommand(program: Command): void {
  withDeviceOptions(program.command('nearby'))
    .description('list the people nearby and how many ties away each is, until stopped')
    .option('--place <link>', "also meet those in this place, through the group's relay")
    .option('--json', 'print one object a line')
    .option('--for <seconds>', 'stop after this long', seconds)
    .action(async (flags: DeviceFlags & { place?: string; json?: boolean; for?: number }) => {
      const { parseRoomLink } = await import('../../protocol/room-link.js');
      const place = flags.place === undefined ? undefined : parseRoomLink(flags.place);
      await withDevice(flags, async (device) => {
        const stopped = whileRunning(device, flags.for);
        if (place) device.rooms.enter(place);
        const stopFollowing = follow(device, flags.json ? forPrograms : forPeople);
        await stopped;
        stopFollowing();
      });
    });
}
