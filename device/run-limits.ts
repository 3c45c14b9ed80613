// Each discovery answers one question that a dishonest member may choose, so they are rationed.
import { inBackground, type Timer } from '../client/timers.js';
import { Allowance } from '../protocol/allowance.js';
import type { Persona } from '../protocol/persona.js';

/** A peer's own: for arriving, for a duplicate connection, and for each change to its bundle. */
const PEER = { burst: 3, perSecond: 1 / 60 };
/** What the peers at one address share after that. A kiosk may open 16 before it has proved one. */
const ADDRESS = { burst: 40, perSecond: 1 };
/** How many peers at one address have runs of their own. */
const PEERS_AT_ADDRESS = 64;
/** By then an address has made up for all that those can have spent. */
const FORGET_MS = 5 * 60_000;
/** Any number of devices may run on this computer, and leave together. */
const THIS_COMPUTER = /^(127\.|::1$)/;

interface Address {
  runs: Allowance;
  peers: Map<string, Ration>;
  forget?: Timer;
}

interface Ration {
  links: number;
  own: Allowance | undefined;
  /** Whom it has been measured against since it last paid. A changed persona is another object. */
  round: WeakSet<Persona> | undefined;
}

export interface Quota {
  /** Whether a discovery with this persona of ours may begin now. It is then paid for. */
  take(persona: Persona): boolean;
  /** The link has ended. */
  release(): void;
}

/**
 * The runs that each peer and address has left. One payment covers a run with each of our personas,
 * so neither a kiosk's crowd nor a change of our own counts against a peer. What a peer has spent
 * when it leaves is charged to its address, so it gains nothing by coming back as another.
 */
export class RunLimits {
  readonly #addresses = new Map<string, Address>();

  constructor(private readonly now: () => number) {}

  /** For a new link from `source`: an address, or one connection to a relay. */
  open(source: string, presence: string): Quota {
    const address: Address = this.#addresses.get(source) ?? {
      runs: new Allowance(ADDRESS.burst, ADDRESS.perSecond),
      peers: new Map(),
    };
    this.#addresses.set(source, address);
    clearTimeout(address.forget);
    const local = THIS_COMPUTER.test(source);
    const fits = local || address.peers.size < PEERS_AT_ADDRESS;
    const ration = address.peers.get(presence) ?? {
      links: 0,
      own: fits ? new Allowance(PEER.burst, PEER.perSecond) : undefined,
      round: undefined,
    };
    address.peers.set(presence, ration);
    ration.links++;

    const release = (): void => {
      if (--ration.links > 0) return;
      address.peers.delete(presence);
      const spent = ration.own ? PEER.burst - ration.own.left(this.now()) : 0;
      const left = address.runs.left(this.now());
      address.runs.charge(local ? Math.min(spent, left + PEER.burst) : spent);
      if (address.peers.size > 0) return;
      address.forget = inBackground(() => this.#addresses.delete(source), FORGET_MS);
    };
    return { take: (persona) => this.#take(address, ration, persona), release };
  }

  #take({ runs }: Address, ration: Ration, persona: Persona): boolean {
    if (!ration.round || ration.round.has(persona)) {
      const now = this.now();
      if (!ration.round && runs.left(now) < 0) return false;
      if (!ration.own?.take(now) && !runs.take(now)) return false;
      ration.round = new WeakSet();
    }
    ration.round.add(persona);
    return true;
  }
}
