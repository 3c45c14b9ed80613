import { EventEmitter } from 'eventemitter3';
import type { Membership } from '../client/membership.js';
import type { Timer } from '../client/timers.js';
import { inBackground } from '../client/timers.js';
import { codeOf, messageOf } from '../protocol/errors.js';
import type { Network } from './network/network.js';

export interface SyncStatus {
  /** `failing` is any other trouble, such as a full disk. `removed` is final, and `suspended` not. */
  state: 'ok' | 'unreachable' | 'failing' | 'suspended' | 'removed';
  problem: string | null;
  /** The problem's code. Under `cannot-write` and `wrong-clock` the device goes on meeting people. */
  cause: string | null;
  /** A line for a person, if this device's clock and the server's are far apart. */
  clock: string | null;
  /** In milliseconds since 1970. */
  syncedAt: number;
  expiresAt: number;
  expired: boolean;
}

export interface SyncOptions {
  /** Where to look for a server that has moved, or `undefined` while the device must keep quiet. */
  network: () => Network | undefined;
  /** More requests to make at the same times. */
  afterSync?: () => Promise<void>;
}

/** Whether a request failed because the group's server is not where it was. */
export function isAbsence(error: unknown): boolean {
  return codeOf(error) === 'server-unreachable' || codeOf(error) === 'wrong-certificate';
}

const REFUSALS: Record<string, SyncStatus['state']> = {
  unauthorised: 'removed',
  suspended: 'suspended',
};

const INTERVAL_MS = 15 * 60_000;
const FIRST_RETRY_MS = 5_000;
const LONGEST_RETRY_MS = 2 * 60_000;

/** Syncs on a jittered timer, sooner after a failure. Nothing that a peer does makes it sync. */
export class SyncSchedule extends EventEmitter<{ change: [] }> {
  readonly #membership: Membership;
  readonly #options: SyncOptions;
  readonly #stopping = new AbortController();
  #state: SyncStatus['state'] = 'ok';
  #problem: string | null = null;
  #cause: string | null = null;
  #failures = 0;
  #timer: Timer | undefined;

  constructor(membership: Membership, options: SyncOptions) {
    super();
    this.#membership = membership;
    this.#options = options;
  }

  get status(): SyncStatus {
    const { syncedAt, bundle, now, clockWarning } = this.#membership;
    const { expiresAt } = bundle;
    return {
      state: this.#state,
      problem: this.#problem,
      cause: this.#cause,
      clock: this.#cause === 'wrong-clock' ? this.#problem : clockWarning,
      syncedAt,
      expiresAt,
      expired: expiresAt <= now(),
    };
  }

  /** Syncs now. It never rejects: the outcome is in `status`. */
  async run(): Promise<void> {
    if (this.#stopping.signal.aborted) return;
    try {
      await this.#sync();
      await this.#options.afterSync?.();
      this.#state = 'ok';
      this.#problem = null;
      this.#cause = null;
      this.#failures = 0;
    } catch (error) {
      const code = codeOf(error);
      const absent = isAbsence(error) || code === 'busy';
      this.#failures++;
      // A suspension holds until the server says otherwise.
      if (!absent || this.#state !== 'suspended') {
        this.#state = absent ? 'unreachable' : (REFUSALS[code ?? ''] ?? 'failing');
        this.#problem = messageOf(error);
        this.#cause = code ?? null;
      }
    }
    if (this.#stopping.signal.aborted) return;
    clearTimeout(this.#timer);
    if (this.#state !== 'removed') this.#timer = inBackground(() => this.run(), this.#delay());
    this.emit('change');
  }

  /** For after sleep or a change of network, when timers have not kept up. */
  runIfDue(): void {
    if (this.#isDue()) void this.run();
  }

  /** Starts the schedule, without a request if the last sync is recent. */
  async resume(): Promise<void> {
    if (this.#isDue() || this.status.expired) return this.run();
    clearTimeout(this.#timer);
    this.#timer = inBackground(() => this.run(), this.#delay());
  }

  stop(): void {
    this.#stopping.abort();
    clearTimeout(this.#timer);
    this.#membership.api.cancel();
  }

  /** A server on somebody's laptop may have changed address, so it is looked for before giving up. */
  async #sync(): Promise<void> {
    const { api, bundle } = this.#membership;
    try {
      await this.#membership.sync();
    } catch (error) {
      const network = isAbsence(error) && this.#options.network();
      if (!network) throw error;
      const { signal } = this.#stopping;
      const groupId = bundle.header.group.id;
      const url = await network.findServer({ groupId, pin: api.address.pin, signal });
      if (!url) throw error;
      api.prefer(url);
      await this.#membership.sync();
    }
  }

  #isDue(): boolean {
    const age = this.#membership.now() - this.#membership.syncedAt;
    return this.#state !== 'ok' || Math.abs(age) > this.#interval();
  }

  #interval(): number {
    const { start, end } = this.#membership.bundle.header.epochs[0]!;
    return Math.min(INTERVAL_MS, (1000 * (end - start)) / 4);
  }

  #delay(): number {
    const retry = Math.min(FIRST_RETRY_MS * 2 ** (this.#failures - 1), LONGEST_RETRY_MS);
    return (this.#failures > 0 ? retry : this.#interval()) * (0.5 + Math.random());
  }
}
