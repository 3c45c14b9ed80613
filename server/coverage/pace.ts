import { setImmediate } from 'node:timers/promises';
import { SoPaLError } from '../../protocol/errors.js';

const SLICE_MS = 8;

/** Cuts a long computation into slices, so that a server goes on answering between them. */
export class Pace {
  #until = 0;

  constructor(private readonly signal?: AbortSignal) {}

  /** Whether this slice is used up. */
  get due(): boolean {
    return performance.now() >= this.#until;
  }

  /** @throws {SoPaLError} `cancelled`. */
  async rest(): Promise<void> {
    await setImmediate();
    if (this.signal?.aborted) throw new SoPaLError('cancelled', 'the experiment was stopped');
    this.#until = performance.now() + SLICE_MS;
  }
}
