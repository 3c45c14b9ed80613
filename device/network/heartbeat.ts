// Silence is counted in ticks, which neither a clock that jumps nor a stall of ours can hurry.
const PING_TICKS = 7;
/** Sooner, so that the other end, which hears these pings, has no need to send its own. */
const LEAD_TICKS = 5;
/** An answer is overdue this long after the ping, or after the other end's own was due. */
const OVERDUE_TICKS = 3;
/** Time for TCP to send a ping seven times. */
const ANSWER_TICKS = 15;
const PROBE_TICKS = 4;

/** Decides when to ask the other end of a socket for a sign of life, and when to give it up. */
export class Heartbeat {
  /** A `resting` one asks only when told to, or when the other end's own pings stop. */
  pace: 'steady' | 'leading' | 'resting' = 'steady';
  /** Ticks since a ping that has had no answer. */
  waited: number | undefined;
  /** How many more of the other end's regular pings may fail to come, before we stop expecting them. */
  #expected = 0;
  #silence = 0;
  #patience = ANSWER_TICKS;
  #wanted = false;
  #overdueAt = OVERDUE_TICKS;

  /** @param ping A `regular` one says that more will come. */
  constructor(
    private readonly ping: (regular: boolean) => void,
    private readonly giveUp: () => void,
  ) {}

  /** Whether it would notice by itself that the other end has gone. */
  get watching(): boolean {
    return this.pace !== 'resting' || this.#expected > 0;
  }

  /** Ticks since an answer became overdue. Below zero until then. */
  get overdue(): number {
    return (this.waited ?? 0) - this.#overdueAt;
  }

  heard(): void {
    this.waited = undefined;
    this.#silence = 0;
    this.#patience = ANSWER_TICKS;
    this.#wanted = false;
  }

  /** A regular ping has come. The next may not, if something else that we send puts it off. */
  expectMore(): void {
    this.#expected = 2;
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
    const missed = this.#expected > 0 && this.#silence >= PING_TICKS;
    if (missed) this.#expected--;
    this.#overdueAt = OVERDUE_TICKS - (missed ? PING_TICKS - LEAD_TICKS : 0);
    this.waited = 0;
    this.ping(this.pace !== 'resting');
  }
}
