import type { z } from 'zod';
import { fromBase64Url } from '../protocol/bytes.js';
import { randomUUID } from '../protocol/ciphers.js';
import { type Credential, idIn } from '../protocol/credential.js';
import { SoPaLError } from '../protocol/errors.js';
import { LONGEST_LENGTH } from '../protocol/limits.js';
import type { Meeting } from '../protocol/meeting.js';
import {
  MAX_OFFERS,
  type Note,
  type Offer,
  type Secret,
  type SentOffer,
  secretSchema,
} from '../protocol/notes.js';
import { vouchedLength } from '../protocol/signed-sets.js';
import type { Membership } from './membership.js';

export type SecretInput = z.input<typeof secretSchema>;

export interface ShareOptions {
  /** The longest length that may take it. By default 2. */
  within?: number;
  /** For how long it is on offer. By default an hour. */
  seconds?: number;
}

/** One of my offers. */
export interface Share extends Offer {
  /** It is 1 at most while the group counts self-reported ties. */
  within: number;
  takenBy: { id: string; name: string; at: number }[];
}

const DEFAULT_SECONDS = 3600;
const YEAR_SECONDS = 366 * 24 * 3600;
/** Two clocks that differ by less than this, with a note's time on its way, count as the same. */
const SAME_CLOCK_MS = 5_000;

/** The secrets that this device offers, held in memory alone, and who may have them. */
export class Shares {
  readonly #membership: Membership;
  readonly #shares = new Map<string, Share & { secret: Secret }>();

  constructor(membership: Membership) {
    this.#membership = membership;
  }

  /** @throws {SoPaLError} `bad-argument`. */
  add(input: SecretInput, { within = 2, seconds = DEFAULT_SECONDS }: ShareOptions = {}): Share {
    const { data: secret, error } = secretSchema.safeParse(input);
    if (!secret) {
      const [issue] = error.issues;
      throw new SoPaLError(
        'bad-argument',
        `bad ${issue?.path.join('.') || 'secret'}: ${issue?.message}`,
      );
    }
    if (!Number.isInteger(within) || within < 0 || within > LONGEST_LENGTH) {
      throw new SoPaLError(
        'bad-argument',
        `the length to share within must be from 0 to ${LONGEST_LENGTH}`,
      );
    }
    if (!(seconds > 0 && seconds <= YEAR_SECONDS)) {
      throw new SoPaLError(
        'bad-argument',
        'the time to share for must be above 0, and a year at most',
      );
    }
    if (this.list().length >= MAX_OFFERS) {
      throw new SoPaLError('bad-argument', `only ${MAX_OFFERS} things can be on offer at once`);
    }
    const id = randomUUID();
    const title = secret.kind === 'wifi' ? secret.ssid : secret.title;
    const expiresAt = Math.round(this.#membership.now() + 1000 * seconds);
    this.#shares.set(id, { id, kind: secret.kind, title, expiresAt, within, takenBy: [], secret });
    return this.list().at(-1)!;
  }

  remove(id: string): boolean {
    return this.#shares.delete(id);
  }

  /** Those that have not expired. */
  list(): Share[] {
    for (const { id, expiresAt } of this.#shares.values()) {
      if (expiresAt <= this.#membership.now()) this.#shares.delete(id);
    }
    // Anyone can list anyone in an address book, so such ties must not open a secret.
    const farthest = this.#membership.bundle.header.group.selfReportedTies ? 1 : LONGEST_LENGTH;
    return [...this.#shares.values()].map(({ secret: _, ...share }) => ({
      ...share,
      within: Math.min(share.within, farthest),
      takenBy: [...share.takenBy],
    }));
  }

  /** What a peer gets to see, going by the measured length alone. */
  offersFor({ finding }: Meeting): SentOffer[] {
    const { length, credential } = finding;
    if (length === null || credential?.kiosk !== undefined) return [];
    const now = this.#membership.now();
    return this.list()
      .filter(({ within }) => length <= within)
      .map(({ id, kind, title, expiresAt }) => ({
        id,
        kind,
        title,
        expiresAt,
        leftMs: Math.ceil(expiresAt - now),
      }));
  }

  /** Releases a secret if today's bundle, and the set signed for the asking device, bear out its length. */
  answer(meeting: Meeting, ask: Extract<Note, { type: 'ask' }>, signedSet: Buffer): void {
    const share = this.list().find(({ id }) => id === ask.offer);
    const taker = share && this.#entitled(meeting, ask, signedSet, share.within);
    if (!taker) {
      meeting.send({ type: 'refuse', offer: ask.offer });
      return;
    }
    const { secret, takenBy } = this.#shares.get(ask.offer)!;
    if (!takenBy.some(({ id }) => id === taker.id)) {
      takenBy.push({ id: taker.id, name: taker.name, at: this.#membership.now() });
    }
    meeting.send({ type: 'secret', offer: ask.offer, secret });
  }

  #entitled(
    meeting: Meeting,
    ask: Extract<Note, { type: 'ask' }>,
    signedSet: Buffer,
    within: number,
  ): Credential | undefined {
    const { bundle } = this.#membership;
    const asker = meeting.identify(ask.introduction, this.#membership.now(), bundle);
    if (!asker || asker.kiosk !== undefined || idIn(asker) === null) return undefined;
    if (asker.id === bundle.header.me?.id) return asker;
    const key = fromBase64Url(asker.key);
    const { epoch, degree } = meeting.finding;
    const matches = meeting.matchesIn(bundle);
    const length = vouchedLength(bundle, { epoch, degree, matches }, key, signedSet);
    return length !== null && length <= within ? asker : undefined;
  }
}

/** A peer's offers, each with its end by our own clock. */
export function receiveOffers(offers: SentOffer[], now: number): Offer[] {
  return offers.map(({ leftMs, ...offer }) => {
    const byTheirClock = offer.expiresAt - now;
    // Nobody sends an offer that has ended, so one of release 0.1.0 that seems to have has not.
    const left = leftMs ?? (byTheirClock > 0 ? byTheirClock : 1000 * DEFAULT_SECONDS);
    const agree = byTheirClock > 0 && Math.abs(byTheirClock - left) < SAME_CLOCK_MS;
    return agree ? offer : { ...offer, expiresAt: Math.round(now + left) };
  });
}

/** Asks a peer for a secret. This shows the peer our name and ID. */
export function askFor(offer: string, meeting: Meeting, membership: Membership): void {
  const { epoch, degree } = meeting.finding;
  const signedSet = membership.signedSet(epoch, degree);
  meeting.send(
    { type: 'ask', offer, introduction: meeting.introduction('name and ID') },
    signedSet,
  );
}
