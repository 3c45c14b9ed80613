import type { SoPaLClient } from '../../client/node/client.js';
import { Device } from '../../device/device.js';
import { byCloseness } from '../../device/wording.js';
import { SoPaLError } from '../../protocol/errors.js';
import { describePeer } from '../describe.js';
import { LocalNetwork } from '../network/local-network.js';
import { tabulate } from '../terminal-text.js';
import { type DemoGroup, startDemoGroup } from './demo-group.js';
import { answerAsSample } from './sample-replies.js';

export interface Demo {
  group: DemoGroup;
  me: { client: SoPaLClient; device: Device };
  /** What my device measured, by the IDs that only the demo knows for everyone. */
  distances: { me: string; peers: { id: string; length: number | null }[] };
  /** The same for a person, a line each. */
  table: string[];
  close(): Promise<void>;
}

const MEETING_MS = 60_000;

/** Runs a whole group over loopback, and resolves when my device has measured every other. */
export async function startDemo({ file }: { file?: string } = {}): Promise<Demo> {
  const group = await startDemoGroup(file);
  const devices: Device[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(devices.map((device) => device.close()));
    await group.close();
  };
  try {
    for (const client of await group.enrol(group.cast))
      devices.push(await Device.start(LocalNetwork.start, client, group.network));
    const [device, ...others] = devices as [Device, Device, ...Device[]];
    for (const other of others) answerAsSample(other);
    const wifi = { kind: 'wifi', ssid: 'Sample Guest', password: 'sample-password' } as const;
    others[0].share(wifi, { seconds: 8 * 3600 });
    await meetAll(device, others.length);
    return { group, me: { client: device.client, device }, ...summarise(device, others), close };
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
