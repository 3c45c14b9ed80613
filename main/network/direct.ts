import { setMaxListeners } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { connect, isIP } from 'node:net';
import type { WebSocket } from 'ws';
import type { Outcome, Rank } from '../../device/network/connection.js';
import type { Connections } from '../../device/network/connections.js';
import { Route, type Routes } from '../../device/network/routes.js';
import { jitter } from '../../device/network/timers.js';
import type { Endpoint } from '../../protocol/addresses.js';
import { formatEndpoint, plainAddress } from '../../protocol/addresses.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { REFUSALS } from '../../protocol/relay-messages.js';
import { isPort, resolveHost } from './address.js';
import type { Sighting } from './mdns-records.js';
import { SocketWire } from './socket-wire.js';

/** Longer than two of the longest gaps between a device's queries. */
const REMEMBER_MS = 10 * 60_000;
/** How long a device's second address waits for its first. */
const SPARE_MS = 1500;
const RECALL_MS = 1000;
const RECENT_MS = 3000;

export const CROWDED: Outcome = {
  kind: 'failed',
  error: new SoPaLError('full', 'one of the two devices is in touch with as many as it can be'),
};

export function isFromPage({ headers }: IncomingMessage): boolean {
  return 'origin' in headers || 'sec-websocket-origin' in headers;
}

/** Our callers name us by address. A name in the header is a web page's, or a lost client's. */
export function isAddressedDirectly({ headers }: IncomingMessage): boolean {
  const host = (headers.host ?? '').replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  return isIP(host) !== 0 || host === 'localhost';
}

/** What a caller says of itself in its URL: where it listens, and the rank of this call. */
export function readCall(url = ''): { port: number | undefined; rank: Rank } {
  const query = new URLSearchParams(url.split('?')[1]);
  const port = Number(query.get('port'));
  return { port: isPort(port) ? port : undefined, rank: query.has('spare') ? 'spare' : 'first' };
}

/**
 * Peers reached without a relay. They are known by address and port, not by their mDNS names,
 * so a new name costs no new connection, and nobody can hide a peer by taking its name.
 */
export class DirectPeers {
  /** Where we listen. */
  port = 0;
  readonly #closing = new AbortController();

  constructor(
    private readonly connections: Connections,
    private readonly routes: Routes,
    private readonly isNeighbour: (address: string) => boolean,
  ) {
    setMaxListeners(0, this.#closing.signal);
  }

  onSighting(sighting: Sighting): void {
    const now = performance.now();
    const known = this.routes.get(formatEndpoint(sighting));
    if (sighting.leaving) {
      // Only the address that says goodbye is forgotten, as anyone can use another's name.
      if (known && (known.instance ?? sighting.instance) === sighting.instance)
        known.expiresAt = now;
      return;
    }
    const route = known ?? this.#addHeard(sighting, sighting.source);
    if (sighting.source === sighting.host) this.routes.vouchFor(route);
    if (route.instance !== sighting.instance) {
      const justCalledUs = route.instance === undefined && now - route.triedAt < RECENT_MS;
      if (!justCalledUs) this.#doubt(route);
      route.spare = this.#named(sighting.instance).length > 0;
      route.instance = sighting.instance;
    }
    route.expiresAt = now + REMEMBER_MS;
    if (this.routes.isSettled(route)) return;
    route.announced = true;
    const wait = route.spare ? jitter(SPARE_MS) : route.triedAt + RECALL_MS - now;
    this.routes.hasten(route, Math.max(0, wait) + this.routes.turnOf(route));
  }

  /** Whether this device has been reached, at this address or another, or we have no room for it. */
  knows({ instance }: Sighting): boolean {
    return (
      this.connections.full || this.#named(instance).some((route) => this.routes.isSettled(route))
    );
  }

  /** A route to an address that the user gave. It is tried until it is deleted. */
  addTyped(endpoint: Endpoint): Route {
    const key = `typed ${formatEndpoint(endpoint)}`;
    const call = (): Promise<Outcome> => this.#call(endpoint, 'spare');
    return this.routes.get(key) ?? this.routes.add(new Route(key, 'typed', endpoint.host, call));
  }

  async answer(ws: WebSocket, request: IncomingMessage, admit: () => void): Promise<void> {
    const { port, rank } = readCall(request.url);
    const host = plainAddress(request.socket.remoteAddress);
    const wire = new SocketWire(ws, request.socket);
    if (!this.connections.hasRoomFor(host)) return ws.close(REFUSALS.full);
    const { outcome } = this.connections.run(wire, 'responder', rank, host);
    const back = port !== undefined && this.isNeighbour(host) ? { host, port } : undefined;
    const known = back && this.routes.get(formatEndpoint(back));
    if (known) void this.routes.follow(known, outcome);
    const { kind } = await outcome;
    if (kind === 'member') admit();
    if (!back || known || kind === 'failed' || this.#closing.signal.aborted) return;
    const route = this.routes.get(formatEndpoint(back)) ?? this.#addHeard(back, host);
    await this.routes.follow(route, outcome);
  }

  close(): void {
    this.#closing.abort();
  }

  #named(instance: string): Route[] {
    const named = [];
    for (const route of this.routes.all()) if (route.instance === instance) named.push(route);
    return named;
  }

  #addHeard({ host, port }: Endpoint, source: string): Route {
    // Release 0.1.0 keeps its port when it changes address, and cannot say goodbye from the old one.
    for (const route of this.routes.all()) {
      if (route.key.endsWith(`:${port}`)) this.connections.to(route.presence)?.wire.probe();
    }
    const call = (rank: Rank): Promise<Outcome> => this.#call({ host, port }, rank);
    const route = new Route(formatEndpoint({ host, port }), 'heard', host, call);
    route.source = source;
    route.expiresAt = performance.now() + REMEMBER_MS;
    return this.routes.add(route);
  }

  /** A new name at a known address may be a device that has restarted, or another one. */
  #doubt(route: Route): void {
    const wire = this.connections.to(route.presence)?.wire;
    // Names change four times an hour. The rest of the room would hear of a restart as a doubt.
    if (wire?.heartbeat?.watching) wire.probe();
    if (route.outcome?.kind === 'stranger') route.outcome = undefined;
  }

  async #call(endpoint: Endpoint, rank: Rank): Promise<Outcome> {
    try {
      const { port } = endpoint;
      const host = await resolveHost(endpoint.host);
      if (!this.connections.hasRoomFor(host)) return CROWDED;
      // A URL cannot hold the zone of a link-local address, so the socket is opened apart.
      const authority = formatEndpoint({ host: host.replace(/%.*/, ''), port });
      const url = `ws://${authority}/?port=${this.port}${rank === 'spare' ? '&spare' : ''}`;
      const options = { signal: this.#closing.signal, createConnection: () => connect(port, host) };
      return await SocketWire.dial(url, options, async (wire) => {
        const outcome = await this.connections.run(wire, 'initiator', rank, host).outcome;
        return wire.closeCode === REFUSALS.full ? CROWDED : outcome;
      });
    } catch (cause) {
      const error = wrapError('unreachable', `cannot reach ${formatEndpoint(endpoint)}`, cause);
      return { kind: 'failed', error };
    }
  }
}
