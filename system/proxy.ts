import { BlockList, isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { type Endpoint, formatEndpoint, plainAddress } from '../protocol/addresses.js';

/** One way to a host: through this proxy, or straight there. */
export type Way = URL | 'direct';

/** Answers as a PAC script does: `PROXY a:3128; HTTPS b:443; DIRECT`. */
export type SystemProxy = (url: string) => Promise<string>;

let systemProxy: SystemProxy | undefined;

/** Names what to ask where the environment names no proxy. */
export function useSystemProxy(ask: SystemProxy | undefined): void {
  systemProxy = ask;
}

/** Not one of our own errors, so that whoever dialled still says what could not be reached. */
export function proxyFault(message: string): Error {
  return Object.assign(new Error(message), { code: 'proxy' });
}

function variable(name: string): string {
  return (process.env[name.toLowerCase()] || process.env[name] || '').trim();
}

/** Whether `host` is an address within `range`, which is an address with or without a prefix. */
function isWithin(host: string, range: string): boolean {
  const [base = '', bits] = range.split('/');
  const [family, hostFamily] = [isIP(base), isIP(host)];
  const most = family === 4 ? 32 : 128;
  const prefix = bits === undefined ? most : Number.parseInt(bits, 10);
  if (!family || !hostFamily || !(prefix >= 0 && prefix <= most)) return false;
  const list = new BlockList();
  list.addSubnet(base, prefix, family === 4 ? 'ipv4' : 'ipv6');
  return list.check(host, hostFamily === 4 ? 'ipv4' : 'ipv6');
}

/** Reads an entry of `NO_PROXY` as curl and Go do: a name stands for those below it too. */
function exempts(entry: string, { host, port }: Endpoint): boolean {
  const [, name = entry, onlyPort] =
    /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (onlyPort && Number(onlyPort) !== port) return false;
  if (name === '*') return true;
  if (isIP(host)) {
    return isWithin(host, name) || (name.endsWith('.*') && host.startsWith(name.slice(0, -1)));
  }
  return `.${host}`.endsWith(`.${name.replace(/^\*?\.?|\.$/g, '')}`);
}

export function isOnOurLink(host: string): boolean {
  const addresses = Object.values(networkInterfaces()).flat();
  return host.endsWith('.local') || addresses.some((own) => own?.cidr && isWithin(host, own.cidr));
}

function proxyAt(address: string, source: string): URL {
  try {
    return new URL(address.includes('://') ? address : `http://${address}`);
  } catch {
    // It may hold a password, so it is not quoted.
    throw proxyFault(`${source} is not an address such as http://proxy.example.org:3128`);
  }
}

async function namedWays(target: Endpoint): Promise<Way[]> {
  const name = ['HTTPS_PROXY', 'ALL_PROXY'].find(variable);
  if (name) return [proxyAt(variable(name), name)];
  const answer = await systemProxy?.(`https://${formatEndpoint(target)}/`).catch(() => undefined);
  return (answer?.match(/[^;\s][^;]*/g) ?? ['DIRECT']).map((entry) => {
    const [kind = '', address] = entry.toLowerCase().split(/\s+/);
    if (!address) return 'direct';
    return proxyAt(`${kind === 'proxy' ? 'http' : kind}://${address}`, "the system's proxy");
  });
}

/** The ways to try, in order. This computer itself is never reached through a proxy. */
export async function waysTo({ host: given, port }: Endpoint): Promise<Way[]> {
  const target = { host: plainAddress(given).replace(/\.$|%.*/, ''), port };
  const exempt = `localhost 127.0.0.0/8 ::1 fe80::/10 ${variable('NO_PROXY').toLowerCase()}`;
  if (exempt.match(/[^\s,;]+/g)?.some((entry) => exempts(entry, target))) return ['direct'];
  const ways = await namedWays(target);
  // A company's proxy seldom leads back to a group that a colleague's laptop hosts.
  return !ways.includes('direct') && isOnOurLink(target.host) ? [...ways, 'direct'] : ways;
}
