import type { Message } from '../contracts/app.js';
import { nameOf, type Person, plain, sentenceOf, shortened } from '../wording.js';

const MINUTE_MS = 60_000;
const BETWEEN_ARRIVALS_MS = 5 * MINUTE_MS;
const SAME_ARRIVAL_MS = 4 * 60 * MINUTE_MS;
const SAME_SENDER_MS = MINUTE_MS / 2;

export interface Announcement {
  peer: string;
  title: string;
  body: string;
}

/** Decides which events deserve a system notification, so that a busy room stays quiet. */
export class Announcer {
  /** When each subject may be raised again. */
  readonly #quietUntil = new Map<string, number>();

  arrival(person: Person, notifyWithin: number): Announcement | null {
    if (!person.length || person.length > notifyWithin) return null;
    // By name, as someone whose laptop has slept comes back under a new id.
    const who = `arrival of ${nameOf(person)}`;
    if (!this.#claim({ arrival: BETWEEN_ARRIVALS_MS, [who]: SAME_ARRIVAL_MS })) return null;
    return announcement(person, 'is nearby', sentenceOf(person));
  }

  message(person: Person, { text }: Pick<Message, 'text'>): Announcement | null {
    if (!this.#claim({ [`message from ${person.id}`]: SAME_SENDER_MS })) return null;
    if (text === null) return announcement(person, 'waved at you', sentenceOf(person));
    return announcement(person, 'wrote to you', shortened(plain(text), 140));
  }

  /** If none of the subjects is resting, puts each to rest for its time. */
  #claim(rests: Record<string, number>): boolean {
    const now = Date.now();
    for (const [subject, until] of this.#quietUntil) {
      if (until <= now) this.#quietUntil.delete(subject);
    }
    if (Object.keys(rests).some((subject) => this.#quietUntil.has(subject))) return false;
    for (const [subject, ms] of Object.entries(rests)) this.#quietUntil.set(subject, now + ms);
    return true;
  }
}

function announcement(person: Person, what: string, body: string): Announcement {
  return { peer: person.id, title: `${shortened(nameOf(person), 40)} ${what}`, body };
}
