import { EventEmitter } from 'eventemitter3';
import type { Membership } from '../client/membership.js';
import { askFor, receiveOffers, type Shares } from '../client/shares.js';
import { SoPaLError } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import type { Meeting } from '../protocol/meeting.js';
import type { Note } from '../protocol/notes.js';
import type { Handle } from './neighbourhood.js';
import { Peer, type PeerView } from './peer.js';

export interface PeerEvents {
  change: [];
  arrive: [peer: PeerView];
  wave: [peer: PeerView];
  message: [peer: PeerView, text: string];
  /** They ask to add a tie. */
  tie: [peer: PeerView];
}

/** How many who have left keep their messages and settings, in case they come back. */
const REMEMBERED = 50;

const swappedId = (id: string): string => `${id}-swapped`;

/** The people nearby, and what a member can do with each. Actions throw `gone` for one who has left. */
export class Peers extends EventEmitter<PeerEvents & { agreed: [personId: string]; recorded: [] }> {
  readonly #membership: Membership;
  readonly #shares: Shares;
  readonly #present = new Map<string, Peer>();
  readonly #departed = new Map<string, Peer>();

  constructor(membership: Membership, shares: Shares) {
    super();
    this.#membership = membership;
    this.#shares = shares;
  }

  list(): PeerView[] {
    const now = this.#membership.now();
    return Array.from(this.#present.values(), (peer) => peer.view(now));
  }

  met(handle: Handle, meeting: Meeting): void {
    const now = this.#membership.now();
    const arrived = !this.#present.has(handle.id);
    const peer =
      this.#present.get(handle.id) ?? this.#departed.get(handle.id) ?? new Peer(handle, meeting);
    if (!peer.renew(meeting, now)) {
      // No honest device becomes someone else. It is not heard until it is the first again, and is
      // listed, as another entry, only if it has been shown my name.
      this.parted(handle, true);
      if (!meeting.finding.introduced) return;
      const id = swappedId(handle.id);
      this.#present.set(id, new Peer({ ...handle, id }, meeting));
      this.emit('change');
      return;
    }
    this.#present.delete(swappedId(handle.id));
    this.#departed.delete(handle.id);
    this.#present.set(handle.id, peer);
    this.#offerTo(peer);
    if (arrived && !peer.muted) this.emit('arrive', peer.view(now));
    this.emit('change');
  }

  parted({ id }: Handle, remember = false): void {
    if (this.#present.delete(swappedId(id))) this.emit('change');
    const peer = this.#present.get(id);
    if (!peer) return;
    this.#present.delete(id);
    peer.tie.interrupt();
    if (remember || peer.memorable) this.#departed.set(id, peer);
    if (this.#departed.size > REMEMBERED)
      this.#departed.delete(this.#departed.keys().next().value!);
    this.emit('change');
  }

  receive({ id }: Handle, note: Note, attachment: Buffer): void {
    const peer = this.#present.get(id);
    const now = this.#membership.now();
    if (!peer?.effort.take(now)) return;
    const intrudes = note.type === 'wave' || note.type === 'text' || note.type === 'tie-commit';
    if (intrudes && (peer.muted || !peer.attention.take(now))) return;

    if (note.type === 'wave' || note.type === 'text') {
      const text = note.type === 'text' ? note.text : null;
      peer.record({ from: 'them', text, at: now });
      if (text === null) this.emit('wave', peer.view(now));
      else this.emit('message', peer.view(now), text);
    } else if (note.type === 'reveal') {
      peer.learnName(note, now, this.#membership.bundle);
    } else if (note.type === 'offers') {
      peer.setOffers(receiveOffers(note.offers, now));
    } else if (note.type === 'ask') {
      this.#shares.answer(peer.meeting, note, attachment);
    } else if (note.type === 'secret' || note.type === 'refuse') {
      const offer = peer.offer(note.offer);
      if (offer?.state !== 'asking') return;
      offer.secret = note.type === 'secret' ? note.secret : null;
      offer.state = offer.secret ? 'taken' : 'refused';
    } else if (note.type === 'tie-recorded') {
      if (peer.tie.stage === 'saving' && peer.attention.take(now)) this.emit('recorded');
    } else if (note.type === 'tie-cancel' || peer.tieId !== null) {
      this.#stepTie(peer, () => peer.tie.receive(peer.meeting, note));
    }
    this.emit('change');
  }

  wave(id: string): void {
    this.#speak(id, null);
  }

  /** @throws {SoPaLError} `bad-argument` if it is empty or too long, or `rate-limited`. */
  say(id: string, text: string): void {
    if (text.trim() === '' || text.length > LIMITS.messageLength) {
      throw new SoPaLError('bad-argument', `a message has 1 to ${LIMITS.messageLength} characters`);
    }
    this.#speak(id, text);
  }

  reveal(id: string): void {
    this.#act(id, (peer) => peer.reveal('name'));
  }

  /** A muted peer's waves, messages, offers and tie requests do not reach me. They are not told. */
  mute(id: string, muted: boolean): void {
    this.#act(id, (peer) => {
      peer.muted = muted;
    });
  }

  /** Proposes a tie, or accepts their proposal. Either shows them my name and ID. */
  proposeTie(id: string): void {
    this.#act(id, (peer) => {
      if (peer.meeting.peerPersona !== 0 || peer.meeting.finding.length === 0) {
        throw new SoPaLError(
          'bad-argument',
          "a tie can be added only with another person's own device",
        );
      }
      peer.reveal('name and ID');
      peer.tie.propose(peer.meeting);
    });
  }

  /** Says that both screens show the same code. */
  confirmTie(id: string): void {
    this.#act(id, (peer) => this.#stepTie(peer, () => peer.tie.confirm(peer.meeting)));
  }

  /** Backs out, or puts away a request that is done or cancelled. */
  cancelTie(id: string): void {
    this.#act(id, (peer) => peer.tie.cancel(peer.meeting));
  }

  /** Asks for an offer's secret, which shows its owner my name and ID. The answer appears in the offer. */
  take(id: string, offerId: string): void {
    this.#act(id, (peer) => {
      const offer = peer.offer(offerId);
      if (!offer) throw new SoPaLError('gone', 'that is no longer on offer');
      if (offer.state === 'taken') return;
      offer.state = 'asking';
      askFor(offerId, peer.meeting, this.#membership);
    });
  }

  /** Tells everyone what is now on offer to them. */
  announceOffers(): void {
    for (const peer of this.#present.values()) this.#offerTo(peer);
  }

  /** Ends the requests whose tie is now in our bundle, and has the other side sync too. */
  settleTies(): void {
    for (const { tie, tieId, meeting } of this.#present.values()) {
      if (tie.stage !== 'saving') continue;
      if (!this.#membership.bundle.header.ties.some(({ id }) => id === tieId)) continue;
      tie.stage = 'done';
      meeting.send({ type: 'tie-recorded' });
    }
  }

  #stepTie(peer: Peer, step: () => void): void {
    const before = peer.tie.stage;
    step();
    const { stage } = peer.tie;
    if (stage === before) return;
    if (stage === 'invited') this.emit('tie', peer.view(this.#membership.now()));
    if (stage === 'saving' && peer.tieId !== null) this.emit('agreed', peer.tieId);
  }

  /** A peer that was never offered anything hears nothing, not even that the offers changed. */
  #offerTo(peer: Peer): void {
    if (peer.meeting.peerPersona !== 0) return;
    const offers = this.#shares.offersFor(peer.meeting);
    if (offers.length > 0 || peer.offeredTo) peer.meeting.send({ type: 'offers', offers });
    peer.offeredTo = offers.length > 0;
  }

  #speak(id: string, text: string | null): void {
    this.#act(id, (peer) => {
      const now = this.#membership.now();
      if (!peer.speech.take(now))
        throw new SoPaLError('rate-limited', 'that is a lot at once: wait a moment');
      peer.meeting.send(text === null ? { type: 'wave' } : { type: 'text', text });
      peer.record({ from: 'me', text, at: now });
    });
  }

  #act(id: string, action: (peer: Peer) => void): void {
    const peer = this.#present.get(id);
    if (!peer) throw new SoPaLError('gone', 'they are no longer nearby');
    action(peer);
    this.emit('change');
  }
}
