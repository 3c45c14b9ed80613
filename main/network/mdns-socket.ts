import { createSocket, type RemoteInfo } from 'node:dgram';
import type { Answer, Packet } from 'dns-packet';
import multicastDns, { type MulticastDNS } from 'multicast-dns';
import { Allowance } from '../../protocol/allowance.js';
import { codeOf, messageOf } from '../../protocol/errors.js';
import { type Interface, isLinkLocal, onLink, zoneOf } from './interfaces.js';

const GROUPS = { IPv4: '224.0.0.251', IPv6: 'ff02::fb' };
/** RFC 6762, 17. */
const MAX_PACKET_BYTES = 9000;
const MAX_SOURCES = 1024;

export type Family = keyof typeof GROUPS;

/** The families in which an interface can multicast. */
export function familiesOf(nic: Interface): Family[] {
  const families = nic.addresses.map(({ family }) => family);
  return [...new Set(families)].filter((family) => family === 'IPv4' || !nic.loopback).sort();
}

/** mDNS on one interface in one family, with a limit on what each source may cost. */
export class MdnsSocket {
  /** The system's code for the last failure, until a packet goes out again. */
  problem: string | undefined;
  /** Could not bind or join the group, and has to be replaced. */
  broken = false;
  /** Whether a packet has come from this computer, and whether one has come from another. */
  readonly heard = { self: false, others: false };
  readonly isNeighbour: (address: string) => boolean;
  readonly #mdns: MulticastDNS;
  readonly #address: string;
  readonly #bound: Promise<void>;
  /** Undefined for a source that is off the link and outside the group's networks, which is ignored (RFC 6762, 11). */
  readonly #budgets = new Map<string, Allowance | undefined>();

  constructor(
    readonly nic: Interface,
    readonly family: Family,
    onPacket: (packet: Packet, source: string) => void,
    private readonly isAfar: (address: string) => boolean,
  ) {
    const own = nic.addresses.filter((each) => each.family === family).map((each) => each.address);
    this.#address = own.find(isLinkLocal) ?? own[0]!;
    this.isNeighbour = onLink(nic);
    const ipv6 = family === 'IPv6';
    const type = ipv6 ? 'udp6' : 'udp4';
    const socket = createSocket({ type, reuseAddr: true, ipv6Only: ipv6 });
    // Bound to the group, as Linux allows, we take no unicast answer that was meant for Avahi.
    const any = process.platform === 'linux' ? GROUPS.IPv4 : '0.0.0.0';
    const place = ipv6
      ? { interface: `::%${zoneOf(nic)}`, bind: '::' }
      : { interface: this.#address, bind: any };
    this.#mdns = multicastDns({ socket, type, ip: GROUPS[family], ...place });

    const fail = (error: Error): void => {
      if (!('syscall' in error)) return; // Only a packet that could not be decoded.
      this.problem = codeOf(error);
      this.broken = true;
    };
    this.#mdns.on('error', fail).on('warning', fail);
    this.#bound = new Promise((done) => this.#mdns.on('ready', done).on('error', () => done()));
    this.#mdns.on('packet', (packet: Packet, from: RemoteInfo) => onPacket(packet, from.address));
    const decode = socket.listeners('message')[0]!;
    socket.removeAllListeners('message').on('message', (bytes, from) => {
      if (this.#admits(bytes.length, from.address)) decode(bytes, from);
    });
  }

  /**
   * The address that the packets come from anyway. A link-local one is of no use behind a router,
   * so `routed` adds the interface's next.
   */
  addressRecords(host: string, routed: boolean): Answer[] {
    const type = this.family === 'IPv4' ? 'A' : 'AAAA';
    const next = this.nic.addresses.find(
      ({ family, address }) => routed && family === this.family && !isLinkLocal(address),
    );
    const addresses = new Set([this.#address, next?.address ?? this.#address]);
    return Array.from(addresses, (data) => ({ type, name: host, ttl: 120, flush: true, data }));
  }

  /** Never rejects: a failure is kept in `problem`. */
  async send(packet: Packet): Promise<void> {
    await this.#bound;
    // Without its group the socket has no interface either, and would use the default route.
    if (this.broken) return;
    const { questions, answers = [] } = packet;
    const error = await new Promise<Error | null>((sent) => {
      if (questions) this.#mdns.query({ ...packet, questions }, sent);
      else this.#mdns.respond({ ...packet, answers }, sent);
    });
    this.problem = error ? (codeOf(error) ?? messageOf(error)) : undefined;
  }

  async close(): Promise<void> {
    await this.#bound;
    await new Promise<void>((resolve) => this.#mdns.destroy(resolve));
  }

  #admits(size: number, source: string): boolean {
    if (!this.#budgets.has(source)) {
      if (this.#budgets.size >= MAX_SOURCES) this.#budgets.clear();
      const near = this.isNeighbour(source) || this.isAfar(source);
      this.#budgets.set(source, near ? new Allowance(2000, 500) : undefined);
      const own = this.nic.addresses.some(({ address }) => source.split('%')[0] === address);
      if (near) this.heard[own ? 'self' : 'others'] = true;
    }
    // Chains of compressed names make the worst case of decoding quadratic in the size.
    const cost = Math.max(1, (size / 500) ** 2);
    return size <= MAX_PACKET_BYTES && !!this.#budgets.get(source)?.take(performance.now(), cost);
  }
}
