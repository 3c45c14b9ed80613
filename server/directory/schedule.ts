import type { Logger } from 'pino';
import { codeOf } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import { syncIfDue } from './sync.js';

const CHECK_EVERY_MS = 30_000;

/** A running server's reading of the directory, whenever that is due. */
export class DirectorySchedule {
  readonly #stop = new AbortController();
  readonly #timer = setInterval(() => void this.check(), CHECK_EVERY_MS).unref();
  #round: Promise<void> | undefined;

  constructor(
    private readonly store: Store,
    private readonly log: Logger,
  ) {
    void this.check();
  }

  check(): Promise<void> {
    this.#round ??= this.#read().finally(() => {
      this.#round = undefined;
    });
    return this.#round;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#stop.abort();
    await this.#round;
  }

  async #read(): Promise<void> {
    const { signal } = this.#stop;
    try {
      const synced = await syncIfDue(this.store, { signal });
      if (!synced) return;
      const counts = { ...synced.changes, suspended: synced.suspended.count };
      if (synced.held) this.log.warn(counts, "the directory's changes wait for the operator");
      else if (synced.changed) this.log.info(counts, "the directory's changes were applied");
    } catch (error) {
      if (!signal.aborted) this.log.warn({ code: codeOf(error) }, 'the directory was not read');
    }
  }
}
