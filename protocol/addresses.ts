import { z } from 'zod';

const ipv4 = z.ipv4();
const ipv6 = z.ipv6();

export interface Endpoint {
  host: string;
  port: number;
}

export function formatEndpoint({ host, port }: Endpoint): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/**
 * The one spelling of a host: a name in lower case, an IPv4 address in dotted decimal, even if it
 * came inside an IPv6 one, and IPv6 at its shortest, without brackets. Other text stays as it is.
 */
export function plainAddress(address: string | undefined): string {
  const [, host, zone = ''] = /^\[?([\w.:-]+)(%[^\]]+)?\]?$/.exec(address ?? '') ?? [];
  const url = host && `http://${host.includes(':') ? `[${host}]` : host}`;
  if (!url || !URL.canParse(url)) return address ?? '';
  const plain = new URL(url).hostname.replace(/^\[|\]$|(?<=^localhost)\.$/g, '');
  const mapped = /^::ffff:(\w+):(\w+)$/.exec(plain)?.slice(1);
  const words = mapped?.map((word) => Number.parseInt(word, 16));
  return words?.flatMap((word) => [word >> 8, word & 255]).join('.') ?? plain + zone;
}

/** Whether a host, in any spelling, is this computer. */
export function isLoopback(host: string): boolean {
  const plain = plainAddress(host);
  return (
    /^(localhost|::1)(%|$)/.test(plain) ||
    (plain.startsWith('127.') && ipv4.safeParse(plain).success)
  );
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
