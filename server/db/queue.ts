import { SoPaLError } from '../../protocol/errors.js';

interface Waiter {
  since: number;
  start(): void;
}

/** Runs a few actions at once and the rest in order of arrival, none of which waits for ever. */
export class Queue {
  readonly #waiting = new Set<Waiter>();
  readonly #refusal: string;
  #free: number;

  /** @param refusal The message for those whose turn does not come. */
  constructor(atOnce: number, refusal: string) {
    this.#free = atOnce;
    this.#refusal = refusal;
  }

  get length(): number {
    return this.#waiting.size;
  }

  /** How long the first in line has waited. */
  get delayMs(): number {
    const [first] = this.#waiting;
    return first ? performance.now() - first.since : 0;
  }

  /** @throws {SoPaLError} `busy` after `waitMs` without a turn. The action has then not begun. */
  async run<T>(action: () => Promise<T>, waitMs: number): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await this.#turn(waitMs);
    try {
      return await action();
    } finally {
      const [next] = this.#waiting;
      if (next) next.start();
      else this.#free++;
    }
  }

  #turn(waitMs: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const refuse = (): void => reject(new SoPaLError('busy', this.#refusal));
      if (waitMs <= 0) return refuse();
      const leave = (then: () => void): void => {
        clearTimeout(timer);
        this.#waiting.delete(waiter);
        then();
      };
      const timer = setTimeout(leave, Math.min(waitMs, 2 ** 31 - 1), refuse);
      const waiter: Waiter = { since: performance.now(), start: () => leave(resolve) };
      this.#waiting.add(waiter);
    });
  }
}
