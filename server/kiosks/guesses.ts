import { setTimeout as sleep } from 'node:timers/promises';
import { Allowance } from '../../protocol/allowance.js';
import { SoPaLError } from '../../protocol/errors.js';

const FREE_MISTAKES = 10;
const MISTAKES_PER_SECOND = 1;
/** A real kiosk tries one code at a time. */
const MOST_WAITING = 2;

/**
 * Holds each kiosk to one wrong code a second. Past its allowance every try waits for its turn
 * instead of being refused, so whoever is next after a prankster is held up by a second at most.
 */
export class Guesses {
  readonly #kiosks = new Map<string, { allowance: Allowance; waiting: number }>();

  /** Runs `lookUp` in its turn. @throws {SoPaLError} `bad-badge` if it finds nobody; `rate-limited`. */
  async try<T>(kiosk: string, lookUp: () => Promise<T | undefined>): Promise<T> {
    const turns = this.#kiosks.get(kiosk) ?? {
      allowance: new Allowance(FREE_MISTAKES, MISTAKES_PER_SECOND),
      waiting: 0,
    };
    this.#kiosks.set(kiosk, turns);
    while (!turns.allowance.take(performance.now())) {
      if (turns.waiting >= MOST_WAITING) {
        throw new SoPaLError('rate-limited', 'too many codes at once: try again in a moment');
      }
      turns.waiting++;
      await sleep(100);
      turns.waiting--;
    }
    const found = await lookUp();
    if (found === undefined) {
      throw new SoPaLError('bad-badge', 'that code is not known: check it, or ask for a new badge');
    }
    turns.allowance.charge(-1);
    return found;
  }
}
