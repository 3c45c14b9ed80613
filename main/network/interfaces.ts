import { readFileSync } from 'node:fs';
import { BlockList, isIP } from 'node:net';
import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import type { InterfaceChoice } from '../../device/network/network.js';
import { siteOf } from '../../protocol/addresses.js';
import { SoPaLError } from '../../protocol/errors.js';

/** Stands for loopback on every system, whatever the system calls it. */
const LOOPBACK = 'lo';
/** Windows is slow to list its interfaces, and blocks meanwhile, so a demo's devices share a list. */
const SHARED_MS = process.platform === 'win32' ? 1000 : 0;

export interface Interface {
  name: string;
  loopback: boolean;
  used: boolean;
  addresses: NetworkInterfaceInfo[];
}

/** The interfaces that are up. When no other can be used, loopback is. */
export function listInterfaces(choice: InterfaceChoice): Interface[] {
  const { interfaces: only = [], excludeInterfaces: excluded = [] } = choice;
  const all = Object.entries(systemInterfaces()).map(([name, addresses = []]) => {
    const loopback = addresses.some(({ internal }) => internal);
    const among = (names: string[]): boolean =>
      names.includes(name) || (loopback && names.includes(LOOPBACK));
    const used = (only.length > 0 ? among(only) : !loopback) && !among(excluded);
    return { name, loopback, used, addresses };
  });
  if (only.length > 0 || all.some(({ used }) => used)) return all;
  return all.map((each) => ({ ...each, used: each.loopback }));
}

let reading = { interfaces: {} as NodeJS.Dict<NetworkInterfaceInfo[]>, until: 0 };

function systemInterfaces(): NodeJS.Dict<NetworkInterfaceInfo[]> {
  try {
    if (!SHARED_MS || performance.now() >= reading.until) {
      reading = { interfaces: networkInterfaces(), until: performance.now() + SHARED_MS };
    }
    return reading.interfaces;
  } catch {
    return {};
  }
}

export function keepsToLoopback({ interfaces = [] }: InterfaceChoice): boolean {
  const up = systemInterfaces();
  const isLoopback = (name: string): boolean => name === LOOPBACK || !!up[name]?.[0]?.internal;
  return interfaces.length > 0 && interfaces.every(isLoopback);
}

/**
 * Catches a mistyped name. Only Linux lists interfaces that are down; elsewhere an unknown name
 * may yet come up, and the device is offline until it does.
 * @throws {SoPaLError} `unknown-interface`
 */
export function checkInterfaceNames({ interfaces = [] }: InterfaceChoice): void {
  let table: string;
  try {
    table = readFileSync('/proc/net/dev', 'utf8');
  } catch {
    return;
  }
  const listed = table.match(/(?<=^\s*)[^\s:|]+(?=:)/gm) ?? [];
  const known = new Set([...listed, ...Object.keys(systemInterfaces())]);
  const unknown = interfaces.find((name) => !known.has(name));
  if (unknown === undefined) return;
  const message = `there is no network interface ${unknown}; there is ${[...known].join(', ')}`;
  throw new SoPaLError('unknown-interface', message);
}

export function isLinkLocal(address: string): boolean {
  return /^fe[89ab].:/i.test(address);
}

/** How the system names an interface after the `%` of a link-local address. */
export function zoneOf({ name, addresses }: Interface): string {
  if (process.platform !== 'win32') return name;
  return String(addresses.find(({ scopeid }) => scopeid)?.scopeid ?? 0);
}

/** Tells whether an address is in one of these ranges, such as `10.1.0.0/16`. */
export function within(ranges: string[]): (address: string) => boolean {
  const subnets = new BlockList();
  const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 4 ? 'ipv4' : 'ipv6');
  for (const range of ranges) {
    const [base = '', bits] = range.split('/');
    const most = isIP(base) === 4 ? 32 : 128;
    const prefix = Number(bits ?? most);
    if (isIP(base) && prefix >= 0 && prefix <= most)
      subnets.addSubnet(base, prefix, familyOf(base));
  }
  return (address) => isIP(address) !== 0 && subnets.check(address, familyOf(address));
}

/** Tells whether an address is on the same link as an interface, so reached through no router. */
export function onLink(nic: Interface): (address: string) => boolean {
  const inSubnet = within(
    nic.addresses.flatMap(({ cidr }) => (cidr?.match(/\/[1-9]/) ? cidr : [])),
  );
  const zone = `%${zoneOf(nic)}`;
  return (address) => (isLinkLocal(address) ? address.endsWith(zone) : inSubnet(address));
}

/**
 * The networks that these interfaces are on. Temporary IPv6 addresses come and go within one
 * network, as do the link-local ones of containers, so neither makes a place of its own.
 */
export function placesOf(nics: Interface[]): string[] {
  const places = nics.flatMap(({ name, addresses }) =>
    addresses.map(({ address }) => ({ place: `${name} ${siteOf(address)}`, address })),
  );
  const routable = places.filter(({ address }) => !isLinkLocal(address));
  return [...new Set((routable.length > 0 ? routable : places).map(({ place }) => place))].sort();
}
