import type { InterfaceStatus, NetworkStatus } from '../../device/network/network.js';
import type { Route } from '../../device/network/routes.js';
import { codeOf } from '../../protocol/errors.js';
import { CROWDED } from './direct.js';
import { type Interface, isLinkLocal } from './interfaces.js';
import type { MdnsSocket } from './mdns-socket.js';

const MAX_LISTED = 20;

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
  const settled = routes.filter(isSettled);
  const accounted = new Set(settled.map(deviceOf));
  const strangers = new Set(settled.filter(({ kind }) => kind === 'heard').map(deviceOf));
  // A device that has got our keys calls again at one address, and stays a stranger at its others.
  for (const route of settled) {
    if (route.outcome?.kind !== 'stranger') strangers.delete(deviceOf(route));
  }
  const unreachable: NetworkStatus['unreachable'] = [];
  for (const route of routes) {
    const { outcome, key } = route;
    const typed = route.kind === 'typed';
    if (outcome?.kind !== 'failed' || !(typed || (route.announced && outcome !== CROWDED)))
      continue;
    if (accounted.has(deviceOf(route)) || unreachable.length >= MAX_LISTED) continue;
    accounted.add(deviceOf(route));
    const { error } = outcome;
    const cause = codeOf(error.cause) ?? error.code;
    unreachable.push({ address: key.replace('typed ', ''), typed, cause, problem: error.message });
  }
  return { strangers: strangers.size, unreachable };
}
