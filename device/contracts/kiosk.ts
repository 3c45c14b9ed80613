// The kiosk page's contract. Times are in milliseconds since 1970.
import type { Branding, Proposal } from '../../protocol/kiosk-api.js';
import type { RoomView } from '../rooms.js';
import type { Person } from '../wording.js';

/** For how long a visitor can choose to stay findable. */
export const STAY_MINUTES = [30, 60, 120] as const;

export interface ProposedTie extends Proposal {
  /** For the phones of the visitor and the other, where the group has a provider. */
  links: [string, string] | null;
}

/** "The two of us". `other` is `null` until the second person has signed in. */
export interface Pairing {
  other: Person | null;
  tie: ProposedTie | null;
}

export interface VisitState {
  /** Differs from one visit to the next. */
  id: number;
  name: string;
  /** How those who are not shown the name see the visitor. */
  alias: string;
  people: Person[];
  /** Whether some who are checked in here have yet to be measured. */
  searching: boolean;
  /** When the visit ends unless the screen is touched. */
  clearsAt: number;
  findableUntil: number | null;
  pairing: Pairing | null;
}

export interface KioskNotice {
  tone: 'info' | 'error';
  /** Lower-case, like an error's message. It never names anyone. */
  text: string;
}

/** What the demo shows so that it can be tried without a badge. */
export interface Samples {
  badges: { name: string; code: string }[];
  pin: string;
}

export interface KioskState {
  name: string;
  branding: Branding;
  /** `away` while the server cannot be reached. `revoked` is final. */
  standing: 'ok' | 'away' | 'revoked';
  /** A wrong clock, a disk that takes no writes or the like, in the words of an error. */
  trouble: string | null;
  /** The place that the kiosk is in, where the group has a relay. Phones enter it by `link`. */
  place: Pick<RoomView, 'name' | 'link' | 'state' | 'problem'> | null;
  maxLength: number;
  idleSeconds: number;
  /** How many people this kiosk answers for. */
  checkedIn: number;
  /** Whether a code is being checked. */
  busy: boolean;
  notice: KioskNotice | null;
  /** Whether visitors can sign in by phone, and the link while one is doing so. */
  phone: boolean;
  phoneLink: string | null;
  visit: VisitState | null;
  samples: Samples | null;
}

/** What goes wrong is said in the state's `notice`, but for `leave`, which rejects. */
export interface KioskActions {
  /**
   * Starts a visit, ending any other, unless a pairing waits for its second person. `keys` is what
   * the same keys type under the US layout.
   */
  signIn(input: { code: string; keys?: string }): void;
  showPhoneLink(): void;
  hidePhoneLink(): void;
  /** Someone is using the screen. */
  touch(): void;
  done(): void;
  /** With `null`, no longer. */
  stayFindable(input: { minutes: (typeof STAY_MINUTES)[number] | null }): void;
  startPairing(): void;
  endPairing(): void;
  proposeTie(): void;
  leave(input: { pin: string }): void;
}
