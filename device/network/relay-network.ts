import { EventEmitter } from 'eventemitter3';
import type { Timer } from '../../client/timers.js';
import { SoPaLError } from '../../protocol/errors.js';
import { Connections } from './connections.js';
import type {
  Network,
  NetworkEvents,
  NetworkOptions,
  NetworkStatus,
  ServerQuery,
  StartNetwork,
} from './network.js';
import { parseRelayUrl, RelayClient, type RelayRoom, type RelaySetting } from './relay-client.js';
import { Routes } from './routes.js';
import type { DialRelay } from './wire.js';

/** The name of the room that the user set by hand, beside those that are named by their codes. */
const BY_HAND = '';

/** Meets others through relays alone, as a browser must. A computer adds its own ways to this. */
export class RelayNetwork extends EventEmitter<NetworkEvents> implements Network {
  protected readonly connections: Connections;
  protected readonly routes: Routes;
  readonly #relays = new Map<string, RelayClient>();
  #ticker: Timer | undefined;
  #reported = '';
  #closed: Promise<void> | undefined;

  static starter(dial: DialRelay): StartNetwork {
    return async (options) => {
      const network = new RelayNetwork(dial, options);
      network.begin();
      return network;
    };
  }

  protected constructor(
    private readonly dial: DialRelay,
    protected readonly options: NetworkOptions,
  ) {
    super();
    this.connections = new Connections((role, send) => options.createLink(role, send))
      .on('link', (link, source) => this.emit('link', link, source))
      .on('unlink', (link) => this.emit('unlink', link));
    this.routes = new Routes(this.connections);
  }

  get port(): number {
    return 0;
  }

  get status(): NetworkStatus {
    return {
      online: true,
      port: this.port,
      interfaces: [],
      peers: this.connections.peers,
      peersHere: 0,
      strangers: 0,
      unreachable: [],
      partial: this.connections.full,
      relay: this.#relays.get(BY_HAND)?.status ?? { state: 'off' },
    };
  }

  async connect(_address: string): Promise<'member' | 'stranger'> {
    throw new SoPaLError('unreachable', 'this device meets others only through the relay');
  }

  setRelay(setting: RelaySetting | null | undefined): void {
    if (setting) this.checkRelay(parseRelayUrl(setting.url));
    this.#replace(BY_HAND, setting ?? undefined);
    this.report();
  }

  setRooms(rooms: (RelayRoom & { room: string })[]): void {
    const wanted = new Map(rooms.map((room) => [room.room, room]));
    for (const code of new Set([...this.#relays.keys(), ...wanted.keys()])) {
      const [before, room] = [this.#relays.get(code)?.room, wanted.get(code)];
      const same = before?.url === room?.url && before?.pin === room?.pin;
      if (code !== BY_HAND && !same) this.#replace(code, room);
    }
  }

  room(code: string): RelayClient | undefined {
    return this.#relays.get(code);
  }

  setExcludedInterfaces(_names: string[]): void {}

  recheck(): void {
    this.routes.retryAll();
    for (const relay of this.#relays.values()) relay.refresh();
  }

  search(): void {
    this.recheck();
  }

  wake(): void {
    this.connections.probeAll();
    for (const relay of this.#relays.values()) relay.probe();
    this.search();
    this.emit('resume');
  }

  async findServer(_query: ServerQuery): Promise<string | undefined> {
    return undefined;
  }

  close(): Promise<void> {
    this.#closed ??= Promise.resolve().then(() => this.shut());
    return this.#closed;
  }

  protected get closed(): boolean {
    return this.#closed !== undefined;
  }

  protected begin(): void {
    this.setRelay(this.options.relay);
    this.#ticker = setInterval(() => this.tick(), 1000);
  }

  /** @throws {SoPaLError} If this device must not call that relay. */
  protected checkRelay(_url: URL): void {}

  protected reconnectRelays(): void {
    for (const relay of this.#relays.values()) relay.reconnect();
  }

  protected tick(): void {
    this.connections.tick();
    for (const relay of this.#relays.values()) relay.tick();
    this.routes.expire();
    this.report();
  }

  protected report(): void {
    const { status } = this;
    const text = JSON.stringify(status);
    if (text === this.#reported) return;
    this.#reported = text;
    this.emit('change', status);
  }

  protected async shut(): Promise<void> {
    clearInterval(this.#ticker);
    this.routes.deleteAll();
    this.connections.closeAll();
    for (const relay of this.#relays.values()) relay.close();
    this.#relays.clear();
  }

  #replace(name: string, room: RelayRoom | undefined): void {
    this.#relays.get(name)?.close();
    this.#relays.delete(name);
    if (!room || this.closed) return;
    const relay = new RelayClient(room, {
      dial: async (url, ...rest) => {
        if (!room.inServer) this.checkRelay(new URL(url));
        await this.dial(url, ...rest);
      },
      groupKeys: () => this.options.groupKeys(),
      connections: this.connections,
      routes: this.routes,
      onChange: () => (name === BY_HAND ? this.report() : this.emit('room')),
    });
    this.#relays.set(name, relay);
  }
}
