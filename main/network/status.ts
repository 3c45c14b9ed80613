import { codeOf } from '../../protocol/errors.js';
import { type Interface, isLinkLocal } from './interfaces.js';
import type { MdnsSocket } from './mdns-socket.js';
import type { RelayStatus } from './relay-client.js';
import type { Route } from './routes.js';

const MAX_LISTED = 20;

export interface InterfaceStatus {
  name: string;
  loopback: boolean;
  used: boolean;
  /** Those that another person could type: IPv4 first, and none that is link-local. */
  addresses: string[];
  /** The most that mDNS has heard here. Absent on an interface that is not used. */
  heard?: 'nothing' | 'self' | 'others';
  /** The system's code for why mDNS cannot send here, such as `ENETUNREACH`. */
  problem?: string;
}

export interface NetworkStatus {
  online: boolean;
  port: number;
  interfaces: InterfaceStatus[];
  /** Members connected. */
  peers: number;
  /** Those of them that run on this same computer. */
  peersHere: number;
  /** Devices nearby that are not of this group. */
  strangers: number;
  /** Devices that were heard, or asked for by address, and cannot be reached. The first few. */
  unreachable: { address: string; typed: boolean; cause: string; problem: string }[];
  relay: RelayStatus;
}

export function describeInterface(nic: Interface, allSockets: MdnsSocket[]): InterfaceStatus {
  const { name, loopback, used } = nic;
  const addresses = [...nic.addresses]
    .sort((a, b) => a.family.localeCompare(b.family))
    .map(({ address }) => address)
    .filter((address) => !isLinkLocal(address));
  const sockets = allSockets.filter((socket) => socket.nic.name === name);
  if (sockets.length === 0) return { name, loopback, used, addresses };
  const heard = (['others', 'self'] as const).find((who) => sockets.some((s) => s.heard[who]));
  // One family that works is enough.
  const problem = sockets.every((socket) => socket.problem) ? sockets[0]!.problem : undefined;
  return { name, loopback, used, addresses, heard: heard ?? 'nothing', problem };
}

/** Counts each device once, at however many addresses it was heard. */
export function describeRoutes(
  routes: Route[],
  isSettled: (route: Route) => boolean,
): Pick<NetworkStatus, 'strangers' | 'unreachable'> {
  const deviceOf = (route: Route): string => route.instance ?? route.key;
  const strangers = routes.filter(
    ({ kind, outcome }) => kind === 'heard' && outcome?.kind === 'stranger',
  );
  const accounted = new Set(routes.filter(isSettled).map(deviceOf));
  const unreachable: NetworkStatus['unreachable'] = [];
  for (const route of routes) {
    const { outcome, key } = route;
    const typed = route.kind === 'typed';
    if (outcome?.kind !== 'failed' || !(typed || route.announced)) continue;
    if (accounted.has(deviceOf(route)) || unreachable.length >= MAX_LISTED) continue;
    accounted.add(deviceOf(route));
    const { error } = outcome;
    const cause = codeOf(error.cause) ?? error.code;
    unreachable.push({ address: key.replace('typed ', ''), typed, cause, problem: error.message });
  }
  return { strangers: new Set(strangers.map(deviceOf)).size, unreachable };
}
