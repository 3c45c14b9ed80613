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
  readonly #links = new Set<Link>();
  readonly #entries = new Map<string, { link: Link; peer: Handle; meeting: Meeting }>();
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
        .on('link', (link) => this.#adopt(link))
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
      this.#changePresence();
    });
  }

  /** Adds a persona, or replaces the one with its id. */
  setPersona(persona: Persona): void {
    this.#personas.set(persona.id, persona);
    for (const link of this.#links) link.setPersona(persona);
  }

  /** Once this returns, no link uses the persona's bundle. */
  removePersona(id: number): void {
    this.#personas.delete(id);
    for (const link of this.#links) link.removePersona(id);
    this.#partWhere((_, meeting) => meeting.persona.id === id);
  }

  #adopt(link: Link): void {
    const peerOf = (meeting: Meeting): Handle => handleOf(link.presence!, meeting.peerPersona);
    const keyOf = (meeting: Meeting): string =>
      `${meeting.persona.id} ${link.presence} ${meeting.peerPersona}`;
    this.#links.add(link);
    link.attach(this.#personas.values(), {
      met: (meeting) => {
        const peer = peerOf(meeting);
        this.#entries.set(keyOf(meeting), { link, peer, meeting });
        this.emit('met', peer, meeting);
      },
      parted: (meeting) => {
        if (this.#entries.get(keyOf(meeting))?.meeting !== meeting) return;
        this.#entries.delete(keyOf(meeting));
        this.emit('parted', peerOf(meeting), meeting);
      },
      note: (meeting, note, attachment) =>
        this.emit('note', peerOf(meeting), meeting, note, attachment),
    });
  }

  /** If another link to the same peer has taken over, its entries get time to be measured again. */
  #release(link: Link): void {
    this.#links.delete(link);
    const part = (): void => this.#partWhere((carrier) => carrier === link);
    const replaced = [...this.#links].some(({ presence }) => presence === link.presence);
    if (replaced) inBackground(part, LIMITS.discoveryMs);
    else part();
  }

  #partWhere(test: (link: Link, meeting: Meeting) => boolean): void {
    for (const [key, { link, peer, meeting }] of this.#entries) {
      if (!test(link, meeting)) continue;
      this.#entries.delete(key);
      this.emit('parted', peer, meeting);
    }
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
