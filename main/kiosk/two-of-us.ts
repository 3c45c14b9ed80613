import type { Pairing, ProposedTie } from '../../device/contracts/kiosk.js';
import { sightingOf } from '../../device/peer.js';
import type { Person } from '../../device/wording.js';
import { discoverLocally } from '../../protocol/discovery.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Guest } from './guest.js';
import { poll } from './poll.js';
import { personOf } from './room.js';
import type { Uplink } from './uplink.js';

/** A visitor and someone beside them. The second is never put on the network. */
export class TwoOfUs {
  readonly #visitor: Guest;
  #other: { person: Person; pass: string } | undefined;
  #tie: ProposedTie | null = null;
  #watching = new AbortController();

  constructor(visitor: Guest) {
    this.#visitor = visitor;
  }

  get waiting(): boolean {
    return this.#other === undefined;
  }

  get state(): Pairing {
    return { other: this.#other?.person ?? null, tie: this.#tie };
  }

  /** Measures, and forgets the other's bundle at once. @throws {SoPaLError} `same-person`. */
  meet(other: Guest, now: () => number): void {
    try {
      if (other.me.id === this.#visitor.me.id) {
        throw new SoPaLError('same-person', "that is you again: now scan the other person's badge");
      }
      const [finding] = discoverLocally(this.#visitor.persona(true), other.persona(true), now);
      const { name } = other.me;
      const person = personOf(sightingOf({ id: 'other', alias: name }, finding));
      this.#other = { person: { ...person, name }, pass: other.pass };
    } finally {
      other.forget();
    }
  }

  /** Proposes a tie, and follows it until it is settled or `end` is called. */
  async propose(uplink: Uplink, changed: () => void): Promise<void> {
    if (!this.#other) return;
    const passes = [this.#visitor.pass, this.#other.pass];
    this.end();
    this.#watching = new AbortController();
    const { signal } = this.#watching;
    const links = await uplink.proposeTie(passes);
    const check = async (): Promise<boolean> => {
      const tie = { ...(await uplink.checkTie(passes)), links };
      if (!signal.aborted && JSON.stringify(tie) !== JSON.stringify(this.#tie)) {
        this.#tie = tie;
        changed();
      }
      return tie.state !== 'waiting';
    };
    if (!(await check())) await poll(signal, check);
  }

  end(): void {
    this.#watching.abort();
  }
}
