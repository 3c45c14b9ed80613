// A provider's throttle can last a minute, and a device hangs up after half that. So the device is
// told that the server is busy, the work goes on, and the device's next try collects the outcome.
import { setTimeout as delay } from 'node:timers/promises';
import { SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import { Pending } from './pending.js';

const POLL_MS = 250;

type Outcome<Value> = { value: Value } | { code: string; message: string };

const LATE = new SoPaLError(
  'busy',
  'the provider is slow, or is limiting requests: try again in a few minutes',
);

/** @throws {SoPaLError} `busy` if `work` takes longer than `ms`. It is not stopped. */
export function inTime<Value>(work: Promise<Value>, ms: number): Promise<Value> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, ms, LATE);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

/** Outcomes wait in the database, so the next try may come to another instance. */
export class SlowWork<Value> {
  readonly #begun: Pending<true>;
  readonly #outcomes: Pending<Outcome<Value>>;

  constructor(store: Store) {
    this.#begun = new Pending(store, 'begun');
    this.#outcomes = new Pending(store, 'outcome');
  }

  /** Begins `work` unless it is under way for `key`, which is a secret, and waits up to `ms`. */
  async run(key: string, ms: number, work: () => Promise<Value>): Promise<Value> {
    if (await this.#begun.peek(key)) return this.#collect(key, ms);
    const working = work();
    try {
      return await inTime(working, ms);
    } catch (error) {
      if (error !== LATE) throw error;
      await this.#begun.put(key, true);
      // It fails only if the server is stopping, and then the device gives up by itself.
      this.#keep(key, working).catch(() => {});
      throw error;
    }
  }

  async #keep(key: string, working: Promise<Value>): Promise<void> {
    const outcome = await working.then(
      (value) => ({ value }),
      (error: unknown) =>
        error instanceof SoPaLError
          ? { code: error.code, message: error.message }
          : { code: 'server-error', message: 'the sign-in failed' },
    );
    await this.#outcomes.put(key, outcome);
  }

  async #collect(key: string, ms: number): Promise<Value> {
    const until = performance.now() + ms;
    while (!(await this.#outcomes.peek(key))) {
      if (performance.now() > until) throw LATE;
      await delay(POLL_MS);
    }
    const outcome = await this.#outcomes.take(key);
    await this.#begun.take(key);
    if ('value' in outcome) return outcome.value;
    throw new SoPaLError(outcome.code, outcome.message);
  }
}
