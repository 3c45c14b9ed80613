// Silence is counted in ticks, which neither a clock that jumps nor a stall of ours can hurry.
const PING_TICKS = 7;
const DEAD_TICKS = 22;
const PROBE_TICKS = 4;

/** Decides when to ask the other end of a socket for a sign of life, and when to give it up. */
export class Heartbeat {
  #silence = 0;
  #patience = DEAD_TICKS;

  constructor(
    private readonly ping: () => void,
    private readonly giveUp: () => void,
  ) {}

  heard(): void {
    this.#silence = 0;
    this.#patience = DEAD_TICKS;
  }

  /** A second has passed. */
  tick(): void {
    if (++this.#silence >= this.#patience) this.giveUp();
    else if (this.#silence % PING_TICKS === 0) this.ping();
  }

  /** Asks at once, and waits only briefly. */
  probe(): void {
    if (this.#patience < DEAD_TICKS) return;
    this.#silence = 0;
    this.#patience = PROBE_TICKS;
    this.ping();
  }
}
