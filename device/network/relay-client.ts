import { Allowance } from '../../protocol/allowance.js';
import type { GroupKey } from '../../protocol/bundle.js';
import { NO_BYTES } from '../../protocol/bytes.js';
import { codeOf, SoPaLError, wrapError } from '../../protocol/errors.js';
import type { Role } from '../../protocol/noise.js';
import { makeTicket } from '../../protocol/relay-keys.js';
import {
  decodeRelayMessage,
  encodeRelayMessage,
  MAX_MESSAGE_BYTES,
  MAX_ROOM_SIZE,
  MAX_TICKETS,
  type PeerMessage,
  REFUSALS,
  type RelayMessage,
} from '../../protocol/relay-messages.js';
import type { Outcome } from './connection.js';
import type { Connections } from './connections.js';
import { RelayWire } from './relay-wire.js';
import { Route, type Routes } from './routes.js';
import { backoff, Timers } from './timers.js';
import type { DialRelay, RelaySocket } from './wire.js';

export const JOIN_MS = 8000;
const RETRY_MS = 5000;
const FULL_RETRY_MS = 15_000;
const REFUSED_RETRY_MS = 60_000;
const MAX_CHANNELS = MAX_TICKETS * MAX_ROOM_SIZE;

const TAKEN = new SoPaLError('full', 'the room is taken');
const REFUSED: Record<number, SoPaLError> = {
  [REFUSALS['not-member']]: new SoPaLError('not-member', 'the relay does not serve this group'),
  [REFUSALS.full]: new SoPaLError('full', 'the relay or its room is full'),
};

export interface RelaySetting {
  url: string;
  /** A code that the people at one place agree on. Without it, the public address is the room. */
  room?: string;
}

export interface RelayRoom extends RelaySetting {
  pin?: string | null;
  /** It runs within the group's server. */
  inServer?: boolean;
  /** Makes it a room for two: whether this is the one to meet. */
  admits?(presence: string): boolean;
}

export interface RelayStatus {
  state: 'off' | 'connecting' | 'connected' | 'failed';
  /** Why it failed: a code, and a line for a person. */
  cause?: string;
  problem?: string;
}

export type GroupKeys = () => GroupKey[];

interface RelayOwner {
  dial: DialRelay;
  groupKeys: GroupKeys;
  connections: Connections;
  routes: Routes;
  /** The status has changed, or who is in the room. */
  onChange(): void;
}

/**
 * Reads a relay's address: a `ws`, `wss`, `http` or `https` URL, or just `HOST:PORT`.
 * @throws {SoPaLError} `bad-relay`
 */
export function parseRelayUrl(text: string): URL {
  const typed = text.trim().replace(/^http(?=s?:\/\/)/i, 'ws');
  try {
    const url = new URL(typed.includes('://') ? typed : `ws://${typed}`);
    if (/^wss?:$/.test(url.protocol) && !url.href.includes('#') && !url.username) return url;
  } catch {
    // Reported below, like any other address that will not do.
  }
  throw new SoPaLError('bad-relay', "a relay's address looks like wss://relay.example.org");
}

/** Stays in a relay's room, and opens a channel to everyone who was there first. */
export class RelayClient {
  status: RelayStatus = { state: 'connecting' };
  readonly #timers = new Timers<'retry' | 'join'>();
  readonly #channels = new Map<number, RelayWire>();
  /** How often each peer may open a channel, as each costs us a handshake. */
  readonly #openings = new Map<number, Allowance>();
  readonly #routes = new Map<number, Route>();
  readonly #presences = new Map<number, string>();
  #attempt = new AbortController();
  #socket: RelaySocket | undefined;
  #failures = 0;
  #epochs = '';

  constructor(
    readonly room: RelayRoom,
    private readonly owner: RelayOwner,
  ) {
    this.reconnect();
  }

  /** The members who have proved themselves in this room, and are still in it. */
  get presences(): ReadonlySet<string> {
    return new Set(this.#presences.values());
  }

  reconnect(): void {
    this.close();
    const { signal } = this.#attempt;
    const call = async (): Promise<void> => {
      const { href, host } = parseRelayUrl(this.room.url);
      await this.owner
        .dial(href, signal, (socket) => this.#adopt(socket), this.room.pin)
        .catch((error) => {
          throw wrapError('unreachable', `cannot reach ${host}`, error);
        });
    };
    call().catch((error: SoPaLError) => signal.aborted || this.#fail(error));
  }

  /** Joins again if we hold the keys of other epochs than we joined with. */
  refresh(): void {
    const epochs = this.#keys().map(({ epoch }) => epoch);
    if (this.status.state === 'failed' || epochs.join() !== this.#epochs) this.reconnect();
  }

  tick(): void {
    this.#socket?.tick();
  }

  probe(): void {
    this.#socket?.probe();
  }

  close(): void {
    this.#attempt.abort();
    this.#attempt = new AbortController();
    this.#timers.clearAll();
    for (const route of this.#routes.values()) this.owner.routes.delete(route);
    this.#routes.clear();
    this.#presences.clear();
    for (const wire of this.#channels.values()) wire.drop();
    this.#channels.clear();
    this.#openings.clear();
    this.#socket?.close();
    this.#socket = undefined;
    if (this.status.state === 'connected') this.status = { state: 'connecting' };
  }

  #keys(): GroupKey[] {
    return [...this.owner.groupKeys()].sort((a, b) => b.epoch - a.epoch).slice(0, MAX_TICKETS);
  }

  #adopt(socket: RelaySocket): void {
    this.#socket = socket;
    socket.limit(MAX_MESSAGE_BYTES);
    this.#timers.set('join', JOIN_MS, () =>
      this.#fail(new SoPaLError('timeout', 'the relay did not answer in time')),
    );
    socket.onFrame = (frame) => {
      try {
        if (this.#socket === socket) this.#handle(decodeRelayMessage(frame as Buffer));
      } catch (error) {
        this.#fail(wrapError('relay-failed', 'the relay failed', error));
      }
    };
    socket.onClose = () => {
      if (this.#socket !== socket) return;
      const refusal = REFUSED[socket.closeCode ?? 0];
      if (refusal) this.#fail(refusal, refusal.code === 'full' ? FULL_RETRY_MS : REFUSED_RETRY_MS);
      else this.#fail(new SoPaLError('closed', 'the connection to the relay was lost'));
    };
  }

  #fail(error: SoPaLError, retryMs: number | null = RETRY_MS): void {
    this.close();
    this.status = {
      state: 'failed',
      cause: codeOf(error.cause) ?? error.code,
      problem: error.message,
    };
    if (retryMs)
      this.#timers.set('retry', backoff(++this.#failures, retryMs), () => this.reconnect());
    this.owner.onChange();
  }

  #post(message: RelayMessage): void {
    this.#socket?.send(encodeRelayMessage(message));
  }

  #handle(message: RelayMessage): void {
    const joined = this.status.state === 'connected';
    if (message.kind === 'challenge' && !joined) this.#join(message.nonce);
    else if (message.kind === 'welcome' && !joined) this.#enter(message.peers);
    else if ('peer' in message && joined) this.#deliver(message);
    else if (message.kind !== 'echo')
      throw new SoPaLError('unexpected', 'the relay sent a message out of turn');
  }

  #join(nonce: Buffer): void {
    const keys = this.#keys();
    if (keys.length === 0) throw new SoPaLError('expired', "this device's keys have expired");
    this.#epochs = keys.map(({ epoch }) => epoch).join();
    const tickets = keys.map(({ key }) => makeTicket(key, nonce, this.room.room));
    this.#post({ kind: 'join', tickets });
  }

  #enter(peers: number[]): void {
    this.status = { state: 'connected' };
    // Only a stay of some length clears the record, or a relay could keep us in a tight loop.
    this.#timers.set('join', JOIN_MS, () => {
      this.#failures = 0;
    });
    for (const peer of peers.slice(0, MAX_CHANNELS)) {
      const source = `relayed ${this.room.room} ${this.room.url}`;
      const call = (): Promise<Outcome> => this.#openChannel(peer, 'initiator');
      const route = this.owner.routes.add(new Route(`${source} ${peer}`, 'relayed', source, call));
      this.#routes.set(peer, route);
      this.owner.routes.schedule(route, 0);
    }
    this.owner.onChange();
  }

  #deliver(message: PeerMessage): void {
    const { kind, peer } = message;
    const wire = this.#channels.get(peer);
    if ('bytes' in message) {
      if (this.room.admits && wire && message.bytes.length === 0) this.#turnedAway(peer);
      else wire?.receive(message.bytes, kind === 'frame');
      return;
    }
    wire?.drop();
    this.#channels.delete(peer);
    if (kind === 'left') {
      this.#stopCalling(peer);
      this.#openings.delete(peer);
      if (this.#presences.delete(peer)) this.owner.onChange();
    } else if (kind === 'open' && this.#mayOpen(peer)) {
      void this.#openChannel(peer, 'responder');
    }
  }

  /** In a room for two, an empty frame says that its sender has met someone else there. */
  #turnedAway(peer: number): void {
    this.#stopCalling(peer);
    this.#presences.delete(peer);
    if (this.#presences.size === 0) this.#fail(TAKEN, null);
  }

  #stopCalling(peer: number): void {
    this.owner.routes.delete(this.#routes.get(peer));
    this.#routes.delete(peer);
  }

  #mayOpen(peer: number): boolean {
    if (!this.#openings.has(peer) && this.#openings.size < MAX_CHANNELS) {
      this.#openings.set(peer, new Allowance(10, 1));
    }
    return this.#openings.get(peer)?.take(performance.now()) ?? false;
  }

  #openChannel(peer: number, role: Role): Promise<Outcome> {
    const wire = new RelayWire(peer, (message) => this.#post(message));
    this.#channels.get(peer)?.drop();
    this.#channels.set(peer, wire);
    if (role === 'initiator') this.#post({ kind: 'open', peer });
    const { admits } = this.room;
    const connection = this.owner.connections.run(
      wire,
      role,
      admits ? 'paired' : 'relayed',
      `relay ${peer}`,
    );
    connection.admits = (presence) => {
      if (admits && !admits(presence)) {
        this.#stopCalling(peer);
        wire.send(NO_BYTES);
        return false;
      }
      this.#presences.set(peer, presence);
      this.owner.onChange();
      return true;
    };
    return connection.outcome;
  }
}
