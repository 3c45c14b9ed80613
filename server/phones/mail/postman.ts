import { codeOf, messageOf } from '../../../protocol/errors.js';
import type { Context } from '../../http/context.js';
import { deliver } from './deliver.js';

const ROUND_MS = 30_000;

/** A running server's delivery: at once when woken, and on rounds for what a failure has left. */
export class Postman {
  /** Why the last round failed. It may quote an address, so it is for the console, not the log. */
  problem: string | null = null;
  readonly #stopping = new AbortController();
  readonly #timer = setInterval(() => this.wake(), ROUND_MS).unref();
  #rounds = Promise.resolve();
  #isDue = false;

  constructor(private readonly context: Context) {}

  wake(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#rounds = this.#rounds.then(() => this.#round());
  }

  close(): Promise<void> {
    clearInterval(this.#timer);
    this.#stopping.abort();
    return this.#rounds;
  }

  async #round(): Promise<void> {
    const { store, health } = this.context;
    const { signal } = this.#stopping;
    this.#isDue = false;
    try {
      await deliver(store, signal);
      this.problem = null;
      health.clear('mail');
    } catch (error) {
      if (signal.aborted || !['mail-failed', 'sealed'].includes(codeOf(error) ?? '')) return;
      this.problem = messageOf(error);
      health.raise('mail', 'invites are waiting, as the mail server does not take them');
    }
  }
}
