import { EventEmitter } from 'eventemitter3';
import { Connections } from '../../device/network/connections.js';
import type {
  Network,
  NetworkEvents,
  NetworkOptions,
  NetworkStatus,
  ServerQuery,
} from '../../device/network/network.js';
import {
  parseRelayUrl,
  RelayClient,
  type RelaySetting,
} from '../../device/network/relay-client.js';
import { Routes } from '../../device/network/routes.js';
import type { Endpoint } from '../../protocol/addresses.js';
import { Gate } from '../../relay/gate.js';
import { parseEndpoint, requireLoopback } from './address.js';
import { Beacon } from './beacon.js';
import { DirectPeers, isAddressedDirectly } from './direct.js';
import { InterfaceWatcher } from './interface-watcher.js';
import { checkInterfaceNames, keepsToLoopback } from './interfaces.js';
import { findServer } from './server-finder.js';
import { dialRelay } from './socket-wire.js';
import { describeInterface, describeRoutes } from './status.js';

const SERVICE_TYPE = 'social-pal';

/** A computer's network: mDNS, direct connections, and a relay if one is named. */
export class LocalNetwork extends EventEmitter<NetworkEvents> implements Network {
  readonly #loopbackOnly: boolean;
  readonly #watcher: InterfaceWatcher;
  readonly #connections: Connections;
  readonly #routes: Routes;
  readonly #direct: DirectPeers;
  #gate: Gate | undefined;
  #beacon: Beacon | undefined;
  #relay: RelayClient | undefined;
  #ticker: NodeJS.Timeout | undefined;
  #reported = '';
  #closed: Promise<void> | undefined;

  /**
   * @throws {SoPaLError} `cannot-listen`, `unknown-interface`, `bad-address`, `bad-relay` or
   * `loopback-only`.
   */
  static async start(options: NetworkOptions): Promise<LocalNetwork> {
    checkInterfaceNames(options);
    const network = new LocalNetwork({ ...options });
    try {
      await network.#open();
    } catch (error) {
      await network.close();
      throw error;
    }
    return network;
  }

  private constructor(private readonly options: NetworkOptions) {
    super();
    this.#loopbackOnly = keepsToLoopback(options);
    this.#watcher = new InterfaceWatcher(options);
    this.#connections = new Connections((role, send) => options.createLink(role, send));
    this.#routes = new Routes(this.#connections);
    this.#direct = new DirectPeers(this.#connections, this.#routes, (address) =>
      this.#watcher.isNeighbour(address),
    );
    this.#connections.on('link', (link) => this.emit('link', link));
    this.#connections.on('unlink', (link) => this.emit('unlink', link));
  }

  get port(): number {
    return this.#direct.port;
  }

  get status(): NetworkStatus {
    const sockets = this.#beacon?.sockets ?? [];
    const routes = [...this.#routes.all()];
    const here = routes.filter(
      (route) => this.#routes.isLinked(route) && this.#watcher.isOurs(route.host),
    );
    return {
      online: this.#watcher.online,
      port: this.port,
      interfaces: this.#watcher.all.map((nic) => describeInterface(nic, sockets)),
      peers: this.#connections.peers,
      peersHere: new Set(here.map(({ presence }) => presence)).size,
      ...describeRoutes(routes, (route) => this.#routes.isSettled(route)),
      relay: this.#relay?.status ?? { state: 'off' },
    };
  }

  async connect(address: string): Promise<'member' | 'stranger'> {
    const route = this.#direct.addTyped(this.#endpointOf(address));
    if (this.#routes.isLinked(route)) return 'member';
    const isNew = route.attempts === 0 && route.opening === 0;
    const outcome = await this.#routes.follow(route, route.call('spare'));
    if (outcome.kind !== 'member' && isNew) this.#routes.delete(route);
    if (outcome.kind === 'failed') throw outcome.error;
    return outcome.kind;
  }

  setRelay(setting: RelaySetting | null | undefined): void {
    if (setting) this.#checkRelay(setting);
    if (this.#closed) return;
    this.#relay?.close();
    this.#relay = setting
      ? new RelayClient(
          dialRelay,
          setting,
          () => this.options.groupKeys(),
          this.#connections,
          this.#routes,
        )
      : undefined;
    this.#report();
  }

  setExcludedInterfaces(names: string[]): void {
    if (this.#closed) return;
    this.options.excludeInterfaces = names;
    this.#watcher.exclude(names);
    this.#report();
  }

  recheck(): void {
    if (this.#closed) return;
    this.#routes.retryAll();
    this.#relay?.refresh();
  }

  search(): void {
    if (this.#closed) return;
    this.#beacon?.search();
    this.recheck();
  }

  findServer(query: ServerQuery): Promise<string | undefined> {
    return findServer({ ...this.options, ...query });
  }

  close(): Promise<void> {
    this.#closed ??= Promise.resolve().then(async () => {
      clearInterval(this.#ticker);
      this.#watcher.close();
      this.#direct.close();
      this.#routes.deleteAll();
      this.#connections.closeAll();
      this.#relay?.close();
      await Promise.all([this.#beacon?.close(), this.#gate?.close()]);
    });
    return this.#closed;
  }

  async #open(): Promise<void> {
    const { port = 0, connect = [], relay, serviceType = SERVICE_TYPE } = this.options;
    const typed = connect.map((address) => this.#endpointOf(address));
    if (relay) this.#checkRelay(relay);
    this.#gate = await Gate.open({
      port,
      host: this.#loopbackOnly ? '127.0.0.1' : undefined,
      accepts: (request) =>
        isAddressedDirectly(request) && this.#watcher.isOurs(request.socket.localAddress),
      onCaller: (ws, request, admit) => void this.#direct.answer(ws, request, admit),
    });
    this.#direct.port = this.#gate.port;
    this.#beacon = new Beacon({
      type: serviceType,
      offer: { port: this.port },
      browser: {
        onSighting: (sighting) => this.#direct.onSighting(sighting),
        knows: (sighting) => this.#direct.knows(sighting),
        neighbours: () => this.#connections.peers,
      },
    });
    this.#beacon.use(this.#watcher.used);
    this.#watcher.on('change', (moved) => this.#adapt(moved)).on('resume', () => this.#wake());
    for (const endpoint of typed) this.#routes.schedule(this.#direct.addTyped(endpoint), 0);
    this.setRelay(relay);
    this.#ticker = setInterval(() => this.#tick(), 1000);
  }

  #endpointOf(address: string): Endpoint {
    const endpoint = parseEndpoint(address);
    if (this.#loopbackOnly) requireLoopback(endpoint.host);
    return endpoint;
  }

  #checkRelay({ url }: RelaySetting): void {
    const { hostname } = parseRelayUrl(url);
    if (this.#loopbackOnly) requireLoopback(hostname.replace(/^\[|\]$/g, ''));
  }

  #tick(): void {
    this.#connections.tick();
    this.#relay?.tick();
    this.#routes.expire();
    this.#report();
  }

  #adapt(moved: boolean): void {
    for (const route of this.#routes.all()) {
      const left = route.kind === 'heard' && !this.#watcher.isNeighbour(route.host);
      if (left) this.#routes.delete(route);
    }
    if (moved) {
      // Links that outlived the move would show us under two presence ids at once.
      this.#connections.closeAll();
      this.emit('moved');
      this.#relay?.reconnect();
    }
    this.#beacon?.use(this.#watcher.used);
    this.recheck();
    this.#report();
  }

  #wake(): void {
    this.#connections.probeAll();
    this.#relay?.probe();
    this.search();
    this.emit('resume');
  }

  #report(): void {
    const { status } = this;
    const text = JSON.stringify(status);
    if (text === this.#reported) return;
    this.#reported = text;
    this.emit('change', status);
  }
}
