import type { Bundle } from '../protocol/bundle.js';
import { SoPaLError } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import { Link } from '../protocol/link.js';
import { keepsTies, type Meeting } from '../protocol/meeting.js';
import type { Role } from '../protocol/noise.js';
import type { Note, Offer, Secret } from '../protocol/notes.js';
import type { Persona } from '../protocol/persona.js';
import { FrameKind } from '../protocol/wire.js';
import type { Membership } from './membership.js';
import { receiveOffers, type Shares } from './shares.js';

/** What a discovery found. */
export interface Result {
  outcome: 'path' | 'no-path' | 'stranger' | 'rejected';
  /** The number of ties on a shortest path, or `null` unless the outcome is `path`. */
  length: number | null;
  /** The names of the common ties, at lengths 1 and 2. */
  common: string[];
  /** The strength of the connection: how many people it runs through. */
  via: number;
  /** The peer's name, if it chose to show it. */
  name: string | null;
}

/** One discovery with one peer, as strict turns: each message in gives at most one out. */
export class Session {
  meeting: Meeting | undefined;
  offers: Offer[] = [];
  /** For each offer that we asked for and have an answer to: the secret, or `null` if refused. */
  readonly answers = new Map<string, Secret | null>();
  readonly #link: Link;
  readonly #shares: Shares;
  readonly #membership: Membership;
  readonly #bundle: Bundle;
  readonly #deadline: number;
  #opening: Uint8Array | undefined;
  #outgoing: Uint8Array | null = null;
  #failure: SoPaLError | undefined;

  constructor(role: Role, persona: Persona, shares: Shares, membership: Membership) {
    const { now } = membership;
    let runs = 0;
    this.#shares = shares;
    this.#membership = membership;
    this.#bundle = persona.bundle;
    this.#deadline = now() + LIMITS.discoveryMs;
    this.#link = new Link({
      role,
      now,
      groupKeys: () => persona.bundle.groupKeys(now()),
      send: (frame) => {
        this.#outgoing = frame;
      },
    });
    this.#link.attach([persona], {
      met: (meeting) => this.#met(meeting),
      note: (meeting, note, attachment) => this.#note(meeting, note, attachment),
      mayRun: () => runs++ === 0,
      failed: (error) => {
        this.#failure = error;
      },
    });
  }

  get done(): boolean {
    return this.meeting !== undefined || ['stranger', 'rejected'].includes(this.#link.state);
  }

  /** Runs `action`, and returns what it had to say to the peer. */
  capture(action: () => void): Uint8Array | null {
    this.#outgoing = null;
    action();
    return this.#outgoing;
  }

  start(): Uint8Array {
    const opening = this.capture(() => this.#link.start())!;
    this.#opening = opening.slice();
    return opening;
  }

  /** When both sides start at once, the one with the greater first message stays the initiator. */
  outranks(opening: Uint8Array): boolean {
    return this.#opening !== undefined && Buffer.compare(this.#opening, opening) > 0;
  }

  /** After an error the session is over, though a result that it had stays. */
  receive(message: Uint8Array): Uint8Array | null {
    if (this.#failure) throw this.#failure;
    this.#opening = undefined;
    try {
      if (!this.done) this.#checkCurrent();
      const reply = this.capture(() => this.#link.receive(message));
      if (this.#failure) throw this.#failure;
      return reply;
    } catch (error) {
      if (error instanceof SoPaLError) this.#failure = error;
      throw error;
    }
  }

  result(): Result {
    if (this.meeting) {
      const { length, common, via, credential } = this.meeting.finding;
      const outcome = length === null ? 'no-path' : 'path';
      return {
        outcome,
        length,
        common: common.map(({ name }) => name),
        via,
        name: credential?.name ?? null,
      };
    }
    const outcome = this.#link.state;
    if (outcome === 'stranger' || outcome === 'rejected') {
      return { outcome, length: null, common: [], via: 0, name: null };
    }
    throw this.#failure ?? new SoPaLError('not-finished', 'the discovery has not finished');
  }

  #checkCurrent(): void {
    const { bundle, now } = this.#membership;
    if (now() > this.#deadline)
      throw new SoPaLError('timeout', 'the discovery took over 10 seconds');
    if (!keepsTies(this.#bundle, bundle)) {
      throw new SoPaLError(
        'aborted',
        'a tie or a capability changed during the discovery: start again',
      );
    }
  }

  #met(meeting: Meeting): void {
    this.meeting = meeting;
    const offers = this.#shares.offersFor(meeting);
    if (offers.length > 0) meeting.send({ type: 'offers', offers });
  }

  #note(meeting: Meeting, note: Note, attachment: Buffer): void {
    if (note.type === 'offers') this.offers = receiveOffers(note.offers, this.#membership.now());
    else if (note.type === 'ask') this.#shares.answer(meeting, note, attachment);
    else if (
      (note.type === 'secret' || note.type === 'refuse') &&
      this.offers.some(({ id }) => id === note.offer)
    ) {
      this.answers.set(note.offer, note.type === 'secret' ? note.secret : null);
    }
  }
}

export function isOpening(message: Uint8Array): boolean {
  return message[0] === FrameKind.open;
}
