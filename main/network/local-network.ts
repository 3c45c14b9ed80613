import type { NetworkOptions, NetworkStatus, ServerQuery } from '../../device/network/network.js';
import { RelayNetwork } from '../../device/network/relay-network.js';
import { type Endpoint, plainAddress } from '../../protocol/addresses.js';
import { Gate } from '../../relay/gate.js';
import { parseEndpoint, requireLoopback } from './address.js';
import { Beacon } from './beacon.js';
import { CROWDED, DirectPeers, isAddressedDirectly, isFromPage } from './direct.js';
import { InterfaceWatcher } from './interface-watcher.js';
import { checkInterfaceNames, keepsToLoopback } from './interfaces.js';
import { findServer } from './server-finder.js';
import { dialRelay } from './socket-wire.js';
import { describeInterface, describeRoutes } from './status.js';

const SERVICE_TYPE = 'social-pal';

/** A computer's network: mDNS, direct connections, and a relay if one is named. */
export class LocalNetwork extends RelayNetwork {
  readonly #loopbackOnly: boolean;
  readonly #watcher: InterfaceWatcher;
  readonly #direct: DirectPeers;
  readonly #gate = new Gate({
    accepts: (request) =>
      !isFromPage(request) &&
      isAddressedDirectly(request) &&
      this.#watcher.isOurs(plainAddress(request.socket.localAddress)),
    onCaller: (ws, request, admit) => void this.#direct.answer(ws, request, admit),
  });
  #beacon: Beacon | undefined;
  #adapting = Promise.resolve();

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

  private constructor(options: NetworkOptions) {
    super(dialRelay, options);
    this.#loopbackOnly = keepsToLoopback(options);
    this.#watcher = new InterfaceWatcher(options);
    this.#readNetworks();
    this.#direct = new DirectPeers(this.connections, this.routes, (address) =>
      this.#watcher.isNeighbour(address),
    );
  }

  override get port(): number {
    return this.#direct.port;
  }

  override get status(): NetworkStatus {
    const sockets = this.#beacon?.sockets ?? [];
    const routes = [...this.routes.all()];
    const here = routes.filter(
      (route) => this.routes.isLinked(route) && this.#watcher.isOurs(route.host),
    );
    return {
      ...super.status,
      online: this.#watcher.online,
      interfaces: this.#watcher.all.map((nic) => describeInterface(nic, sockets)),
      peersHere: new Set(here.map(({ presence }) => presence)).size,
      partial:
        this.connections.full ||
        routes.some((route) => route.outcome === CROWDED && !this.routes.isLinked(route)),
      ...describeRoutes(routes, (route) => this.routes.isSettled(route)),
    };
  }

  override async connect(address: string): Promise<'member' | 'stranger'> {
    const route = this.#direct.addTyped(this.#endpointOf(address));
    if (this.routes.isLinked(route)) return 'member';
    const isNew = route.attempts === 0 && route.opening === 0;
    const outcome = await this.routes.follow(route, route.call('spare'));
    if (outcome.kind !== 'member' && isNew) this.routes.delete(route);
    if (outcome.kind === 'failed') throw outcome.error;
    return outcome.kind;
  }

  override setExcludedInterfaces(names: string[]): void {
    if (this.closed) return;
    this.options.excludeInterfaces = names;
    this.#watcher.exclude(names);
    this.report();
  }

  override recheck(): void {
    if (this.closed) return;
    if (this.#readNetworks()) this.#beacon?.use(this.#watcher.used);
    super.recheck();
  }

  override search(): void {
    if (this.closed) return;
    this.#beacon?.search();
    this.recheck();
  }

  override findServer(query: ServerQuery): Promise<string | undefined> {
    return findServer({ ...this.options, ...query });
  }

  protected override checkRelay({ hostname }: URL): void {
    if (this.#loopbackOnly) requireLoopback(hostname);
  }

  protected override async shut(): Promise<void> {
    this.#watcher.close();
    this.#direct.close();
    const closeGate = (): Promise<void> => this.#gate.close();
    await Promise.all([super.shut(), this.#beacon?.close(), this.#adapting.then(closeGate)]);
  }

  async #listen(): Promise<void> {
    await this.#gate.listen(this.options.port ?? 0, this.#loopbackOnly ? '127.0.0.1' : undefined);
    this.#direct.port = this.#gate.port;
  }

  async #open(): Promise<void> {
    const { connect = [], serviceType = SERVICE_TYPE } = this.options;
    const typed = connect.map((address) => this.#endpointOf(address));
    await this.#listen();
    this.#beacon = new Beacon({
      type: serviceType,
      offer: this.#direct,
      afar: this.#watcher,
      browser: {
        onSighting: (sighting) => this.#direct.onSighting(sighting),
        knows: (sighting) => this.#direct.knows(sighting),
        neighbours: () => this.connections.peers,
      },
    });
    this.#beacon.use(this.#watcher.used);
    this.#watcher
      .on('change', (moved) => {
        this.#adapting = this.#adapting.then(() => this.#adapt(moved));
      })
      .on('resume', () => this.wake());
    for (const endpoint of typed) this.routes.schedule(this.#direct.addTyped(endpoint), 0);
    this.begin();
  }

  /** Returns whether the operator's networks have changed. */
  #readNetworks(): boolean {
    return !this.#loopbackOnly && this.#watcher.reachInto(this.options.networks?.() ?? []);
  }

  #endpointOf(address: string): Endpoint {
    const endpoint = parseEndpoint(address);
    if (this.#loopbackOnly) requireLoopback(endpoint.host);
    return endpoint;
  }

  async #adapt(moved: boolean): Promise<void> {
    if (moved && !this.closed) {
      // A goodbye, or the same port, would tell the new network who we were on the last.
      this.#beacon?.abandon();
      // With no port to be had, as when descriptors run out, the old one is better than none.
      if (!this.options.port) await this.#listen().catch(() => {});
    }
    if (this.closed) return;
    for (const route of this.routes.all()) {
      const left = route.kind === 'heard' && !this.#watcher.isNeighbour(route.host);
      if (left) this.routes.delete(route);
    }
    if (moved) {
      // Links that outlived the move would show us under two presence ids at once.
      this.connections.closeAll();
      this.emit('moved');
      this.reconnectRelays();
    }
    this.#beacon?.use(this.#watcher.used);
    this.recheck();
    this.report();
  }
}
