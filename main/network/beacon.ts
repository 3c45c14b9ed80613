import type { Answer, Packet } from 'dns-packet';
import { jitter, Timers } from '../../device/network/timers.js';
import type { Interface } from './interfaces.js';
import {
  asksFor,
  domainOf,
  makeOffer,
  type Offer,
  randomName,
  readSightings,
  type Sighting,
} from './mdns-records.js';
import { familiesOf, MdnsSocket } from './mdns-socket.js';
import { Reflections } from './reflections.js';

const RENAME_MS = 15 * 60_000;
const REPAIR_MS = 5000;
/** From this many neighbours on, queries thin out faster and further. */
const CROWD = 8;
/** How long a device that asked has for our call to reach it, before it gets an answer instead. */
const CALL_FIRST_MS = 600;
const MAX_ASKERS = 32;

export interface BeaconOptions {
  type: string;
  /** What to announce. Without it, the beacon only browses. */
  offer?: { port: number; name?(): string };
  /** The group's networks beyond our own link, whose records a reflector may repeat here. */
  afar?: { readonly reachesAfar: boolean; isAfar(address: string): boolean };
  /** Who is told of other instances. Without it, the beacon only announces. */
  browser?: {
    onSighting(sighting: Sighting): void;
    /** Whether we are in touch with this instance, so that it needs no answer. */
    knows?(sighting: Sighting): boolean;
    neighbours?(): number;
  };
}

/** A socket, and the answer that it owes. */
interface Post {
  socket: MdnsSocket;
  answeredAt: number;
  /** Devices that have asked. `anyone` is set by every other kind of querier. */
  askers: Sighting[];
  anyone: boolean;
}

/**
 * Announces and browses one service on a set of interfaces. A device's query carries its own
 * record. Those who hear it call the device, and answer only if the call fails, so a newcomer
 * costs a crowd a few packets and not one for each device in it.
 */
export class Beacon {
  readonly #domain: string;
  readonly #timers = new Timers<Post | 'query' | 'announce' | 'rename' | 'repair'>();
  readonly #isAfar = (address: string): boolean => this.options.afar?.isAfar(address) ?? false;
  readonly #reflections: Reflections;
  #posts: Post[] = [];
  #offer: Offer | undefined;
  #formerInstance: string | undefined;

  constructor(private readonly options: BeaconOptions) {
    this.#domain = domainOf(options.type);
    this.#reflections = new Reflections(this.#domain, this.#isAfar);
  }

  get sockets(): MdnsSocket[] {
    return this.#posts.map(({ socket }) => socket);
  }

  /** Starts afresh on these interfaces, under new names. */
  use(nics: Interface[]): void {
    void this.close();
    this.#posts = nics.flatMap((nic) => familiesOf(nic).map((family) => this.#open(nic, family)));
    this.#rename();
    this.search();
    this.#repair();
  }

  /** Asks who is there: at once, then ever more rarely. */
  search(gap = 1000): void {
    const { browser } = this.options;
    if (!browser) return;
    const questions = [{ name: this.#domain, type: 'PTR' as const }];
    const additionals = this.#offer?.records.filter(({ type }) => type === 'SRV');
    for (const { socket } of this.#posts) void socket.send({ questions, additionals });
    this.#timers.set('query', jitter(gap), () => {
      const crowded = (browser.neighbours?.() ?? 0) >= CROWD;
      this.search(crowded ? Math.min(gap * 5, 180_000) : Math.min(gap * 2, 45_000));
    });
  }

  /** Says goodbye and closes every socket. */
  async close(): Promise<void> {
    this.#timers.clearAll();
    const { sockets } = this;
    const goodbye = this.#withdraw();
    this.#posts = [];
    await goodbye;
    await Promise.all(sockets.map((socket) => socket.close()));
  }

  /** Falls silent without a goodbye, until the next `use`. */
  abandon(): void {
    this.#offer = undefined;
    void this.close();
  }

  #open(nic: Interface, family: MdnsSocket['family']): Post {
    const socket = new MdnsSocket(
      nic,
      family,
      (packet, from) => this.#hear(post, packet, from),
      this.#isAfar,
    );
    const post: Post = { socket, answeredAt: 0, askers: [], anyone: false };
    return post;
  }

  #repair(): void {
    this.#timers.set('repair', REPAIR_MS, () => {
      this.#posts = this.#posts.map((post) => {
        if (!post.socket.broken) return post;
        void post.socket.close();
        const fresh = this.#open(post.socket.nic, post.socket.family);
        this.#announce(fresh);
        return fresh;
      });
      this.#repair();
    });
  }

  #rename(): void {
    const { type, offer } = this.options;
    if (!offer) return;
    void this.#withdraw();
    this.#offer = makeOffer(type, offer.name?.() ?? randomName(), offer.port);
    const announce = (): void => {
      for (const post of this.#posts) this.#announce(post);
    };
    announce();
    this.#timers.set('announce', 1000, announce); // RFC 6762, 8.3.
    this.#timers.set('rename', RENAME_MS, () => this.#rename());
  }

  async #withdraw(): Promise<void> {
    const offer = this.#offer;
    if (!offer) return;
    this.#formerInstance = offer.instance;
    this.#offer = undefined;
    // The record that lists the service type is shared with every other device, so it stays.
    const own = offer.records.filter(({ name }) => !name.startsWith('_services.'));
    const answers = own.map((record) => ({ ...record, ttl: 0 }) as Answer);
    await Promise.all(this.sockets.map((socket) => socket.send({ answers })));
  }

  #recordsOn({ socket }: Post): Answer[] {
    if (!this.#offer) return [];
    const routed = this.options.afar?.reachesAfar ?? false;
    return [...this.#offer.records, ...socket.addressRecords(this.#offer.host, routed)];
  }

  #announce(post: Post): void {
    post.answeredAt = performance.now();
    if (this.#offer) void post.socket.send({ answers: this.#recordsOn(post) });
  }

  #hear(post: Post, packet: Packet, source: string): void {
    if (!this.#posts.includes(post)) return;
    const reflected = this.options.afar?.reachesAfar ? this.#reflections.read(packet, source) : [];
    const sightings = readSightings(packet, this.#domain, source, post.socket.isNeighbour)
      // The reflector itself is not the device whose records it repeats.
      .filter(({ instance }) => !reflected.some((other) => other.instance === instance))
      .concat(reflected);
    const own = [this.#offer?.instance, this.#formerInstance];
    const others = sightings.filter(({ instance }) => !own.includes(instance));
    for (const sighting of others) this.options.browser?.onSighting(sighting);

    const isEcho = others.length < sightings.length;
    if (packet.type !== 'query' || isEcho || !asksFor(packet, this.#recordsOn(post))) return;
    const [asker] = others;
    if (asker && this.options.browser?.knows?.(asker)) return;
    if (asker && post.askers.length < MAX_ASKERS) post.askers.push(asker);
    else post.anyone = true;
    if (!this.#timers.has(post)) this.#answerSoon(post);
  }

  /** Waits a little, and for a second after the last answer (RFC 6762, 6). */
  #answerSoon(post: Post): void {
    const { browser } = this.options;
    const pause = post.anyone
      ? 20 + Math.random() * 100
      : jitter(CALL_FIRST_MS + 10 * (browser?.neighbours?.() ?? 0));
    this.#timers.set(post, Math.max(pause, post.answeredAt + 1000 - performance.now()), () => {
      const owed = post.anyone || post.askers.some((asker) => !browser?.knows?.(asker));
      post.askers = [];
      post.anyone = false;
      if (owed) this.#announce(post);
    });
  }
}
