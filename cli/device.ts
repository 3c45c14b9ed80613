import type { Command } from 'commander';
import type { Device, DeviceOptions } from '../device/device.js';
import type { NetworkSettings } from '../device/neighbourhood.js';
import type { SyncStatus } from '../device/sync-schedule.js';
import { SoPaLError } from '../protocol/errors.js';
import { untilStopped } from './lifetime.js';
import { integer, port, profileOption, repeated } from './options.js';
import { log } from './output.js';

export interface NetworkFlags {
  profile: string;
  interface?: string[];
  excludeInterface?: string[];
  port?: number;
  connect?: string[];
  relay?: string;
  room?: string;
}

export interface DeviceFlags extends NetworkFlags {
  showNameWithin?: number;
}

/** Adds the options of a command that goes on the network as this device. */
export function withNetworkOptions(command: Command): Command {
  return command
    .addOption(profileOption())
    .option(
      '--interface <name>',
      'use only this interface; lo keeps to loopback (repeatable)',
      repeated,
    )
    .option('--exclude-interface <name>', 'leave this interface out (repeatable)', repeated)
    .option('--port <n>', 'listen on this port (default: any free one)', port)
    .option('--connect <host:port>', 'also call this address (repeatable)', repeated)
    .option(
      '--relay <url>',
      'also meet through this relay, which learns which addresses talk and how much',
    )
    .option('--room <code>', "the relay's room (default: everyone at this public address)")
    .hook('preAction', () => {
      const { room, relay } = command.opts<NetworkFlags>();
      if (room !== undefined && relay === undefined) command.error('error: --room needs --relay');
    });
}

export function networkSettingsOf(flags: NetworkFlags): NetworkSettings {
  return {
    interfaces: flags.interface,
    excludeInterfaces: flags.excludeInterface,
    port: flags.port,
    connect: flags.connect,
    relay: flags.relay === undefined ? undefined : { url: flags.relay, room: flags.room },
  };
}

/** As `withNetworkOptions`, for a command that meets people. */
export function withDeviceOptions(command: Command): Command {
  return withNetworkOptions(command).option(
    '--show-name-within <n>',
    'show my name up to this length; direct ties always see it (default: 2)',
    integer(0, 8),
  );
}

/** The flags, over what the user chose in the app and what the machine's settings lay down. */
export async function deviceOptionsOf(flags: DeviceFlags): Promise<DeviceOptions> {
  const { savedChoices } = await import('../main/app/saved-choices.js');
  const all = { ...networkSettingsOf(flags), showNameWithin: flags.showNameWithin };
  const given = Object.entries(all).filter(([, value]) => value !== undefined);
  return { ...savedChoices(flags.profile), ...Object.fromEntries(given) };
}

/** Runs `action` with the device on the network, and then has it say goodbye. */
export async function withDevice(
  flags: DeviceFlags,
  action: (device: Device) => Promise<void>,
): Promise<void> {
  const [{ SoPaLClient }, { Device }, { LocalNetwork }, options] = await Promise.all([
    import('../client/node/client.js'),
    import('../device/device.js'),
    import('../main/network/local-network.js'),
    deviceOptionsOf(flags),
  ]);
  const device = await Device.start(
    LocalNetwork.start,
    await SoPaLClient.open({ profileDir: flags.profile }),
    options,
  );
  try {
    checkStillIn(device);
    logSyncTrouble(device);
    await action(device);
    checkStillIn(device);
  } finally {
    await device.close();
  }
}

/** As `untilStopped`, and also over when `done` says so or the device is out of the group. */
export function whileRunning(
  device: Device,
  seconds?: number,
  done = (): boolean => false,
): Promise<void> {
  const over = new AbortController();
  device.on('change', () => {
    if (done() || device.syncStatus.state === 'removed') over.abort();
  });
  return untilStopped(seconds, over.signal);
}

function checkStillIn(device: Device): void {
  if (device.syncStatus.state !== 'removed') return;
  throw new SoPaLError('unauthorised', 'this device is no longer in the group');
}

/** What keeps this device from the server or from meeting people, and what comes of it. */
function troubleOf({ state, problem, cause, expired, expiresAt }: SyncStatus): string | null {
  if (problem === null || state === 'removed' || cause === 'wrong-clock') return null;
  if (state === 'suspended') return `${problem}; nobody is met until the operator readmits you`;
  if (cause === 'cannot-write' && !expired) {
    return `${problem}; still working, but the next start will need the server`;
  }
  return expired
    ? `${problem}; nobody can be measured until it is back`
    : `${problem}; still working until ${new Date(expiresAt).toLocaleString()}`;
}

function logSyncTrouble(device: Device): void {
  let last: Partial<SyncStatus> = { problem: null };
  const check = (): void => {
    const sync = device.syncStatus;
    const trouble = troubleOf(sync);
    if (trouble && sync.problem !== last.problem) log(trouble);
    if (sync.state === 'ok' && last.problem !== null) {
      log(last.state === 'unreachable' ? 'The server is back.' : 'Syncing works again.');
    }
    if (sync.clock && !last.clock) log(sync.clock);
    last = sync;
  };
  device.on('change', check);
  check();
}
