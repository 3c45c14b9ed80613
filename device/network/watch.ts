// How a room learns who has vanished, at a cost that does not grow with it. Devices form a ring in
// the order of their presence ids. Each pings the next, and tells everyone when an answer is
// overdue. A doubt drops nobody: whoever hears it pings for themselves.
import { Allowance } from '../../protocol/allowance.js';
import type { Connection } from './connection.js';
import type { Heartbeat } from './heartbeat.js';

/** An aside's first byte. Doubts and hearsay list presences, and `former` has a handshake's hash. */
const Aside = { doubt: 0, hearsay: 1, former: 2 } as const;
type Kind = 'doubt' | 'hearsay';

const PRESENCE_BYTES = 16;
/** For each late peer, this many more along the ring are checked, in case they left together. */
const WIDEN_BY = 4;
/** How often one peer at random is checked, which finds what no doubt has told. */
const SWEEP_TICKS = 30;
const REMEMBER_TICKS = 30;
const REPEAT_TICKS = 10;
const MOST_AT_ONCE = 16;
const MOST_FOLLOWERS = 16;

/** A direct connection. Through a relay, the relay says who has left. */
type Watched = Connection & { presence: string; wire: { heartbeat: Heartbeat } };

function isWatched(connection: Connection | undefined): connection is Watched {
  return connection?.wire.heartbeat !== undefined;
}

/** Hearsay has its own allowance, so that a liar's, passed on, cannot use up a neighbour's word. */
function newAllowances(): Record<Kind, Allowance> {
  const allowance = (): Allowance => new Allowance(MOST_AT_ONCE, 1 / 15);
  return { doubt: allowance(), hearsay: allowance() };
}

export class Watch {
  readonly #said = newAllowances();
  readonly #heard = new WeakMap<Connection, Record<Kind, Allowance>>();
  /** The allowances that have paid for a word about each peer, which is free if it proves true. */
  readonly #paid = new WeakMap<Connection, Set<Allowance>>();
  /** Those whom we are checking on our own account, and so will speak of. */
  #ours = new Set<Watched>();
  /** When each presence was last spoken of. */
  readonly #told = new Map<string, number>();
  #closed: string[] = [];
  /** The hash of the connection that each peer had to us before we moved. */
  readonly #former = new Map<string, { hash: Buffer; at: number }>();
  #ticks = 0;

  constructor(private readonly kept: ReadonlyMap<string, Connection>) {}

  /** Call it after the wires have had their tick. */
  tick(): void {
    this.#ticks++;
    // Release 0.1.0 pings everyone and hears no doubts, so those peers keep a steady heartbeat.
    const ring = this.#ring();
    const own = ring[0]?.link.ownPresence;
    const watched = new Set([...this.#ours].filter((peer) => this.#isAwaited(peer)));
    if (own !== undefined) {
      ring.sort((a, b) => (a.presence < b.presence ? -1 : 1));
      const next = ring.findIndex(({ presence }) => presence > own);
      ring.push(...ring.splice(0, next));
      let reach = 1;
      for (const [at, peer] of ring.entries()) {
        const { heartbeat } = peer.wire;
        heartbeat.pace = at === 0 ? 'leading' : 'resting';
        if (heartbeat.watching || at < reach) watched.add(peer);
        if (at >= reach) continue;
        heartbeat.check();
        if (heartbeat.waited) reach += WIDEN_BY;
      }
      this.#checkAroundLate(ring);
      const picked =
        this.#ticks % SWEEP_TICKS === 0 && ring[Math.floor(Math.random() * ring.length)];
      if (picked) {
        watched.add(picked);
        picked.wire.heartbeat.check();
      }
    }
    this.#ours = watched;
    const overdue = [...watched].filter(({ wire }) => wire.heartbeat.overdue === 0);
    this.#tell(
      'doubt',
      overdue.map(({ presence }) => presence),
      ring,
    );
    this.#tell('hearsay', this.#closed.splice(0), ring);
    this.#tellOfMove();
    for (const [presence, at] of this.#told) {
      if (this.#ticks - at >= REPEAT_TICKS) this.#told.delete(presence);
    }
  }

  hear(from: Connection, aside: Buffer): void {
    if (!isWatched(from)) return;
    const allowances = this.#heard.get(from) ?? newAllowances();
    this.#heard.set(from, allowances);
    const body = aside.subarray(1, 1 + MOST_AT_ONCE * PRESENCE_BYTES);
    const kind = aside[0] === Aside.doubt ? 'doubt' : 'hearsay';
    if (aside[0] === Aside[kind]) {
      const named = body.toString('hex').match(/.{32}/g) ?? [];
      this.#verify(this.#afford(named, allowances[kind]), from);
    } else if (aside[0] === Aside.former && allowances[kind].take(1000 * this.#ticks)) {
      for (const { link, wire } of this.kept.values()) {
        if (link.handshakeHash?.equals(body)) wire.probe();
      }
    }
  }

  /** A connection has ended. The others may not have been sent its last packet. */
  lose(connection: Connection): void {
    for (const allowance of this.#paid.get(connection) ?? []) allowance.charge(-1);
    if (!isWatched(connection) || !this.#ours.has(connection)) return;
    if (connection.wire.heartbeat.overdue < 0) this.#closed.push(connection.presence);
  }

  /**
   * We are about to close every connection, perhaps from an address that is gone. Those whom we
   * meet again are told which one that was, and nobody else hears of anyone whom we knew.
   */
  leave(): void {
    for (const { presence, link } of this.#ring()) {
      this.#former.set(presence, { hash: link.handshakeHash!, at: this.#ticks });
    }
    this.#ours.clear();
    this.#closed = [];
  }

  #ring(): Watched[] {
    return [...this.kept.values()].filter(isWatched).filter(({ link }) => link.peerIsCurrent);
  }

  /** A row of late peers may be longer than its watchers could tell, or would. */
  #checkAroundLate(ring: Watched[]): void {
    let [row, ahead] = [0, 0];
    for (const [at, { wire }] of ring.entries()) {
      if (row > 0 || ahead > 0 || ring[at + 1]?.wire.heartbeat.waited) wire.heartbeat.check();
      ahead = Math.max(0, ahead - 1);
      row = wire.heartbeat.waited ? row + 1 : 0;
      if (row > WIDEN_BY) ahead += WIDEN_BY;
    }
  }

  #isAwaited(peer: Watched): boolean {
    return this.kept.get(peer.presence) === peer && peer.wire.heartbeat.waited !== undefined;
  }

  /** Those of `presences` that `allowance` pays for. */
  #afford(presences: string[], allowance: Allowance): string[] {
    const afforded = presences.filter(() => allowance.take(1000 * this.#ticks));
    for (const peer of afforded.flatMap((presence) => this.kept.get(presence) ?? [])) {
      this.#paid.set(peer, (this.#paid.get(peer) ?? new Set<Allowance>()).add(allowance));
    }
    return afforded;
  }

  #verify(doubted: string[], from: Watched): void {
    for (const presence of doubted) this.kept.get(presence)?.wire.heartbeat?.check();
    // Where not everyone can reach everyone, our neighbours in the ring may not have heard.
    const fresh = doubted.filter((presence) => !this.#told.has(presence));
    if (fresh.length === 0) return;
    const neighbours = [...this.#ours].filter(
      (peer) => peer !== from && peer.wire.heartbeat.watching,
    );
    this.#tell('hearsay', fresh, neighbours.slice(0, MOST_FOLLOWERS));
  }

  #tell(kind: Kind, presences: string[], listeners: Watched[]): void {
    const told = this.#afford(presences, this.#said[kind]);
    if (told.length === 0) return;
    for (const presence of told) this.#told.set(presence, this.#ticks);
    const aside = Buffer.concat([Buffer.of(Aside[kind]), Buffer.from(told.join(''), 'hex')]);
    // A listener that is late itself may only have lost a few packets, and must not miss this.
    for (const { link, presence } of listeners) if (!told.includes(presence)) link.sendAside(aside);
  }

  #tellOfMove(): void {
    for (const [presence, { hash, at }] of this.#former) {
      const peer = this.kept.get(presence);
      const isBack = isWatched(peer) && peer.link.peerIsCurrent;
      if (isBack) peer.link.sendAside(Buffer.concat([Buffer.of(Aside.former), hash]));
      if (isBack || this.#ticks - at >= REMEMBER_TICKS) this.#former.delete(presence);
    }
  }
}
