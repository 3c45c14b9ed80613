import type { Packet } from 'dns-packet';
import { readServices, recordsOf, type ServiceRecord, type Sighting } from './mdns-records.js';

const MAX_HOSTS = 4096;
const MAX_PER_PACKET = 32;
const MAX_ADDRESSES = 2;

interface Host {
  service?: ServiceRecord;
  addresses: string[];
}

/**
 * Finds devices behind an mDNS reflector. It repeats their records from its own address, packs
 * those of many into one packet, and may put a service and its address in different ones.
 */
export class Reflections {
  /** By the packets' source and the host's name, the most recently heard last. */
  readonly #hosts = new Map<string, Host>();

  constructor(
    private readonly domain: string,
    private readonly isAfar: (address: string) => boolean,
  ) {}

  /** The instances in the group's other networks of which this packet tells something. */
  read(packet: Packet, source: string): Sighting[] {
    const records = recordsOf(packet);
    const told = new Set<Host>();
    const hostNamed = (name: string): Host => {
      const key = `${source} ${name.toLowerCase()}`;
      const host = this.#hosts.get(key) ?? { addresses: [] };
      this.#hosts.delete(key);
      this.#hosts.set(key, host);
      if (this.#hosts.size > MAX_HOSTS) this.#hosts.delete(this.#hosts.keys().next().value!);
      told.add(host);
      return host;
    };
    for (const service of readServices(records, this.domain)) {
      hostNamed(service.target).service = service;
    }
    for (const record of records) {
      if ((record.type !== 'A' && record.type !== 'AAAA') || !this.isAfar(record.data)) continue;
      const host = hostNamed(record.name);
      host.addresses = [...new Set([...host.addresses, record.data])].slice(-MAX_ADDRESSES);
    }
    const sightings = [...told].flatMap(({ service, addresses }) => {
      if (!service) return [];
      const { instance, port, leaving } = service;
      return addresses.map((host) => ({ source, instance, host, port, leaving }));
    });
    return sightings.slice(0, MAX_PER_PACKET);
  }
}
