import { SoPaLError } from '../protocol/errors.js';

const HOUR_MS = 3_600_000;

function inWords(ms: number): string {
  const hours = Math.round(ms / HOUR_MS);
  if (hours >= 48) return `${Math.round(hours / 24)} days`;
  return hours > 1 ? `${hours} hours` : `${Math.round(ms / 60_000)} minutes`;
}

/** This device's clock, and how it stands to the server's. */
export class Clock {
  readonly #own: () => number;
  /** How far ahead of the server's it was at the last sync, in milliseconds. */
  #ahead = 0;
  /** While the server's time is used instead: our own, when that began. */
  #borrowedAt: number | undefined;

  constructor(own: () => number) {
    this.#own = own;
  }

  readonly now = (): number => {
    const own = this.#own();
    // A clock that has been set back has been put right, and needs no correction.
    if (this.#borrowedAt !== undefined && own < this.#borrowedAt) this.#borrowedAt = undefined;
    return this.#borrowedAt === undefined ? own : own - this.#ahead;
  };

  compare(serverNow: number): void {
    this.#ahead = this.#own() - serverNow;
  }

  /** Whether a time has passed by this device's own clock. */
  hasPassed(time: number): boolean {
    return time <= this.#own();
  }

  /** Goes by the server's time if by our own a bundle that it has just confirmed has expired. */
  allowFor(expiresAt: number): void {
    this.#borrowedAt = this.hasPassed(expiresAt) ? this.#own() : undefined;
  }

  /** A line for a person, if the two clocks differ by more than `toleranceMs`. */
  warning(toleranceMs: number): string | null {
    if (Math.abs(this.#ahead) <= toleranceMs) return null;
    const way = this.#ahead > 0 ? 'ahead of' : 'behind';
    return `this device's clock is ${inWords(Math.abs(this.#ahead))} ${way} the server's: put right the one that is wrong`;
  }

  /** For a server that gives out bundles older than one that it gave before. */
  serverBehind(): SoPaLError {
    const by = this.#ahead > 0 ? `${inWords(this.#ahead)} ` : '';
    return new SoPaLError(
      'wrong-clock',
      `the server's clock is ${by}behind, so this device goes on with what it had: tell the group's operator`,
    );
  }
}
