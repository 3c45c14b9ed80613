import { randomBytes } from 'node:crypto';
import { Service } from 'bonjour-service';
import type { Answer, Packet } from 'dns-packet';
import type { Endpoint } from '../../protocol/addresses.js';
import { PROTOCOL_VERSION } from '../../protocol/limits.js';
import { isPort } from './address.js';

const MAX_SIGHTINGS = 4;

/** The records of one service instance, apart from its address, which differs by interface. */
export interface Offer {
  instance: string;
  host: string;
  records: Answer[];
}

/** One way to reach an instance, as a packet tells it. */
export interface Sighting extends Endpoint {
  /** The address that the packet came from. */
  source: string;
  instance: string;
  leaving: boolean;
}

/** An instance, with the name of its host in place of an address. */
export interface ServiceRecord extends Pick<Sighting, 'instance' | 'port' | 'leaving'> {
  target: string;
}

export function domainOf(type: string): string {
  return `_${type}._tcp.local`;
}

export function randomName(): string {
  return randomBytes(8).toString('hex');
}

/** Describes a service under a random host name, never the computer's own. */
export function makeOffer(type: string, instance: string, port: number): Offer {
  const host = `${randomName()}.local`;
  const config = { name: instance, type, port, host, txt: { v: String(PROTOCOL_VERSION) } };
  const unmanaged = (): void => {};
  const records = new Service(config, unmanaged, unmanaged)
    .records()
    // The library would list the addresses of every interface on each, and for eight hours.
    .filter((record) => record.type !== 'A' && record.type !== 'AAAA')
    .map((record) => ({ ...record, ttl: 120, flush: record.type !== 'PTR' }) as Answer);
  return { instance, host, records };
}

function sameName(a: string, b: string): boolean {
  return a.length === b.length && a.toLowerCase() === b.toLowerCase();
}

export function recordsOf({ answers = [], additionals = [] }: Packet): Answer[] {
  return [...answers, ...additionals];
}

export function readServices(records: Answer[], domain: string): ServiceRecord[] {
  return records.flatMap((record) => {
    if (record.type !== 'SRV' || !isPort(record.data.port)) return [];
    const dot = record.name.indexOf('.');
    if (!sameName(record.name.slice(dot + 1), domain)) return [];
    const { port, target } = record.data;
    const instance = record.name.slice(0, dot).toLowerCase();
    return { instance, port, target: target.toLowerCase(), leaving: record.ttl === 0 };
  });
}

/**
 * The instances of a service in a packet from `source`. That address comes first, as it is known
 * to work. An address that the packet merely states is taken only if `isNeighbour` allows it.
 */
export function readSightings(
  packet: Packet,
  domain: string,
  source: string,
  isNeighbour: (address: string) => boolean,
): Sighting[] {
  const records = recordsOf(packet);
  const sightings = readServices(records, domain)
    .slice(0, MAX_SIGHTINGS)
    .flatMap(({ target, ...service }) => {
      const hosts = new Set([source]);
      for (const other of service.leaving ? [] : records) {
        if (other.type !== 'A' || !sameName(other.name, target)) continue;
        if (isNeighbour(other.data)) hosts.add(other.data);
      }
      return Array.from(hosts, (host) => ({ ...service, source, host }));
    });
  return sightings.slice(0, MAX_SIGHTINGS);
}

/** Whether a query asks for one of `records` that it does not already know (RFC 6762, 7.1). */
export function asksFor(query: Packet, records: Answer[]): boolean {
  const isKnown = (record: Answer): boolean =>
    record.type === 'PTR' &&
    (query.answers ?? []).some(
      (known) => known.type === 'PTR' && sameName(known.data, record.data) && known.ttl! >= 60,
    );
  return records.some(
    (record) =>
      query.questions?.some(
        ({ name, type }) => [record.type, 'ANY'].includes(type) && sameName(name, record.name),
      ) && !isKnown(record),
  );
}
