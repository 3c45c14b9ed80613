import { lookup } from 'node:dns/promises';
import { isIP, isIPv6 } from 'node:net';
import { type Endpoint, isLoopback, plainAddress } from '../../protocol/addresses.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';

const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([a-z0-9][a-z0-9._-]{0,252})):(\d{1,5})$/i;

export function isPort(port: number): boolean {
  return Number.isInteger(port) && port > 0 && port < 65536;
}

/**
 * Reads `HOST:PORT`, with an IPv6 address in brackets.
 * @throws {SoPaLError} `bad-address`
 */
export function parseEndpoint(text: string): Endpoint {
  const [, ipv6, name, port] = HOST_AND_PORT.exec(text.trim()) ?? [];
  const host = ipv6 !== undefined && isIPv6(ipv6) ? ipv6 : name;
  if (host === undefined || !isPort(Number(port))) {
    throw new SoPaLError('bad-address', 'an address is a host and a port, like 192.168.1.20:40123');
  }
  return { host: plainAddress(host), port: Number(port) };
}

/** @throws {SoPaLError} `loopback-only` unless `host` is this computer. */
export function requireLoopback(host: string): void {
  if (isLoopback(host)) return;
  throw new SoPaLError('loopback-only', `cannot reach ${host}: this device keeps to loopback`);
}

/** The address of a host, IPv4 if it has one. */
export async function resolveHost(host: string): Promise<string> {
  if (isIP(host)) return host;
  if (host === 'localhost') return '127.0.0.1';
  const found = await lookup(host, { all: true }).catch((error) => {
    throw wrapError('unreachable', `cannot reach ${host}`, error);
  });
  return (found.find(({ family }) => family === 4) ?? found[0]!).address;
}
