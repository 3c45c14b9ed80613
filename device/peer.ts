import { Allowance } from '../protocol/allowance.js';
import type { Bundle } from '../protocol/bundle.js';
import { type Credential, idIn, isInForce } from '../protocol/credential.js';
import type { Meeting } from '../protocol/meeting.js';
import type { Note, Offer, Secret } from '../protocol/notes.js';
import type { Showing } from '../protocol/persona.js';
import type { Handle } from './neighbourhood.js';
import { TieRequest, type TieStage } from './tie-request.js';

export interface Message {
  from: 'me' | 'them';
  /** `null` for a wave. */
  text: string | null;
  at: number;
}

export interface OfferView extends Offer {
  state: 'offered' | 'asking' | 'taken' | 'refused';
  secret: Secret | null;
}

/** A result, as plain data without any key or capability. */
export interface Sighting extends Handle {
  /** `null` unless the peer shows it. */
  name: string | null;
  /** Known only of a direct tie, and of someone who is adding me as one. */
  personId: string | null;
  /** Comes with a name, and is the same at every meeting with that person. */
  personTag: string | null;
  length: number | null;
  common: string[];
  via: number;
  checkedIn: { kiosk: string; at: number } | null;
}

export interface PeerView extends Sighting {
  /** A kiosk answers for them, so they get no waves, messages or offers. */
  atKiosk: boolean;
  /** Whether they can see my name. */
  revealed: boolean;
  muted: boolean;
  messages: Message[];
  offers: OfferView[];
  tie: { stage: TieStage; code: string | null } | null;
}

const KEPT_MESSAGES = 100;

export function sightingOf(
  handle: Handle,
  { length, common, via, checkedInAt, credential: shown }: Meeting['finding'],
  credential: Credential | null = shown,
): Sighting {
  const kiosk = credential?.kiosk;
  return {
    ...handle,
    name: credential?.name ?? null,
    personId: idIn(credential),
    personTag: credential?.tag ?? credential?.id ?? null,
    length,
    common: common.map(({ name }) => name),
    via,
    checkedIn: kiosk !== undefined && checkedInAt !== null ? { kiosk, at: checkedInAt } : null,
  };
}

/** One person nearby, and all that has passed between us. None of it is stored. */
export class Peer {
  readonly tie = new TieRequest();
  /** Limits the waves, messages and tie requests that reach the user. */
  readonly attention = new Allowance(10, 0.5);
  /** Limits notes of every kind, as some cost a signature check. */
  readonly effort = new Allowance(40, 1);
  /** Less than the other side lets through, so that nothing we send is dropped there. */
  readonly speech = new Allowance(8, 0.5);
  muted = false;
  /** Whether they were last told of any offer of mine. */
  offeredTo = false;
  #revealedTo = false;
  #revealedAs: Credential | null = null;
  #messages: Message[] = [];
  #offers: OfferView[] = [];

  constructor(
    readonly handle: Handle,
    public meeting: Meeting,
  ) {}

  get credential(): Credential | null {
    const shown = this.meeting.finding.credential;
    return idIn(shown) === null ? (this.#revealedAs ?? shown) : shown;
  }

  /** Whom a tie would be with. `null` until their own device has shown their ID. */
  get tieId(): string | null {
    return this.credential?.kiosk === undefined ? idIn(this.credential) : null;
  }

  /** Whether there is anything to pick up again if they come back. */
  get memorable(): boolean {
    return this.muted || this.#revealedTo || this.#revealedAs !== null || this.#messages.length > 0;
  }

  /** Takes a fresh result, unless it is with another person than the one that we began with. */
  renew(meeting: Meeting, now: number): boolean {
    const { holder, binding } = this.meeting;
    if (holder && !meeting.bindTo(holder)) return false;
    const tieId = this.tieId;
    this.meeting = meeting;
    if (this.#revealedAs && !isInForce(this.#revealedAs, meeting.persona.bundle, now)) {
      this.#revealedAs = null;
    }
    const lost = tieId !== null && tieId !== this.tieId;
    if (lost || !meeting.binding.equals(binding)) this.tie.interrupt();
    if (this.#revealedTo) this.reveal('name');
    return true;
  }

  reveal(showing: Showing): void {
    this.#revealedTo = true;
    this.meeting.send({ type: 'reveal', introduction: this.meeting.introduction(showing) });
  }

  /** An ID that they have shown is kept when they show their name again. */
  learnName(
    { introduction }: Extract<Note, { type: 'reveal' }>,
    now: number,
    bundle: Bundle,
  ): void {
    const credential = this.meeting.identify(introduction, now, bundle);
    if (credential && (idIn(credential) !== null || idIn(this.#revealedAs) === null)) {
      this.#revealedAs = credential;
    }
  }

  record(message: Message): void {
    this.#messages = [...this.#messages.slice(1 - KEPT_MESSAGES), message];
  }

  setOffers(offers: Offer[]): void {
    this.#offers = offers.map((offer) => {
      const taken = this.#offers.find(({ id, state }) => id === offer.id && state === 'taken');
      return taken ?? { ...offer, state: 'offered', secret: null };
    });
  }

  offer(id: string): OfferView | undefined {
    return this.#offers.find((offer) => offer.id === id);
  }

  view(now: number): PeerView {
    const { finding, peerPersona } = this.meeting;
    const { stage, code } = this.tie;
    return {
      ...sightingOf(this.handle, finding, this.credential),
      atKiosk: peerPersona !== 0,
      revealed: finding.introduced || this.#revealedTo,
      muted: this.muted,
      messages: this.#messages,
      offers: this.muted
        ? []
        : this.#offers.filter(({ expiresAt }) => expiresAt > now).map((offer) => ({ ...offer })),
      tie: stage && { stage, code },
    };
  }
}
