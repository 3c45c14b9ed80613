import { isIPv6 } from 'node:net';

/** A socket's address, without the prefix that a dual-stack listener gives to IPv4. */
export function plainAddress(address: string | undefined): string {
  return (address ?? '').replace(/^::ffff:(?=\d+\.)/i, '');
}

/** What the devices at one place share: an IPv4 address, or the first 64 bits of an IPv6 one. */
export function siteOf(address: string): string {
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = address
    .replace(/%.*/, '')
    .replace(/\d+\.[\d.]+$/, '0:0')
    .split('::')
    .map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  const prefix = groups.slice(0, 4).map((group) => Number.parseInt(group, 16).toString(16));
  return `${prefix.join(':')}::/64`;
}
