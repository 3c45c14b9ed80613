import { Allowance } from '../../protocol/allowance.js';
import { FairPool } from '../../protocol/fair-pool.js';
import type { Outcome, Rank } from './connection.js';
import type { Connections } from './connections.js';
import { backoff, Timers } from './timers.js';

const MAX_ROUTES = 8192;
const MAX_CALLS = 256;
const MAX_CALLS_PER_SOURCE = 16;
/** A peer that has worked, or was asked for, is tried often enough to be back within seconds. */
const EAGER_RETRY_MS = 4000;
const IDLE_RETRY_MS = 60_000;
/** A link that lasted this long was no failure. */
const STEADY_MS = 10_000;

/** Up to this many devices call a newcomer at once. More take turns, at about 100 a second. */
const AT_ONCE = 256;
const TURN_MS = 10;
/** Each repeated call that works pays for this many more, so that a room recovers fast. */
const REWARD = 4;

/** The time over which a crowd of this size spreads its calls to one device. */
export function spreadMs(crowd: number): number {
  return TURN_MS * Math.max(0, crowd - AT_ONCE);
}

/** One way that may lead to a peer: an address, or a number at the relay. */
export class Route {
  /** Who told of it, and is to blame if there are too many. */
  source: string;
  /** The name under which mDNS last showed it. */
  instance: string | undefined;
  /** When to forget it, unless it leads to a peer by then. */
  expiresAt = Number.POSITIVE_INFINITY;
  /** The peer at its end, when last it led to one. */
  presence: string | undefined;
  /** How the last attempt ended. */
  outcome: Outcome | undefined;
  /** Announced since it last worked, so a failure is the network's fault and not a leaver's. */
  announced = false;
  /** Whether the peer has probably been reached by another way already. */
  spare = false;
  /** Our turn among those who call along it, from 0 to 1. */
  readonly turn = Math.random();
  attempts = 0;
  dueAt = 0;
  triedAt = Number.NEGATIVE_INFINITY;
  /** Connections being opened, in either direction. */
  opening = 0;

  constructor(
    readonly key: string,
    readonly kind: 'heard' | 'typed' | 'relayed',
    readonly host: string,
    /** Never rejects. */
    readonly call: (rank: Rank) => Promise<Outcome>,
  ) {
    this.source = host;
  }
}

/** Calls along every route that leads to no connected peer, within bounds and with backoff. */
export class Routes {
  readonly #byKey = new Map<string, Route>();
  readonly #pool = new FairPool<Route>(MAX_ROUTES);
  readonly #calls = new FairPool<Route>(Number.POSITIVE_INFINITY);
  readonly #timers = new Timers<Route>();
  readonly #due = new Set<Route>();
  /** Calls that have failed before wait here, so that those who have left cost a room little. */
  readonly #again = new Set<Route>();
  readonly #repeats = new Allowance(64, 0.2);
  #callCount = 0;
  #forgotAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly connections: Connections) {
    connections.on('lost', (presence) => {
      for (const route of this.all()) {
        if (route.presence !== presence) continue;
        if (performance.now() - route.triedAt > STEADY_MS) route.attempts = 0;
        this.#retry(route);
      }
    });
  }

  all(): Iterable<Route> {
    return this.#byKey.values();
  }

  get(key: string): Route | undefined {
    return this.#byKey.get(key);
  }

  add(route: Route): Route {
    this.delete(this.get(route.key));
    this.#byKey.set(route.key, route);
    // A relay's room and the user's own list have their own bounds.
    if (route.kind === 'heard') this.delete(this.#pool.add(route.source, route));
    return route;
  }

  /** Its host has told of it too, so it no longer waits behind whoever else did. */
  vouchFor(route: Route): void {
    if (route.source === route.host) return;
    route.source = route.host;
    this.#pool.delete(route);
    this.#pool.add(route.source, route);
    this.#due.delete(route);
  }

  delete(route: Route | undefined): void {
    if (!route || this.get(route.key) !== route) return;
    this.#byKey.delete(route.key);
    this.#pool.delete(route);
    this.#timers.clear(route);
    this.#again.delete(route);
    this.#due.delete(route);
  }

  deleteAll(): void {
    for (const route of this.all()) this.delete(route);
  }

  isLinked(route: Route): boolean {
    return this.connections.to(route.presence) !== undefined;
  }

  /** Whether it is known who is at its end, so that there is nothing to call for. */
  isSettled(route: Route): boolean {
    return route.outcome?.kind === 'stranger' || this.isLinked(route);
  }

  /** Calls after `delay`, unless there is no need by then. */
  schedule(route: Route, delay: number, queue = this.#due): void {
    if (this.get(route.key) !== route) return;
    route.dueAt = performance.now() + delay;
    this.#timers.set(route, delay, () => {
      queue.add(route);
      this.#callDue();
    });
  }

  /** Like `schedule`, but never puts off a call that is already planned. */
  hasten(route: Route, delay: number): void {
    const planned = this.#timers.has(route) && route.dueAt <= performance.now() + delay;
    const neverWorked = route.presence === undefined && route.outcome?.kind === 'failed';
    if (!planned && !this.#due.has(route))
      this.schedule(route, delay, neverWorked ? this.#again : this.#due);
  }

  /** How long a call along `route` waits for others who may have heard the same. */
  turnOf(route: Route): number {
    if (this.#byKey.size <= AT_ONCE) return 0;
    let crowd = 0;
    for (const { kind, spare } of this.all()) if (kind === 'heard' && !spare) crowd++;
    return route.turn * spreadMs(crowd);
  }

  /** Forgets strangers and failures, and calls again wherever no peer is connected. */
  retryAll(): void {
    this.#forgotAt = performance.now();
    for (const route of this.all()) {
      if (this.isLinked(route)) continue;
      route.outcome = undefined;
      route.attempts = 0;
      this.#retry(route);
    }
  }

  /** Notes what comes of a connection along `route`, whoever opened it. */
  async follow(route: Route, opening: Promise<Outcome>): Promise<Outcome> {
    route.opening++;
    route.triedAt = performance.now();
    const outcome = await opening;
    route.opening--;
    route.attempts++;
    if (outcome.kind === 'failed' && this.isSettled(route)) return outcome;
    // Our keys may have changed during the handshake, or the peer's since.
    const outdated =
      outcome.kind === 'stranger' && (outcome.openedAt <= this.#forgotAt || this.isLinked(route));
    if (!outdated) route.outcome = outcome;
    if (outcome.kind === 'member') {
      route.presence = outcome.presence;
      route.announced = false;
    }
    if (!this.isSettled(route)) this.#retry(route);
    return outcome;
  }

  expire(): void {
    const now = performance.now();
    for (const route of this.all()) {
      if (now > route.expiresAt && !this.isLinked(route)) this.delete(route);
    }
    this.#callDue();
  }

  #retry(route: Route): void {
    const eager = route.kind === 'typed' || route.presence !== undefined;
    const wait = backoff(route.attempts, eager ? EAGER_RETRY_MS : IDLE_RETRY_MS);
    const repeats = route.kind === 'heard' && route.outcome?.kind === 'failed';
    if (repeats) this.schedule(route, wait, this.#again);
    else this.schedule(route, wait + this.turnOf(route));
  }

  /** The newest go first: under a flood, the oldest are the least likely to be real. */
  #callDue(): void {
    if (this.#callCount >= MAX_CALLS) return;
    for (const route of this.#again) {
      if (!this.isSettled(route) && !this.#repeats.take(performance.now())) break;
      this.#again.delete(route);
      this.#due.add(route);
    }
    for (const route of [...this.#due].reverse()) {
      if (this.#callCount >= MAX_CALLS) return;
      if (this.#calls.countFrom(route.source) >= MAX_CALLS_PER_SOURCE) continue;
      this.#due.delete(route);
      if (route.opening === 0 && !this.isSettled(route)) void this.#call(route);
    }
  }

  async #call(route: Route): Promise<void> {
    this.#callCount++;
    this.#calls.add(route.source, route);
    const repeated = route.outcome?.kind === 'failed';
    const { kind } = await this.follow(route, route.call(route.spare ? 'spare' : 'first'));
    if (repeated && kind === 'member') this.#repeats.charge(-REWARD);
    this.#calls.delete(route);
    this.#callCount--;
    this.#callDue();
  }
}
