// Which of this computer's addresses others are likely to reach.
import { readFileSync } from 'node:fs';
import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import { formatEndpoint, plainAddress, siteOf } from '../../protocol/addresses.js';

/** As many as a device remembers. */
export const MAX_URLS = 8;
const TEMPORARY_OR_DEPRECATED = 0x21;

/** Bridges and tunnels, by the names that containers, hypervisors and VPNs give them. */
const VIRTUAL =
  /^(docker|br-|veth|virbr|vmnet|vmenet|vnet|vbox|lx[cd]|incus|podman|cni|flannel|cali|kube|dummy|bridge\d|u?tun|tap|wg|zt|ppp|awdl|llw)|virtual|vmware|vpn|tailscale|zerotier|wireguard/i;
/** Docker's and VirtualBox's adapters, which Windows lists as plain "Ethernet 2". */
const VIRTUAL_MAC = /^(0a:00:27|00:50:56:c0|02:42):/i;

/** The rows of one of Linux's tables of the network. Other systems have none. */
function table(name: string): string[][] {
  try {
    const lines = readFileSync(`/proc/net/${name}`, 'latin1').split('\n');
    return lines.map((line) => line.trim().split(/\s+/));
  } catch {
    return [];
  }
}

/** How unlikely each interface is to be the one that members are on. */
function doubts(): (name: string, info: NetworkInterfaceInfo) => number {
  const routed = [
    ...table('route').flatMap((row) => (row[7] === '00000000' ? [row[0]] : [])),
    ...table('ipv6_route').flatMap((row) => (row[1] === '00' ? [row[9]] : [])),
  ];
  const withNeighbours = table('arp').map((row) => row.at(-1));
  return (name, { address, mac }) => {
    const isRouted = routed.includes(name);
    const signs = [
      address.startsWith('169.254.'),
      VIRTUAL.test(name),
      !isRouted,
      !isRouted && VIRTUAL_MAC.test(mac),
      !isRouted && !withNeighbours.includes(name),
    ];
    return signs.reduce((sum, sign) => 2 * sum + Number(sign), 0);
  };
}

/** Best first, and one for each IPv6 network, as a link has room for few. */
function ownAddresses(withIpv6: boolean): string[] {
  const doubtOf = doubts();
  const temporary = table('if_inet6')
    .filter(([, , , , flags = '']) => Number.parseInt(flags, 16) & TEMPORARY_OR_DEPRECATED)
    .map(([hex = '']) => plainAddress(hex.match(/.{4}/g)?.join(':')));
  const isTemporary = (address: string): boolean => temporary.includes(address);
  const found = Object.entries(networkInterfaces()).flatMap(([name, all = []]) => {
    // A link-local IPv6 address needs an interface's name, which is not the same elsewhere.
    const usable = all.filter(({ internal, scopeid }) => !internal && !scopeid);
    const ipv4 = usable.filter(({ family }) => family === 'IPv4');
    const ipv6 = usable
      .filter(({ family }) => withIpv6 && family === 'IPv6')
      .sort((a, b) => Number(isTemporary(a.address)) - Number(isTemporary(b.address)))
      .filter((one, at, list) => {
        return list.findIndex(({ address }) => siteOf(address) === siteOf(one.address)) === at;
      });
    return [ipv4, ipv6].flatMap((family) =>
      family.map((info, at) => ({ ...info, doubt: doubtOf(name, info) + Math.min(at, 2) / 3 })),
    );
  });
  return found.sort((a, b) => a.doubt - b.doubt).map(({ address }) => address);
}

export function isWildcard(host: string): boolean {
  return /^[0.:]+$/.test(host);
}

/** The URLs by which others can reach a server that listens on `host`. */
export function urlsOf(host: string, port: number): string[] {
  const hosts = isWildcard(host)
    ? [...ownAddresses(host.includes(':')).slice(0, MAX_URLS - 1), '127.0.0.1']
    : [host];
  return hosts.map((name) => `https://${formatEndpoint({ host: name, port })}`);
}
