import { SoPaLError } from '../protocol/errors.js';
import type { Role } from '../protocol/noise.js';
import type { Offer, Secret } from '../protocol/notes.js';
import { DEFAULT_SHOW_NAME_WITHIN } from '../protocol/persona.js';
import { rejectionFrame } from '../protocol/wire.js';
import { Account } from './account.js';
import type { Membership } from './membership.js';
import { isOpening, type Result, Session } from './session.js';
import { askFor, type SecretInput, type Share, type ShareOptions, Shares } from './shares.js';

export interface ClientOptions {
  /** Peers within this length see my name. By default 2. Direct ties always do. */
  showNameWithin?: number;
}

export interface Status {
  kind: 'member' | 'kiosk';
  group: { name: string; maxLength: number; selfReportedTies: boolean };
  /** For a kiosk, its device's ID and its own name. */
  me: { id: string; name: string };
  serverUrl: string;
  /** When the server last confirmed the bundle, in milliseconds since 1970. */
  syncedAt: number;
  /** Until when discovery works without the server. */
  expiresAt: number;
}

/**
 * A member's device. Messages are opaque bytes for any transport that keeps them whole and in
 * order, and `deviceID` is the caller's own label for the peer. Every error is a `SoPaLError`.
 */
export class Client {
  readonly account: Account;
  /** Applies to sessions that begin after it is set. */
  showNameWithin: number;
  readonly #membership: Membership;
  readonly #shares: Shares;
  readonly #sessions = new Map<string, Session>();

  /** @internal */
  constructor(membership: Membership, options: ClientOptions = {}) {
    this.#membership = membership;
    this.#shares = new Shares(membership);
    this.account = new Account(membership);
    this.showNameWithin = options.showNameWithin ?? DEFAULT_SHOW_NAME_WITHIN;
  }

  /** @internal */
  get membership(): Membership {
    return this.#membership;
  }

  get status(): Status {
    const { bundle, enrolment, syncedAt, api } = this.#membership;
    const { name, maxLength, selfReportedTies } = bundle.header.group;
    return {
      kind: enrolment.kind,
      group: { name, maxLength, selfReportedTies },
      me: { ...(bundle.header.me ?? { id: enrolment.device, name: enrolment.name }) },
      serverUrl: api.address.urls[0]!,
      syncedAt,
      expiresAt: bundle.expiresAt,
    };
  }

  /** Begins a discovery, in place of any earlier one with that peer. Send what it returns. */
  startSoPaLSession(deviceID: string): Uint8Array {
    const session = this.#newSession('initiator');
    this.#sessions.set(deviceID, session);
    return session.start();
  }

  /** Takes the peer's next message. Send any `reply`, even with `done`, when the result is ready. */
  handleSoPaLMessage(
    deviceID: string,
    message: Uint8Array,
  ): { reply: Uint8Array | null; done: boolean } {
    if (!(message instanceof Uint8Array)) {
      throw new SoPaLError('bad-argument', 'a message must be a Uint8Array');
    }
    const current = this.#sessions.get(deviceID);
    if (isOpening(message) && current?.outranks(message)) return { reply: null, done: false };
    const session = current && !isOpening(message) ? current : this.#newSession('responder');
    const reply = session.receive(message);
    this.#sessions.set(deviceID, session);
    return { reply, done: session.done };
  }

  /** @throws {SoPaLError} `unknown-session`, `not-finished`, or the error that ended the discovery. */
  getResult(deviceID: string): Result {
    return this.#session(deviceID).result();
  }

  /** Forgets a session and its result. Returns whether there was one. */
  endSoPaLSession(deviceID: string): boolean {
    return this.#sessions.delete(deviceID);
  }

  /** A message to send in place of a reply. The peer's outcome is then `rejected`. */
  rejectSoPaLSession(): Uint8Array {
    return rejectionFrame();
  }

  /** Fetches the bundle if it has changed. Call it on a timer, never because of a meeting. */
  updateCapabilities(): Promise<void> {
    return this.#membership.sync();
  }

  /** Replaces my capability at once. Others pick it up at their next sync. */
  async renewCapability(): Promise<void> {
    await this.#membership.uploadSeed(true);
    await this.#membership.sync();
  }

  /** Offers a secret to peers whose discoveries finish from now on. It is kept in memory alone. */
  share(secret: SecretInput, options?: ShareOptions): Share {
    return this.#shares.add(secret, options);
  }

  /** My offers, and who has taken each. */
  listShares(): Share[] {
    return this.#shares.list();
  }

  stopSharing(shareID: string): boolean {
    return this.#shares.remove(shareID);
  }

  /** What the peer offers me. It is complete once neither side has a reply left to send. */
  getOffers(deviceID: string): Offer[] {
    return this.#session(deviceID).offers.map((offer) => ({ ...offer }));
  }

  /** Asks for an offer's secret, which shows the peer my name and ID. Send it, and handle the answer. */
  requestSecret(deviceID: string, offerID: string): Uint8Array {
    const session = this.#session(deviceID);
    const { meeting } = session;
    const message = meeting && session.capture(() => askFor(offerID, meeting, this.#membership));
    if (!message) throw new SoPaLError('not-finished', 'there is no finished discovery to ask in');
    return message;
  }

  /** @throws {SoPaLError} `refused`, or `not-finished` before the peer's answer. */
  getSecret(deviceID: string, offerID: string): Secret {
    const answer = this.#session(deviceID).answers.get(offerID);
    if (answer === undefined) throw new SoPaLError('not-finished', 'the peer has not answered yet');
    if (answer === null) throw new SoPaLError('refused', 'the peer did not release the secret');
    return answer;
  }

  #newSession(role: Role): Session {
    const { bundle, deviceKey } = this.#membership;
    const persona = {
      id: 0,
      bundle,
      deviceKey,
      showNameWithin: this.showNameWithin,
      seeking: true,
    };
    return new Session(role, persona, this.#shares, this.#membership);
  }

  #session(deviceID: string): Session {
    const session = this.#sessions.get(deviceID);
    if (!session) throw new SoPaLError('unknown-session', 'there is no session with that device');
    return session;
  }
}
