import { EventEmitter } from 'node:events';
import type { InterfaceChoice } from '../../device/network/network.js';
import { isLoopback } from '../../protocol/addresses.js';
import {
  type Interface,
  isLinkLocal,
  listInterfaces,
  onLink,
  placesOf,
  within,
  zoneOf,
} from './interfaces.js';

const POLL_MS = 2000;
/** A longer gap between two polls means that the computer slept, or the process was frozen. */
const SLEEP_MS = 10_000;

interface Events {
  /** The interfaces in use differ. `moved`: a network was left, and did not just gain company. */
  change: [moved: boolean];
  resume: [];
}

/** Follows the computer's interfaces by polling, as no system event is portable or reliable. */
export class InterfaceWatcher extends EventEmitter<Events> {
  #choice: InterfaceChoice;
  #all: Interface[] = [];
  #fingerprint = '';
  #places: string[] = [];
  #onLink: ((address: string) => boolean)[] = [];
  #onAnyLink: ((address: string) => boolean)[] = [];
  #own = new Set<string>();
  #networks = '';
  #inNetworks = within([]);
  #polledAt = Date.now();
  readonly #timer = setInterval(() => this.#poll(), POLL_MS);

  constructor({ interfaces, excludeInterfaces }: InterfaceChoice) {
    super();
    this.#choice = { interfaces, excludeInterfaces };
    this.#poll();
  }

  get all(): Interface[] {
    return this.#all;
  }

  get used(): Interface[] {
    return this.#all.filter(({ used }) => used);
  }

  /** Loopback counts as a network only when it was asked for. */
  get online(): boolean {
    return this.used.some(({ loopback }) => !loopback || !!this.#choice.interfaces?.length);
  }

  get reachesAfar(): boolean {
    return this.#networks !== '';
  }

  exclude(names: string[]): void {
    this.#choice = { ...this.#choice, excludeInterfaces: names };
    this.#poll();
  }

  /** Names the ranges that count as local. Returns whether they differ from the last. */
  reachInto(networks: string[]): boolean {
    if (networks.join() === this.#networks) return false;
    this.#networks = networks.join();
    this.#inNetworks = within(networks);
    return true;
  }

  /** Whether `address` is in one of those ranges, and behind a router. */
  isAfar(address: string): boolean {
    if (!this.#inNetworks(address)) return false;
    if (isLoopback(address) || isLinkLocal(address)) return false;
    return !this.#onAnyLink.some((test) => test(address));
  }

  /** Whether `address` is on the link of an interface in use, or in those ranges. */
  isNeighbour(address: string): boolean {
    return this.#onLink.some((test) => test(address)) || this.isAfar(address);
  }

  /** Whether a caller that reached us at `local`, a plain address, came by loopback or an interface in use. */
  isOurs(local: string): boolean {
    return /^127\.[\d.]+$/.test(local) || local === '::1' || this.#own.has(local);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #poll(): void {
    const slept = Date.now() - this.#polledAt > SLEEP_MS;
    this.#polledAt = Date.now();
    this.#all = listInterfaces(this.#choice);
    this.#onAnyLink = this.#all.map(onLink);
    this.#own = new Set(
      this.used.flatMap((nic) =>
        nic.addresses.flatMap(({ address }) => [address, `${address}%${zoneOf(nic)}`]),
      ),
    );
    const places = placesOf(this.used);
    const linkLocal = this.used.flatMap(({ addresses }) =>
      addresses.map(({ address }) => address).filter(isLinkLocal),
    );
    const fingerprint = [...places, ...linkLocal].join();
    if (fingerprint !== this.#fingerprint) {
      const moved = this.#places.some((place) => !places.includes(place));
      this.#fingerprint = fingerprint;
      this.#places = places;
      this.#onLink = this.used.map(onLink);
      this.emit('change', moved);
    }
    if (slept) this.emit('resume');
  }
}
