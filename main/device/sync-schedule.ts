import { EventEmitter } from 'node:events';
import type { Membership } from '../../client/membership.js';
import { codeOf, messageOf } from '../../protocol/errors.js';

export interface SyncStatus {
  /** `failing` is anything but an absent server, such as a full disk. `removed` is final. */
  state: 'ok' | 'unreachable' | 'failing' | 'removed';
  problem: string | null;
  /** In milliseconds since 1970. */
  syncedAt: number;
  expiresAt: number;
  expired: boolean;
}

const INTERVAL_MS = 15 * 60_000;
const FIRST_RETRY_MS = 5_000;
const LONGEST_RETRY_MS = 2 * 60_000;

/** Syncs on a jittered timer, sooner after a failure. Nothing that a peer does makes it sync. */
export class SyncSchedule extends EventEmitter<{ change: [] }> {
  readonly #membership: Membership;
  readonly #afterSync: () => Promise<void>;
  #state: SyncStatus['state'] = 'ok';
  #problem: string | null = null;
  #failures = 0;
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  /** @param afterSync More requests to make at the same times. */
  constructor(membership: Membership, afterSync: () => Promise<void> = async () => {}) {
    super();
    this.#membership = membership;
    this.#afterSync = afterSync;
  }

  get status(): SyncStatus {
    const { syncedAt, bundle, now } = this.#membership;
    const { expiresAt } = bundle;
    return { state: this.#state, problem: this.#problem, syncedAt, expiresAt, expired: expiresAt <= now() };
  }

  /** Syncs now. It never rejects: the outcome is in `status`. */
  async run(): Promise<void> {
    if (this.#stopped) return;
    try {
      await this.#membership.sync();
      await this.#afterSync();
      this.#state = 'ok';
      this.#problem = null;
      this.#failures = 0;
    } catch (error) {
      const code = codeOf(error);
      const absent = code === 'server-unreachable' || code === 'wrong-certificate' || code === 'busy';
      this.#state = code === 'unauthorised' ? 'removed' : absent ? 'unreachable' : 'failing';
      this.#problem = messageOf(error);
      this.#failures++;
    }
    if (this.#stopped) return;
    clearTimeout(this.#timer);
    if (this.#state !== 'removed') this.#timer = setTimeout(() => this.run(), this.#delay()).unref();
    this.emit('change');
  }

  /** For after sleep or a change of network, when timers have not kept up. */
  runIfDue(): void {
    const age = this.#membership.now() - this.#membership.syncedAt;
    if (this.#state !== 'ok' || Math.abs(age) > this.#interval()) void this.run();
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#membership.api.cancel();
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
