import { z } from 'zod';

const ipv6 = z.ipv6();

export interface Endpoint {
  host: string;
  port: number;
}

export function formatEndpoint({ host, port }: Endpoint): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** A socket's address, without the prefix that a dual-stack listener gives to IPv4. */
export function plainAddress(address: string | undefined): string {
  return (address ?? '').replace(/^::ffff:(?=\d+\.)/i, '');
}

/** What the devices at one place share: an IPv4 address, or the first 64 bits of an IPv6 one. */
export function siteOf(address: string): string {
  const bare = address.replace(/%.*/, '');
  if (!bare.includes(':') || !ipv6.safeParse(bare).success) return address;
  const [head = [], tail = []] = bare
    .replace(/\d+\.[\d.]+$/, '0:0')
    .split('::')
    .map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  const prefix = groups.slice(0, 4).map((group) => Number.parseInt(group, 16).toString(16));
  return `${prefix.join(':')}::/64`;
}
