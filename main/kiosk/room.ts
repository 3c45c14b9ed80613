import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Handle, Neighbourhood } from '../../device/neighbourhood.js';
import { type Sighting, sightingOf } from '../../device/peer.js';
import type { Person } from '../../device/wording.js';
import { Allowance } from '../../protocol/allowance.js';
import { discoverLocally } from '../../protocol/discovery.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Meeting } from '../../protocol/meeting.js';
import type { Note } from '../../protocol/notes.js';
import type { Guest } from './guest.js';

/** The bundles of all who are checked in. In use, each takes as much again. */
const MOST_BYTES = 512 * 2 ** 20;
/** How long measuring those checked in here may hold up the screen and the network. */
const SLICE_MS = 25;

interface Events {
  change: [];
  /** The visitor was findable at another kiosk, which ends that on meeting them. */
  displaced: [];
}

export function personOf({ personId: _id, personTag: _tag, ...person }: Sighting): Person {
  return person;
}

/** Everyone whom a kiosk answers for: the visitor at its screen, and those checked in. */
export class Room extends EventEmitter<Events> {
  /** Whether some who are checked in here have yet to be measured for the visitor. */
  searching = false;
  readonly #neighbourhood: Neighbourhood;
  readonly #now: () => number;
  readonly #checkedIn = new Set<Guest>();
  /** The visitor's results, by the other's handle. */
  readonly #seen = new Map<string, Sighting>();
  readonly #reveals = new Allowance(40, 2);
  #visitor: Guest | undefined;

  constructor(neighbourhood: Neighbourhood, now: () => number) {
    super();
    this.#now = now;
    this.#neighbourhood = neighbourhood
      .on('met', (peer, meeting) => this.#met(peer, meeting))
      .on('note', (peer, meeting, note) => this.#hear(peer, meeting, note))
      .on('parted', (peer, { persona }) => {
        if (persona.id === this.#visitor?.id && this.#seen.delete(peer.id)) this.emit('change');
      });
  }

  get checkedIn(): number {
    return this.#checkedIn.size;
  }

  /** Who is near the visitor. Someone named who is both checked in and at a laptop is one entry. */
  people(): Person[] {
    const people = new Map<string, Sighting>();
    for (const seen of this.#seen.values()) {
      const key = seen.personTag === null ? seen.id : `person ${seen.personTag}`;
      const checkedInAt = people.get(key)?.checkedIn?.at ?? -1;
      if (checkedInAt < (seen.checkedIn?.at ?? 0)) people.set(key, seen);
    }
    return Array.from(people.values(), personOf);
  }

  enter(visitor: Guest): void {
    this.leave();
    this.#visitor = visitor;
    this.#neighbourhood.setPersona(visitor.persona(true));
    void this.#measureHere(visitor);
  }

  /** Forgets the visitor, unless they have chosen to stay findable, and their results in any case. */
  leave(): void {
    const visitor = this.#visitor;
    if (!visitor) return;
    this.#visitor = undefined;
    this.searching = false;
    this.#seen.clear();
    if (visitor.stay) this.#neighbourhood.setPersona(visitor.persona(false));
    else this.#forget(visitor);
  }

  /** Makes the visitor findable, for no longer than their bundle lasts. @throws `kiosk-full` */
  checkIn(visitor: Guest, minutes: number): void {
    const all = new Set([...this.#checkedIn, visitor]);
    const bytes = [...all].reduce((sum, guest) => sum + guest.bytes, 0);
    if (all.size >= LIMITS.personas || bytes > MOST_BYTES) {
      throw new SoPaLError('kiosk-full', 'this kiosk answers for all it can: try another one');
    }
    const from = Math.floor(this.#now());
    visitor.stay = { from, until: Math.min(from + minutes * 60_000, visitor.bundle.expiresAt) };
    this.#checkedIn.add(visitor);
    this.#neighbourhood.setPersona(visitor.persona(true));
    this.emit('change');
  }

  /** Stops answering for those whom `test` picks. Returns whether there were any. */
  checkOut(test: (guest: Guest) => boolean): boolean {
    const leaving = [...this.#checkedIn].filter(test);
    for (const guest of leaving) {
      this.#checkedIn.delete(guest);
      guest.stay = undefined;
      if (guest === this.#visitor) this.#neighbourhood.setPersona(guest.persona(true));
      else this.#forget(guest);
    }
    if (leaving.length > 0) this.emit('change');
    return leaving.length > 0;
  }

  /** Ends the stays that are over. A clock that has been set back must not lengthen one. */
  sweep(): void {
    const now = this.#now();
    this.checkOut(({ stay }) => now >= stay!.until || now < stay!.from - 60_000);
  }

  #forget(guest: Guest): void {
    this.#neighbourhood.removePersona(guest.id);
    this.#seen.delete(this.#localId(guest));
    guest.forget();
  }

  /** Unlike a handle, it outlasts a change of network. */
  #localId(guest: Guest): string {
    return `here-${guest.id}`;
  }

  async #measureHere(visitor: Guest): Promise<void> {
    this.searching = this.#checkedIn.size > 0;
    let pauseAt = 0;
    for (const guest of [...this.#checkedIn]) {
      if (performance.now() > pauseAt) {
        this.emit('change');
        await nextTurn();
        pauseAt = performance.now() + SLICE_MS;
      }
      if (visitor !== this.#visitor) return;
      if (this.#checkedIn.has(guest)) this.#measure(visitor, guest);
    }
    this.searching = false;
    this.emit('change');
  }

  #measure(visitor: Guest, guest: Guest): void {
    try {
      const [finding] = discoverLocally(visitor.persona(true), guest.persona(false), this.#now);
      const handle = { ...this.#neighbourhood.handle(guest.id), id: this.#localId(guest) };
      this.#seen.set(handle.id, sightingOf(handle, finding));
    } catch (error) {
      // Like any discovery that fails, it costs that one entry.
      if (codeOf(error) === undefined) throw error;
    }
  }

  #met(peer: Handle, { persona, finding }: Meeting): void {
    if (finding.length === 0 && finding.credential?.kiosk !== undefined) {
      // The link that found this is still at work, and must not lose a persona under its hands.
      queueMicrotask(() => this.#metSelf(persona.id, peer, finding.checkedInAt));
    } else if (persona.id === this.#visitor?.id) {
      this.#seen.set(peer.id, sightingOf(peer, finding));
      this.emit('change');
    }
  }

  /** Signing in at another kiosk is scanning again, and so ends a stay at this one. */
  #metSelf(id: number, peer: Handle, theirStay: number | null): void {
    const visitor = this.#visitor;
    if (visitor?.id === id && !visitor.stay) {
      if (theirStay !== null && !visitor.earlierSelves.has(peer.id)) this.emit('displaced');
      visitor.earlierSelves.add(peer.id);
      return;
    }
    this.checkOut(
      (guest) =>
        guest.id === id &&
        !guest.earlierSelves.has(peer.id) &&
        (theirStay === null || theirStay > guest.stay!.from),
    );
  }

  /** A kiosk takes no waves, messages or offers: only a name that someone chooses to show. */
  #hear(peer: Handle, meeting: Meeting, note: Note): void {
    const now = this.#now();
    const unnamed = this.#seen.get(peer.id)?.name === null;
    if (note.type !== 'reveal' || meeting.persona.id !== this.#visitor?.id || !unnamed) return;
    const credential = this.#reveals.take(now) && meeting.identify(note.introduction, now);
    if (!credential) return;
    this.#seen.set(peer.id, sightingOf(peer, meeting.finding, credential));
    this.emit('change');
  }
}
