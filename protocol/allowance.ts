/** A token bucket: up to `burst` at once, refilled at `perSecond`. */
export class Allowance {
  readonly #burst: number;
  readonly #perSecond: number;
  #left: number;
  #at = 0;

  constructor(burst: number, perSecond: number) {
    this.#burst = burst;
    this.#perSecond = perSecond;
    this.#left = burst;
  }

  /** What there is at `now`, in milliseconds. It is below zero after a large `charge`. */
  left(now: number): number {
    const elapsed = Math.max(0, now - this.#at);
    this.#left = Math.min(this.#burst, this.#left + (elapsed * this.#perSecond) / 1000);
    this.#at = now;
    return this.#left;
  }

  /** Spends `amount` if that much is left at `now`. */
  take(now: number, amount = 1): boolean {
    if (this.left(now) < amount) return false;
    this.#left -= amount;
    return true;
  }

  /** Spends `amount` whatever is left, for a cost that is known only afterwards. */
  charge(amount: number): void {
    this.#left -= amount;
  }
}
