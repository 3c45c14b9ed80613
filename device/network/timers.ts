import type { Timer } from '../../client/timers.js';

/** A random time from `ms` to one and a half times that, so that devices do not act in step. */
export function jitter(ms: number): number {
  return ms * (1 + Math.random() / 2);
}

/** The wait after `failures` failures in a row: short at first, then doubling up to `capMs`. */
export function backoff(failures: number, capMs: number): number {
  return jitter(Math.min(100 * 2 ** failures, capMs));
}

/** Timeouts by name. Setting one replaces the last of that name. */
export class Timers<Name> {
  readonly #pending = new Map<Name, Timer>();

  set(name: Name, ms: number, action: () => void): void {
    this.clear(name);
    const fire = (): void => {
      this.#pending.delete(name);
      action();
    };
    this.#pending.set(name, setTimeout(fire, ms));
  }

  has(name: Name): boolean {
    return this.#pending.has(name);
  }

  clear(name: Name): void {
    clearTimeout(this.#pending.get(name));
    this.#pending.delete(name);
  }

  clearAll(): void {
    for (const name of this.#pending.keys()) this.clear(name);
  }
}
