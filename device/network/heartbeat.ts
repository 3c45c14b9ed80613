// Silence is counted in ticks, which neither a clock that jumps nor a stall of ours can hurry.
const PING_TICKS = 7;
/** Sooner, so that the other end, which hears these pings, has no need to send its own. */
const LEAD_TICKS = 5;
/** Time for TCP to send a ping seven times. */
const ANSWER_TICKS = 15;
const PROBE_TICKS = 4;

/** Decides when to ask the other end of a socket for a sign of life, and when to give it up. */
export class Heartbeat {
  /** A `resting` one asks only when told to, or when the other end's own pings stop. */
  pace: 'steady' | 'leading' | 'resting' = 'steady';
  /** Whether the other end has been pinging regularly. */
  followed = false;
  /** Ticks since a ping that has had no answer. */
  waited: number | undefined;
  #silence = 0;
  #patience = ANSWER_TICKS;
  #wanted = false;

  /** @param ping A `regular` one says that more will come. */
  constructor(
    private readonly ping: (regular: boolean) => void,
    private readonly giveUp: () => void,
  ) {}

  /** Whether it would notice by itself that the other end has gone. */
  get watching(): boolean {
    return this.pace !== 'resting' || this.followed;
  }

  heard(): void {
    this.waited = undefined;
    this.#silence = 0;
    this.#patience = ANSWER_TICKS;
    this.#wanted = false;
  }

  /** A second has passed. */
  tick(): void {
    this.#silence++;
    if (this.waited === undefined) this.#askIfDue();
    else if (++this.waited >= this.#patience) this.giveUp();
  }

  /** Asks once, though not within seconds of the last sign of life, and waits as long as ever. */
  check(): void {
    this.#wanted = true;
    if (this.waited === undefined) this.#askIfDue();
  }

  /** Asks at once, and waits only briefly. */
  probe(): void {
    if (this.waited === undefined) this.#ask();
    this.#patience = Math.min(this.#patience, this.waited! + PROBE_TICKS);
  }

  #askIfDue(): void {
    const soon = this.#wanted || this.pace === 'leading';
    if (this.#silence >= (soon ? LEAD_TICKS : PING_TICKS) && (soon || this.watching)) this.#ask();
  }

  #ask(): void {
    this.waited = 0;
    this.followed = false;
    this.ping(this.pace !== 'resting');
  }
}
