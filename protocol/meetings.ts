import { Allowance } from './allowance.js';
import {
  decodeIntegers,
  decodeJson,
  encodeIntegers,
  NO_BYTES,
  packParcel,
  splitParcel,
} from './bytes.js';
import { commonEpoch, Discovery, type Finding } from './discovery.js';
import { SoPaLError } from './errors.js';
import { LIMITS } from './limits.js';
import { bindingOf, Meeting } from './meeting.js';
import type { Role } from './noise.js';
import { MAX_NOTE_BYTES, type Note, noteSchema } from './notes.js';
import { padded, paddingNote } from './padding.js';
import type { Persona } from './persona.js';
import { RecordType, unexpected, type WireRecord } from './wire.js';

export interface MeetingListener {
  /** A discovery has finished. The meeting replaces any earlier one of the same two personas. */
  met(meeting: Meeting): void;
  /** One of the two personas has gone, or the two can no longer be measured. */
  parted?(meeting: Meeting): void;
  note?(meeting: Meeting, note: Note, attachment: Buffer): void;
  /** One discovery failed. The link goes on, and tries it again later. */
  failed?(error: SoPaLError): void;
  /**
   * The peer was shown our name, and the discovery ended before its answer. The meeting is the last
   * one if that showed our name too, and otherwise one with an unnamed peer.
   */
  unanswered?(meeting: Meeting): void;
  /** Asked before each discovery. One that is refused is tried again later. */
  mayRun?(persona: Persona): boolean;
}

/** One of our personas and one of the peer's. */
interface Pair {
  ours: number;
  theirs: number;
  binding?: Buffer;
  meeting?: Meeting;
  run?: Run;
  retryAt?: number;
  /** Set once we add a tie with a peer of release 0.1.0: see `#deferTie`. */
  identified?: boolean;
  deferred?: Note;
}

interface Run {
  id: number;
  pair: Pair;
  persona: Persona;
  deadline: number;
  discovery?: Discovery;
}

const Presence = { gone: 0, waiting: 1, seeking: 2 } as const;
/** What any discovery costs besides its sets, counted in capabilities. */
const BASE_WORK = 10_000;
const RETRY_MS = 5_000;

/**
 * The discoveries on one link. Each side lists its personas, and the link's initiator starts a
 * discovery for every pair in which someone is seeking, a few at a time.
 */
export class Meetings {
  /** Whether the peer is of a later release than 0.1.0. */
  peerIsCurrent = false;
  readonly #role: Role;
  readonly #hash: Buffer;
  readonly #now: () => number;
  readonly #send: (type: number, run: number, body: Buffer) => void;
  readonly #ours = new Map<number, Persona>();
  /** Whether each of the peer's personas is seeking. */
  readonly #theirs = new Map<number, boolean>();
  readonly #pairs = new Map<string, Pair>();
  readonly #due = new Set<Pair>();
  readonly #runs = new Map<number, Run>();
  /** Keeps one peer to about a tenth of a core, once it has had its burst. */
  readonly #work = new Allowance(40_000_000, 5_000_000);
  #listener: MeetingListener | undefined;
  #lastRun = 0;
  #awaitsGreeting = false;

  constructor(
    role: Role,
    hash: Buffer,
    now: () => number,
    send: (type: number, run: number, body: Buffer) => void,
  ) {
    this.#role = role;
    this.#hash = hash;
    this.#now = now;
    this.#send = send;
  }

  /** Tells the peer that we are of a later release than 0.1.0. It must come before any persona. */
  greet(): void {
    this.#awaitsGreeting = true;
    this.#pad(0);
  }

  attach(personas: Iterable<Persona>, listener: MeetingListener): void {
    this.#listener = listener;
    for (const persona of personas) this.setPersona(persona);
  }

  setPersona(persona: Persona): void {
    const presence = persona.seeking ? Presence.seeking : Presence.waiting;
    this.#ours.set(persona.id, persona);
    this.#send(RecordType.persona, 0, encodeIntegers(persona.id, presence));
    for (const theirs of this.#theirs.keys()) {
      this.#review(persona.id, theirs);
      // A peer that puts off the next discovery must not keep a length that no longer holds.
      const pair = this.#pairs.get(`${persona.id} ${theirs}`);
      if (pair?.meeting?.standsIn(persona.bundle, this.#now()) === false) this.#part(pair);
    }
    this.#startDue();
  }

  /**
   * Replaces a persona without running its discoveries again, which is left to a later `setPersona`.
   * Returns false, having done nothing, if that cannot wait.
   */
  replacePersona(persona: Persona): boolean {
    if (!this.#ours.has(persona.id)) return false;
    for (const theirs of this.#theirs.keys()) {
      const pair = this.#pairs.get(`${persona.id} ${theirs}`);
      if (pair?.run || !pair?.meeting?.standsIn(persona.bundle, this.#now())) return false;
    }
    this.#ours.set(persona.id, persona);
    return true;
  }

  removePersona(id: number): void {
    if (!this.#ours.delete(id)) return;
    this.#send(RecordType.persona, 0, encodeIntegers(id, Presence.gone));
    for (const theirs of this.#theirs.keys()) this.#review(id, theirs);
    this.#startDue();
  }

  /** @throws {SoPaLError} For a fault outside any one discovery. */
  receive({ type, run, body }: WireRecord): void {
    if (type === RecordType.persona) this.#receivePersona(body);
    else if (type === RecordType.note) this.#receiveNote(body);
    else if (type === RecordType.start) this.#receiveStart(run, body);
    else if (run === 0 || run > this.#lastRun) throw unexpected('a record');
    else this.#receiveStep(run, type, body);
    this.#startDue();
  }

  tick(): void {
    const now = this.#now();
    for (const run of this.#runs.values()) {
      if (now > run.deadline) this.#fail(run, new SoPaLError('timeout', 'the peer took too long'));
    }
    for (const pair of this.#pairs.values()) {
      if (pair.retryAt !== undefined && pair.retryAt <= now) this.#review(pair.ours, pair.theirs);
    }
    this.#startDue();
  }

  close(): void {
    for (const run of this.#runs.values()) this.#reportUnanswered(run);
    this.#listener = undefined;
    for (const all of [this.#ours, this.#theirs, this.#pairs, this.#due, this.#runs]) all.clear();
  }

  /** Brings a pair up to date after one of its personas has come, changed or gone. */
  #review(ours: number, theirs: number): void {
    const key = `${ours} ${theirs}`;
    const persona = this.#ours.get(ours);
    const seeking = this.#theirs.get(theirs);
    let pair = this.#pairs.get(key);
    if (pair?.run) this.#abandon(pair.run);

    if (persona && seeking !== undefined && (persona.seeking || seeking)) {
      if (!pair && this.#pairs.size >= 4 * LIMITS.personas) return;
      pair ??= { ours, theirs };
      pair.retryAt = undefined;
      this.#pairs.set(key, pair);
      if (this.#role === 'initiator') this.#due.add(pair);
    } else if (pair) {
      this.#pairs.delete(key);
      this.#due.delete(pair);
      this.#part(pair);
    }
  }

  #receivePersona(body: Buffer): void {
    this.#awaitsGreeting = false;
    const [id = 0, presence] = decodeIntegers(body, 2);
    if (presence === Presence.gone) this.#theirs.delete(id);
    else this.#theirs.set(id, presence === Presence.seeking);
    if (this.#theirs.size > LIMITS.personas) {
      throw new SoPaLError('too-large', `the peer answers for over ${LIMITS.personas} people`);
    }
    for (const ours of this.#ours.keys()) this.#review(ours, id);
  }

  #startDue(): void {
    for (const pair of this.#due) {
      if (this.#runs.size >= LIMITS.openDiscoveries) return;
      if (!this.#mayRun(pair)) return;
      this.#due.delete(pair);
      const { id, persona } = this.#openRun(++this.#lastRun, pair);
      const epochs = persona.bundle.groupKeys(this.#now()).map(({ epoch }) => epoch);
      const body = encodeIntegers(pair.ours, pair.theirs, persona.bundle.degrees, ...epochs);
      this.#send(RecordType.start, id, body);
    }
  }

  #mayRun({ ours }: Pair): boolean {
    if (this.#work.left(this.#now()) < BASE_WORK) return false;
    if (this.#listener?.mayRun?.(this.#ours.get(ours)!) === false) return false;
    this.#work.charge(BASE_WORK);
    return true;
  }

  #receiveStart(id: number, body: Buffer): void {
    if (this.#role === 'initiator' || id <= this.#lastRun) throw unexpected('a discovery');
    this.#lastRun = id;
    const [theirs, ours, degrees = 0, ...epochs] = decodeIntegers(body, 3, 5);
    const pair = this.#pairs.get(`${ours} ${theirs}`);
    if (pair?.run) this.#abandon(pair.run);
    const busy = this.#runs.size >= LIMITS.openDiscoveries;
    if (!pair || busy || !this.#mayRun(pair)) {
      this.#send(RecordType.abort, id, NO_BYTES);
      return;
    }
    const run = this.#openRun(id, pair);
    this.#guard(run, () => this.#begin(run, epochs, degrees));
  }

  #receiveStep(id: number, type: number, body: Buffer): void {
    // A discovery that we have ended may still have records on their way.
    const run = this.#runs.get(id);
    if (!run) return;
    this.#guard(run, () => {
      if (type === RecordType.abort) {
        throw new SoPaLError('aborted', 'the peer ended the discovery');
      }
      if (run.discovery) return run.discovery.receive(type, body);
      if (type !== RecordType.agree) throw unexpected('a step of the discovery');
      const [degrees = 0, ...epochs] = decodeIntegers(body, 2);
      this.#begin(run, epochs, degrees);
    });
    if (run.discovery?.finding) this.#finish(run, run.discovery.finding);
  }

  #openRun(id: number, pair: Pair): Run {
    const persona = this.#ours.get(pair.ours)!;
    pair.run = { id, pair, persona, deadline: this.#now() + LIMITS.discoveryMs };
    this.#runs.set(id, pair.run);
    return pair.run;
  }

  #begin(run: Run, offeredEpochs: number[], offeredDegrees: number): void {
    const { id, persona, pair } = run;
    const epoch = commonEpoch(persona, offeredEpochs, this.#now());
    const degrees = Math.min(persona.bundle.degrees, offeredDegrees);
    if (degrees === 0) throw new SoPaLError('malformed', 'one side has no sets to compare');
    const send = (type: number, body: Buffer, padding?: number): void => {
      this.#send(type, id, body);
      if (padding !== undefined) this.#pad(padding);
    };
    const role = this.#role;
    if (role === 'responder') send(RecordType.agree, encodeIntegers(degrees, epoch));
    run.discovery = new Discovery({
      role,
      persona,
      epoch,
      degrees,
      binding: this.#binding(pair),
      run: id,
      disguised: this.peerIsCurrent,
      identified: pair.identified,
      now: this.#now,
      send,
    });
  }

  #finish(run: Run, finding: Finding): void {
    const { pair } = run;
    const { deferred } = pair;
    pair.deferred = undefined;
    this.#endRun(run);
    const meeting = this.#meet(run, finding);
    this.#listener?.met(meeting);
    if (deferred) meeting.send(deferred);
  }

  #meet({ pair, persona }: Run, finding: Finding): Meeting {
    const send = (note: Note, attachment: Uint8Array = NO_BYTES): void => {
      if (this.#deferTie(pair, note)) return;
      const address = encodeIntegers(pair.ours, pair.theirs);
      this.#send(
        RecordType.note,
        0,
        Buffer.concat([address, packParcel(padded(note), attachment)]),
      );
    };
    const binding = this.#binding(pair);
    pair.meeting = new Meeting(persona, pair.theirs, finding, this.#role, binding, send);
    return pair.meeting;
  }

  /**
   * Release 0.1.0 adds a tie with the ID in the discovery's introduction, whatever is revealed later.
   * So before we propose or accept one, the discovery runs again with our ID, and the note waits.
   */
  #deferTie(pair: Pair, note: Note): boolean {
    const persona = this.#ours.get(pair.ours);
    if (this.peerIsCurrent || !persona || !note.type.startsWith('tie-')) return false;
    const begins = !pair.identified && (note.type === 'tie-commit' || note.type === 'tie-nonce');
    if (!begins && !pair.deferred) return false;
    pair.deferred = note;
    pair.identified ||= begins;
    if (begins) this.setPersona(persona);
    return true;
  }

  #pad(bytes: number): void {
    this.#send(RecordType.note, 0, paddingNote(bytes));
  }

  #binding(pair: Pair): Buffer {
    const { ours, theirs } = pair;
    const [initiator, responder] = this.#role === 'initiator' ? [ours, theirs] : [theirs, ours];
    pair.binding ??= bindingOf(this.#hash, initiator, responder);
    return pair.binding;
  }

  #receiveNote(body: Buffer): void {
    const [theirs, ours] = decodeIntegers(body.subarray(0, 8), 2);
    const parcel = splitParcel(body.subarray(8));
    if (!parcel) throw new SoPaLError('truncated', 'a note is cut short');
    if (parcel.header.length === 0) {
      this.peerIsCurrent ||= this.#awaitsGreeting;
      return;
    }
    if (parcel.header.length > MAX_NOTE_BYTES)
      throw new SoPaLError('too-large', 'a note is too long');
    const meeting = this.#pairs.get(`${ours} ${theirs}`)?.meeting;
    // A note that we cannot read may be of a kind that a later version added.
    const note = meeting && decodeJson(parcel.header, noteSchema);
    if (note) this.#listener?.note?.(meeting, note, parcel.attachment);
  }

  #guard(run: Run, step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof SoPaLError)) throw error;
      this.#fail(run, error);
    }
  }

  #fail(run: Run, error: SoPaLError): void {
    const aborted = error.code === 'aborted';
    this.#endRun(run);
    if (!aborted) this.#send(RecordType.abort, run.id, NO_BYTES);
    if (this.#role === 'initiator') run.pair.retryAt = this.#now() + RETRY_MS;
    if (!aborted) this.#part(run.pair);
    this.#reportUnanswered(run);
    this.#listener?.failed?.(error);
  }

  #abandon(run: Run): void {
    this.#endRun(run);
    this.#send(RecordType.abort, run.id, NO_BYTES);
    this.#reportUnanswered(run);
  }

  #reportUnanswered(run: Run): void {
    const { pair, discovery } = run;
    const finding = this.#ours.has(pair.ours) && discovery?.unanswered();
    if (!finding) return;
    const earlier = pair.meeting?.finding.introduced ? pair.meeting : undefined;
    this.#listener?.unanswered?.(earlier ?? this.#meet(run, finding));
  }

  #endRun(run: Run): void {
    this.#runs.delete(run.id);
    this.#work.charge(run.discovery?.work ?? 0);
    run.pair.run = undefined;
  }

  #part(pair: Pair): void {
    const { meeting } = pair;
    pair.meeting = undefined;
    if (meeting) this.#listener?.parted?.(meeting);
  }
}
