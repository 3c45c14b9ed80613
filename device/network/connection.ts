import type { Timer } from '../../client/timers.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Link } from '../../protocol/link.js';
import type { Role } from '../../protocol/noise.js';
import type { Wire } from './wire.js';

export type CreateLink = (role: Role, send: (frame: Uint8Array) => void) => Link;

/** Of two connections to one peer the lower rank stays. Both ends know a connection's rank. */
export const RANKS = { first: 0, spare: 1, relayed: 2, paired: 3 } as const;
export type Rank = keyof typeof RANKS;

/** How a connection's opening ended. */
export type Outcome =
  | { kind: 'member'; presence: string }
  /** By the keys that we held at `openedAt`, a time of `performance.now`. */
  | { kind: 'stranger'; openedAt: number }
  | { kind: 'failed'; error: SoPaLError };

export interface ConnectionOwner {
  createLink: CreateLink;
  /** @throws {SoPaLError} To refuse the peer after all. */
  onMember(connection: Connection, presence: string): void;
  onClose(connection: Connection): void;
}

/** Runs a link over a wire, and holds the peer to the limits of one who has proved nothing. */
export class Connection {
  readonly link: Link;
  readonly outcome: Promise<Outcome>;
  presence: string | undefined;
  /** Decides on a member before the owner hears of it. */
  admits: (presence: string) => boolean = () => true;
  readonly #openedAt = performance.now();
  #settle!: (outcome: Outcome) => void;
  #deadline: Timer;
  #active = true;

  constructor(
    readonly wire: Wire,
    role: Role,
    readonly rank: Rank,
    readonly source: string,
    private readonly owner: ConnectionOwner,
  ) {
    this.outcome = new Promise((resolve) => {
      this.#settle = resolve;
    });
    this.link = owner.createLink(role, (frame) => wire.send(frame));
    this.#deadline = setTimeout(() => {
      this.close(new SoPaLError('timeout', 'the other device did not answer in time'));
    }, LIMITS.membershipMs);
    wire.onFrame = (frame) => this.#step(() => this.link.receive(frame));
    wire.onClose = () => this.close();
    // Left until the caller has this connection in its books, as a step may end it.
    if (role === 'initiator') queueMicrotask(() => this.#step(() => this.link.start()));
  }

  tick(): void {
    this.wire.tick();
    this.#step(() => this.link.tick());
  }

  /**
   * Stops using a duplicate. Its wire stays a moment, so that the peer has seen the connection
   * that replaces it by the time it closes.
   */
  retire(): void {
    this.#active = false;
    this.link.close();
    clearTimeout(this.#deadline);
    this.#deadline = setTimeout(() => this.close(), LIMITS.membershipMs);
  }

  close(error = new SoPaLError('closed', 'the other device closed the connection')): void {
    this.#active = false;
    clearTimeout(this.#deadline);
    this.#settle({ kind: 'failed', error });
    this.link.close();
    this.wire.close();
    this.owner.onClose(this);
  }

  #step(action: () => void): void {
    if (!this.#active) return;
    try {
      action();
      const { state, presence, frameLimit } = this.link;
      this.wire.limit(frameLimit);
      if (state === 'stranger') this.#settle({ kind: 'stranger', openedAt: this.#openedAt });
      if (state !== 'opening' && state !== 'member') this.close();
      else if (presence && !this.presence) {
        clearTimeout(this.#deadline);
        if (!this.admits(presence)) throw new SoPaLError('refused', 'the room is taken');
        this.presence = presence;
        this.owner.onMember(this, presence);
        this.#settle({ kind: 'member', presence });
      }
    } catch (error) {
      this.close(wrapError('link-failed', 'the connection failed', error));
    }
  }
}
