import { EventEmitter } from 'node:events';
import { codeOf } from '../../protocol/errors.js';
import type { Guest } from './guest.js';
import { poll } from './poll.js';
import type { Uplink } from './uplink.js';

/** Time enough to unlock a phone and find a password. */
const PHONE_MS = 3 * 60_000;

/** The sign-in under way, by badge or by phone. A newer one takes its place. */
export class Entrance extends EventEmitter<{ change: [] }> {
  busy = false;
  phoneLink: string | null = null;
  readonly #uplink: Uplink;
  #attempt = new AbortController();
  #lastCode: Promise<unknown> = Promise.resolve();

  constructor(uplink: Uplink) {
    super();
    this.#uplink = uplink;
  }

  /**
   * Admits the owner of the first of `codes` that is known. Codes go to the server one at a time,
   * and one that is overtaken while it waits never does.
   */
  byBadge(codes: string[], admit: (guest: Guest, code: string) => void): Promise<void> {
    let at = 0;
    return this.#try(
      (guest) => admit(guest, codes[at]!),
      (signal) => {
        const ask = async (): Promise<Guest | undefined> => {
          try {
            return signal.aborted ? undefined : await this.#uplink.signIn(codes[at]!);
          } catch (error) {
            if (codeOf(error) === 'bad-badge' && ++at < codes.length) return ask();
            throw error;
          }
        };
        const answer = this.#lastCode.then(ask);
        this.#lastCode = answer.then(
          () => {},
          () => {},
        );
        return answer;
      },
    );
  }

  /** Shows a link until someone has used it, or its time is up. */
  byPhone(admit: (guest: Guest) => void): Promise<void> {
    return this.#try(admit, async (signal) => {
      const { url, ticket } = await this.#uplink.phoneLink();
      if (!signal.aborted) this.#show(false, url);
      const deadline = performance.now() + PHONE_MS;
      let guest: Guest | undefined;
      await poll(signal, async () => {
        if (performance.now() > deadline) return true;
        guest = await this.#uplink.collect(ticket);
        return guest !== undefined;
      });
      return guest;
    });
  }

  cancel(): void {
    this.#attempt.abort();
    this.#show(false, null);
  }

  async #try(
    admit: (guest: Guest) => void,
    fetch: (signal: AbortSignal) => Promise<Guest | undefined>,
  ): Promise<void> {
    this.#attempt.abort();
    this.#attempt = new AbortController();
    const { signal } = this.#attempt;
    this.#show(true, null);
    try {
      const guest = await fetch(signal);
      if (signal.aborted) guest?.forget();
      else if (guest) admit(guest);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      if (!signal.aborted) this.#show(false, null);
    }
  }

  #show(busy: boolean, phoneLink: string | null): void {
    this.busy = busy;
    this.phoneLink = phoneLink;
    this.emit('change');
  }
}
