import { EventEmitter } from 'eventemitter3';
import { inBackground } from '../client/timers.js';
import { aliasOf } from '../protocol/alias.js';
import type { GroupKey } from '../protocol/bundle.js';
import { randomBytes } from '../protocol/ciphers.js';
import { LIMITS } from '../protocol/limits.js';
import { Link, presenceOf } from '../protocol/link.js';
import type { Meeting } from '../protocol/meeting.js';
import type { Note } from '../protocol/notes.js';
import type { Persona } from '../protocol/persona.js';
import { SigningKey } from '../protocol/primitives.js';
import type { Network, NetworkOptions, StartNetwork } from './network/network.js';
import { type Quota, RunLimits } from './run-limits.js';

export type NetworkSettings = Omit<NetworkOptions, 'createLink' | 'groupKeys'>;

/** How a persona is known to others: by an opaque id and an alias, for one presence. */
export interface Handle {
  id: string;
  alias: string;
}

interface Events {
  /** A first or a fresh result. `meeting.persona` says which of ours it is for. */
  met: [peer: Handle, meeting: Meeting];
  parted: [peer: Handle, meeting: Meeting];
  note: [peer: Handle, meeting: Meeting, note: Note, attachment: Buffer];
  /** The network's status or our own handles have changed. */
  change: [];
  /** The computer woke, or is on another network. */
  woke: [];
}

interface Entry {
  link: Link;
  peer: Handle;
  meeting: Meeting;
  /** It stays until then, even if the peer leaves. */
  listedUntil: number;
}

/** How long someone stays listed, at the least, who has seen our name and shown none. */
const LEAST_LISTED_MS = 5_000;
/** When a persona changes, this many links measure again at once, and the rest in turn. */
const LINKS_AT_ONCE = 256;
const TURN_MS = 10;

function handleOf(presence: string, persona: number): Handle {
  return { id: `${presence}-${persona}`, alias: aliasOf(presence, persona) };
}

/** Has our personas meet everyone on the network: one entry for a peer, whichever link carries it. */
export class Neighbourhood extends EventEmitter<Events> {
  /** `undefined` while stopped. */
  network: Network | undefined;
  readonly #groupKeys: () => GroupKey[];
  readonly #now: () => number;
  readonly #personas = new Map<number, Persona>();
  readonly #links = new Map<Link, Quota>();
  readonly #entries = new Map<string, Entry>();
  #limits: RunLimits;
  #presenceKey = new SigningKey(randomBytes(32));
  #lastSwitch: Promise<void> = Promise.resolve();

  constructor(
    private readonly startNetwork: StartNetwork,
    groupKeys: () => GroupKey[],
    now: () => number,
  ) {
    super();
    this.#groupKeys = groupKeys;
    this.#now = now;
    this.#limits = new RunLimits(now);
  }

  /** How others know one of our personas. */
  handle(persona: number): Handle {
    return handleOf(presenceOf(this.#presenceKey.publicKey), persona);
  }

  /** Starts announcing and answering, unless it is already. Throws as the platform's network does. */
  start(settings: NetworkSettings): Promise<void> {
    return this.#inTurn(async () => {
      if (this.network) return;
      const groupKeys = this.#groupKeys;
      const network = await this.startNetwork({
        ...settings,
        groupKeys,
        createLink: (role, send) =>
          new Link({ role, send, groupKeys, now: this.#now, presenceKey: this.#presenceKey }),
      });
      this.network = network
        .on('link', (link, source) => this.#adopt(link, source))
        .on('unlink', (link) => this.#release(link))
        .on('change', () => this.emit('change'))
        .on('resume', () => this.emit('woke'))
        .on('moved', () => {
          this.#changePresence();
          this.emit('woke');
        });
      this.emit('change');
    });
  }

  /** Says goodbye and falls silent. The next start is under another presence id. */
  stop(): Promise<void> {
    return this.#inTurn(async () => {
      const { network } = this;
      if (!network) return;
      this.network = undefined;
      await network.close();
      this.#partWhere(() => true);
      this.#limits = new RunLimits(this.#now);
      this.#changePresence();
    });
  }

  /** Adds a persona, or replaces the one with its id. */
  setPersona(persona: Persona): void {
    this.#personas.set(persona.id, persona);
    for (const [i, link] of [...this.#links.keys()].entries()) {
      if (i < LINKS_AT_ONCE || !link.replacePersona(persona)) link.setPersona(persona);
      else this.#measureLater(link, persona, (i - LINKS_AT_ONCE) * TURN_MS);
    }
    this.#partWhere(
      ({ meeting }) =>
        meeting.persona.id === persona.id && !meeting.standsIn(persona.bundle, this.#now()),
    );
  }

  /** Once this returns, no link uses the persona's bundle. */
  removePersona(id: number): void {
    this.#personas.delete(id);
    for (const link of this.#links.keys()) link.removePersona(id);
    this.#partWhere(({ meeting }) => meeting.persona.id === id);
  }

  #measureLater(link: Link, persona: Persona, ms: number): void {
    inBackground(() => {
      if (this.#personas.get(persona.id) === persona) link.setPersona(persona);
    }, ms);
  }

  #adopt(link: Link, source: string): void {
    const peerOf = (meeting: Meeting): Handle => handleOf(link.presence!, meeting.peerPersona);
    const keyOf = (meeting: Meeting): string =>
      `${meeting.persona.id} ${link.presence} ${meeting.peerPersona}`;
    const isListed = (meeting: Meeting): boolean =>
      this.#entries.get(keyOf(meeting))?.meeting === meeting;
    const quota = this.#limits.open(source, link.presence!);
    let isKiosk = false;
    /** For each of our personas, the key of the last entry that showed no kiosk's credential. */
    const unvouched = new Map<number, string>();

    const met = (meeting: Meeting): void => {
      const key = keyOf(meeting);
      const last = unvouched.get(meeting.persona.id);
      const { introduced, credential } = meeting.finding;
      // Running again as a stranger, even as another persona, does not shorten the stay.
      const owed = this.#entries.get(last ?? key)?.listedUntil ?? 0;
      const listedUntil = credential ? 0 : introduced ? this.#now() + LEAST_LISTED_MS : owed;
      if (credential?.kiosk !== undefined) {
        isKiosk = true;
        if (last === key) unvouched.delete(meeting.persona.id);
      } else {
        // Only a kiosk answers for many, and it names them all but the visitor at its screen.
        if (last && last !== key && this.#entries.has(last)) this.#part(last);
        unvouched.set(meeting.persona.id, key);
      }
      const peer = peerOf(meeting);
      this.#entries.set(key, { link, peer, meeting, listedUntil });
      this.emit('met', peer, meeting);
    };
    this.#links.set(link, quota);
    link.attach(this.#personas.values(), {
      mayRun: (persona) => isKiosk || quota.take(persona),
      met,
      unanswered: (meeting) => isListed(meeting) || met(meeting),
      parted: (meeting) => {
        if (!this.#personas.has(meeting.persona.id)) unvouched.delete(meeting.persona.id);
        if (isListed(meeting)) this.#letGo(keyOf(meeting));
      },
      note: (meeting, note, attachment) => {
        // A kiosk says nothing for its visitors.
        if (meeting.peerPersona === 0)
          this.emit('note', peerOf(meeting), meeting, note, attachment);
      },
    });
  }

  /** If another link to the same peer has taken over, its entries get time to be measured again. */
  #release(link: Link): void {
    link.close();
    this.#links.get(link)?.release();
    this.#links.delete(link);
    const part = (): void => {
      for (const [key, entry] of this.#entries) if (entry.link === link) this.#letGo(key);
    };
    const replaced = [...this.#links.keys()].some(({ presence }) => presence === link.presence);
    if (replaced) inBackground(part, LIMITS.discoveryMs);
    else part();
  }

  /** The peer has gone. Nobody reads our name and slips away unnamed and unseen. */
  #letGo(key: string): void {
    const entry = this.#entries.get(key)!;
    const wait = Math.min(LEAST_LISTED_MS, entry.listedUntil - this.#now());
    if (wait <= 0) this.#part(key);
    else inBackground(() => this.#entries.get(key) === entry && this.#part(key), wait);
  }

  #partWhere(test: (entry: Entry) => boolean): void {
    for (const [key, entry] of this.#entries) if (test(entry)) this.#part(key);
  }

  #part(key: string): void {
    const { peer, meeting } = this.#entries.get(key)!;
    this.#entries.delete(key);
    this.emit('parted', peer, meeting);
  }

  #changePresence(): void {
    this.#presenceKey = new SigningKey(randomBytes(32));
    this.emit('change');
  }

  #inTurn(action: () => Promise<void>): Promise<void> {
    this.#lastSwitch = this.#lastSwitch.then(action, action);
    return this.#lastSwitch;
  }
}
