import { EventEmitter } from 'eventemitter3';
import { SoPaLError } from '../../protocol/errors.js';
import { FairPool } from '../../protocol/fair-pool.js';
import type { Link } from '../../protocol/link.js';
import type { Role } from '../../protocol/noise.js';
import {
  Connection,
  type ConnectionOwner,
  type CreateLink,
  RANKS,
  type Rank,
} from './connection.js';
import { Watch } from './watch.js';
import type { Wire } from './wire.js';

/** Past this many, the list of those nearby is partial. */
export const MAX_CONNECTIONS = 2048;
/** A device has a connection for each of its addresses for a moment, which is not too many. */
const SHARE_MARGIN = 4;
/** What all members together can make us hold, in frames half received or not yet taken. */
const MAX_BACKLOG_BYTES = 128 * 1024 * 1024;

interface Events {
  link: [link: Link, source: string];
  unlink: [link: Link];
  /** The last connection to a presence has gone. */
  lost: [presence: string];
}

/** Every open connection, and the one that is kept for each presence. */
export class Connections extends EventEmitter<Events> implements ConnectionOwner {
  readonly #all = new Set<Connection>();
  readonly #pool = new FairPool<Connection>(MAX_CONNECTIONS);
  readonly #kept = new Map<string, Connection>();
  readonly #watch = new Watch(this.#kept);

  constructor(readonly createLink: CreateLink) {
    super();
  }

  get peers(): number {
    return this.#kept.size;
  }

  get full(): boolean {
    return this.#all.size >= MAX_CONNECTIONS;
  }

  /** When full, only at the expense of an address that has more than its share. */
  hasRoomFor(source: string): boolean {
    if (!this.full) return true;
    const share = this.#pool.countFrom(source) + SHARE_MARGIN;
    return [...this.#all].some((other) => this.#pool.countFrom(other.source) > share);
  }

  /** @param source The peer's address. Past the limit, the busiest one loses its oldest. */
  run(wire: Wire, role: Role, rank: Rank, source: string): Connection {
    const connection = new Connection(wire, role, rank, source, this);
    this.#all.add(connection);
    this.#pool.add(source, connection)?.close();
    return connection;
  }

  to(presence: string | undefined): Connection | undefined {
    return presence === undefined ? undefined : this.#kept.get(presence);
  }

  tick(): void {
    let backlog = 0;
    let worst: { connection: Connection; bytes: number } | undefined;
    for (const connection of this.#all) {
      connection.tick();
      const bytes = connection.wire.backlog;
      backlog += bytes;
      if (bytes > (worst?.bytes ?? 0)) worst = { connection, bytes };
    }
    this.#watch.tick();
    if (backlog > MAX_BACKLOG_BYTES) worst?.connection.close();
  }

  probeAll(): void {
    for (const { wire } of this.#kept.values()) wire.probe();
  }

  closeAll(): void {
    this.#watch.leave();
    for (const connection of this.#all) connection.close();
  }

  onMember(connection: Connection, presence: string): void {
    const isOwn = presence === connection.link.ownPresence;
    for (const other of isOwn ? this.#all : []) {
      if (other === connection || compareHashes(other, connection) !== 0) continue;
      const error = new SoPaLError('own-address', 'that address leads back to this device');
      other.close(error);
      throw error;
    }
    const rival = this.#kept.get(presence);
    if (
      rival &&
      (RANKS[rival.rank] - RANKS[connection.rank] || compareHashes(rival, connection)) < 0
    ) {
      // The peer may have called again because the connection that we still hold is dead.
      rival.wire.probe();
      connection.retire();
      return;
    }
    this.#kept.set(presence, connection);
    connection.link.onAside = (aside) => this.#watch.hear(connection, aside);
    this.emit('link', connection.link, connection.source);
    if (!rival) return;
    this.emit('unlink', rival.link);
    rival.retire();
  }

  onClose(connection: Connection): void {
    this.#all.delete(connection);
    this.#pool.delete(connection);
    const { presence } = connection;
    if (presence === undefined || this.#kept.get(presence) !== connection) return;
    this.#kept.delete(presence);
    this.#watch.lose(connection);
    this.emit('unlink', connection.link);
    this.emit('lost', presence);
  }
}

function compareHashes(a: Connection, b: Connection): number {
  const none = new Uint8Array();
  return Buffer.compare(a.link.handshakeHash ?? none, b.link.handshakeHash ?? none);
}
