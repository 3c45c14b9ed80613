import type { SoPaLClient } from '../../client/node/client.js';
import { Device } from '../../device/device.js';
import { byCloseness } from '../../device/wording.js';
import { SoPaLError } from '../../protocol/errors.js';
import { describePeer } from '../describe.js';
import { LocalNetwork } from '../network/local-network.js';
import { tabulate } from '../terminal-text.js';
import { type DemoGroup, type GroupOptions, startDemoGroup } from './demo-group.js';
import { type DemoPhone, invitePhone } from './demo-phone.js';
import { answerAsSample } from './sample-replies.js';

export interface Demo {
  group: DemoGroup;
  me: { client: SoPaLClient; device: Device };
  /** What my device measured, by the IDs that only the demo knows for everyone. */
  distances: { me: string; peers: { id: string; length: number | null }[] };
  /** The same for a person, a line each. */
  table: string[];
  /** Where to open the phone's page, if one was asked for. */
  phoneUrl: string | undefined;
  close(): Promise<void>;
}

const MEETING_MS = 60_000;

/** Runs a whole group over loopback, and resolves when my device has measured every other. */
export async function startDemo({
  file,
  ...options
}: GroupOptions & { file?: string } = {}): Promise<Demo> {
  const group = await startDemoGroup(file, options);
  let phone: DemoPhone | undefined;
  const devices: Device[] = [];
  const close = async (): Promise<void> => {
    phone?.close();
    await Promise.all(devices.map((device) => device.close()));
    await group.close();
  };
  try {
    // The phone is someone two steps from me. In a group of two it is the other's second device.
    const caller = options.phone ? (group.cast[2] ?? group.cast[1]) : undefined;
    const cast = group.cast.filter((person, at) => at < 2 || person !== caller);
    for (const client of await group.enrol(cast))
      devices.push(await Device.start(LocalNetwork.start, client, group.network));
    const [device, ...others] = devices as [Device, Device, ...Device[]];
    for (const other of others) answerAsSample(other);
    const wifi = { kind: 'wifi', ssid: 'Sample Guest', password: 'sample-password' } as const;
    others[0].share(wifi, { seconds: 8 * 3600 });
    await meetAll(device, others.length);
    phone = caller && (await invitePhone(group, caller, devices));
    const me = { client: device.client, device };
    return { group, me, phoneUrl: phone?.url, ...summarise(device, others), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function meetAll(device: Device, count: number): Promise<void> {
  const signal = AbortSignal.timeout(MEETING_MS);
  while (device.peers.list().length < count) {
    if (await device.nextChange(signal)) continue;
    throw new SoPaLError(
      'timeout',
      "the demo's devices did not find each other: multicast on loopback may be blocked",
    );
  }
}

function summarise(device: Device, others: Device[]): Pick<Demo, 'distances' | 'table'> {
  const { me, group } = device.client.status;
  const people = new Map(others.map(({ state, client }) => [state.id, client.status.me]));
  const peers = device.peers
    .list()
    .sort(byCloseness)
    .map((peer) => ({ peer, person: people.get(peer.id)! }));
  const rows = peers.map(({ peer, person }) => [
    String(peer.length ?? '-'),
    person.name,
    ...describePeer(peer),
  ]);
  return {
    distances: {
      me: me.id,
      peers: peers.map(({ peer, person }) => ({ id: person.id, length: peer.length })),
    },
    table: [
      `${group.name}. You are ${me.name}.`,
      '',
      ...tabulate([['Length', 'Person', 'You see', 'Tie'], ...rows]),
      '',
    ],
  };
}
