import type { GroupKey } from './bundle.js';
import { asBuffer, NO_BYTES } from './bytes.js';
import { sha256, TAG_BYTES } from './ciphers.js';
import { SoPaLError } from './errors.js';
import { LIMITS, PROTOCOL_VERSION } from './limits.js';
import { type MeetingListener, Meetings } from './meetings.js';
import { proveMembership, provenEpoch, readProof } from './membership.js';
import { Handshake, otherRole, type Role, type Transport } from './noise.js';
import type { Persona } from './persona.js';
import { isSignedBy, PUBLIC_KEY_BYTES, type SigningKey } from './primitives.js';
import {
  FrameKind,
  openRecords,
  RecordType,
  rejectionFrame,
  sealRecords,
  takeFrameful,
  unexpected,
  type WireRecord,
} from './wire.js';

const PROLOGUE = Buffer.from(`Social PaL ${PROTOCOL_VERSION}`);
const SEALED = Buffer.of(FrameKind.sealed);
const ACCEPT_BYTES = 1 + PUBLIC_KEY_BYTES + TAG_BYTES;

export interface LinkOptions {
  role: Role;
  /** The keys of our unexpired epochs, newest first. */
  groupKeys: () => GroupKey[];
  /**
   * A throwaway key whose public half is our presence id. Signing with it keeps one member from
   * taking over another's entry. Without one we stay anonymous.
   */
  presenceKey?: SigningKey;
  now: () => number;
  send: (frame: Uint8Array) => void;
}

/** The presence id that belongs to a public key. */
export function presenceOf(publicKey: Uint8Array): string {
  return sha256(publicKey).toString('hex', 0, 16);
}

/**
 * One connection, without its I/O: the channel, the proof of membership, and then any number of
 * discoveries. Whatever one call has to say leaves through `send` before the call returns.
 */
export class Link {
  readonly role: Role;
  state: 'opening' | 'member' | 'stranger' | 'rejected' | 'closed' = 'opening';
  /** The peer's presence id, from its hello. An anonymous peer gets one that lasts for this link. */
  presence: string | undefined;
  /** Hears what the peer's network says to ours, such as a doubt. */
  onAside: (body: Buffer) => void = () => {};
  readonly #options: LinkOptions;
  readonly #handshake: Handshake;
  readonly #outbox: WireRecord[] = [];
  /** Those that we last proved. */
  #keys: GroupKey[];
  /** The peer's latest proof. It may be of an epoch whose key we have yet to fetch. */
  #laterProof: Buffer | undefined;
  #transport: Transport | undefined;
  #prefix: Buffer = SEALED;
  #epoch: number | undefined;
  #meetings: Meetings | undefined;
  #onHello: (() => void) | undefined;
  #depth = 0;

  constructor(options: LinkOptions) {
    this.role = options.role;
    this.#options = options;
    this.#keys = options.groupKeys();
    this.#handshake = new Handshake(options.role, PROLOGUE);
  }

  /** Our own presence id, unless we are anonymous. */
  get ownPresence(): string | undefined {
    const key = this.#options.presenceKey;
    return key && presenceOf(key.publicKey);
  }

  /** The same on both sides, once the channel is up. */
  get handshakeHash(): Buffer | undefined {
    return this.#transport?.hash;
  }

  /** Whether the peer is of a later release than 0.1.0. It is known before its first persona. */
  get peerIsCurrent(): boolean {
    return this.#meetings?.peerIsCurrent ?? false;
  }

  /** The largest frame that `receive` takes now, in bytes. */
  get frameLimit(): number {
    return this.state === 'member' ? LIMITS.memberFrame : LIMITS.strangerFrame;
  }

  /** Sends the initiator's first frame. */
  start(): void {
    const key = this.#handshake.write();
    this.#options.send(Uint8Array.of(FrameKind.open, PROTOCOL_VERSION, ...key));
  }

  /** @throws {SoPaLError} If the peer broke the channel. The link is then closed. */
  receive(frame: Uint8Array): void {
    try {
      this.#batch(() => this.#receiveFrame(asBuffer(frame)));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Starts answering for `personas`, now or as soon as the peer has said hello. */
  attach(personas: Iterable<Persona>, listener: MeetingListener): void {
    const attach = (): void => this.#meetings?.attach(personas, listener);
    if (this.#meetings) this.#batch(attach);
    else this.#onHello = attach;
  }

  /** Adds a persona, or replaces the one with its id. Its discoveries run again. */
  setPersona(persona: Persona): void {
    this.#batch(() => this.#meetings?.setPersona(persona));
  }

  /** As `Meetings.replacePersona`. */
  replacePersona(persona: Persona): boolean {
    return this.#meetings?.replacePersona(persona) ?? false;
  }

  /** A peer of release 0.1.0 is sent nothing. */
  sendAside(body: Buffer): void {
    if (this.peerIsCurrent) this.#batch(() => this.#queue(RecordType.aside, 0, body));
  }

  removePersona(id: number): void {
    this.#batch(() => this.#meetings?.removePersona(id));
  }

  /**
   * Ends discoveries that are overdue and retries failed ones. Call it about once a second.
   * It closes the link when every epoch that the peer has proved is over.
   */
  tick(): void {
    if (this.state !== 'member') return;
    const keys = this.#options.groupKeys();
    const { hash } = this.#transport!;
    if (!keys.some(({ epoch }) => epoch === this.#epoch)) {
      const proof = this.#laterProof;
      this.#epoch = proof && provenEpoch(keys, hash, otherRole(this.role), proof);
    }
    if (this.#epoch === undefined) {
      this.close();
      return;
    }
    this.#batch(() => {
      if (this.peerIsCurrent && keys[0]!.epoch > this.#keys[0]!.epoch) {
        this.#keys = keys;
        this.#queue(RecordType.membership, 0, proveMembership(keys, hash, this.role));
      }
      this.#meetings?.tick();
    });
  }

  /** Drops everything. The peer is not told, and the listener hears only of `unanswered` runs. */
  close(): void {
    this.state = 'closed';
    this.#meetings?.close();
    this.#outbox.length = 0;
  }

  #receiveFrame(frame: Buffer): void {
    if (frame.length > this.frameLimit) {
      throw new SoPaLError('too-large', `the peer's message is over ${this.frameLimit} bytes`);
    }
    if (this.state !== 'opening' && this.state !== 'member') throw unexpected('a message');
    const kind = frame[0];
    if (kind === FrameKind.reject && frame.length === 2) {
      checkVersion(frame[1]!);
      this.close();
      this.state = 'rejected';
    } else if (kind === FrameKind.sealed && this.#transport) {
      this.#receiveRecords(this.#transport, frame.subarray(1));
    } else if (kind === FrameKind.open && !this.#transport && this.role === 'responder') {
      this.#answerOpening(frame);
    } else if (kind === FrameKind.accept && !this.#transport && this.role === 'initiator') {
      this.#handshake.read(frame.subarray(1, ACCEPT_BYTES));
      this.#receiveRecords(this.#openChannel(), frame.subarray(ACCEPT_BYTES));
    } else if (Object.values<number | undefined>(FrameKind).includes(kind)) {
      throw unexpected('a message');
    } else {
      throw new SoPaLError('malformed', 'the message is not one of Social PaL');
    }
  }

  #answerOpening(frame: Buffer): void {
    if (frame.length > 1 && frame[1] !== PROTOCOL_VERSION) {
      this.#options.send(rejectionFrame());
      checkVersion(frame[1]!);
    }
    if (this.#handshake.read(frame.subarray(2)).length > 0) {
      throw new SoPaLError('malformed', "the peer's first message is too long");
    }
    this.#prefix = Buffer.concat([Buffer.of(FrameKind.accept), this.#handshake.write()]);
    this.#openChannel();
  }

  #openChannel(): Transport {
    const transport = this.#handshake.split();
    this.#transport = transport;
    this.#queue(RecordType.membership, 0, proveMembership(this.#keys, transport.hash, this.role));
    return transport;
  }

  #receiveRecords({ receiver, hash }: Transport, sealed: Buffer): void {
    for (const record of openRecords(receiver, sealed)) {
      if (this.state === 'opening' && record.type === RecordType.membership) {
        this.#checkMembership(hash, readProof(record.body));
      } else if (this.state === 'stranger' || this.state === 'closed') {
        return;
      } else if (this.#meetings && record.type === RecordType.aside) {
        this.onAside(record.body);
      } else if (this.#meetings && record.type === RecordType.membership) {
        this.#laterProof = readProof(record.body);
      } else if (this.#meetings) {
        this.#meetings.receive(record);
      } else if (this.state === 'member' && record.type === RecordType.hello) {
        this.#receiveHello(hash, record.body);
      } else {
        throw unexpected('a record');
      }
    }
  }

  #checkMembership(hash: Buffer, proof: Buffer): void {
    this.#epoch = provenEpoch(this.#keys, hash, otherRole(this.role), proof);
    this.state = this.#epoch === undefined ? 'stranger' : 'member';
    if (this.state === 'stranger') return;
    const key = this.#options.presenceKey;
    const hello = key && Buffer.concat([key.publicKey, key.sign(`presence ${this.role}`, hash)]);
    this.#queue(RecordType.hello, 0, hello ?? NO_BYTES);
  }

  #receiveHello(hash: Buffer, hello: Buffer): void {
    const key = hello.subarray(0, PUBLIC_KEY_BYTES);
    const signature = hello.subarray(PUBLIC_KEY_BYTES);
    if (hello.length > 0 && !isSignedBy(key, signature, `presence ${otherRole(this.role)}`, hash)) {
      throw new SoPaLError('bad-proof', "the peer's presence id is not its own");
    }
    this.presence = presenceOf(hello.length > 0 ? key : hash);
    this.#meetings = new Meetings(this.role, hash, this.#options.now, (type, run, body) =>
      this.#batch(() => this.#queue(type, run, body)),
    );
    this.#meetings.greet();
    this.#onHello?.();
  }

  #queue(type: number, run: number, body: Buffer): void {
    if (this.state !== 'closed') this.#outbox.push({ type, run, body });
  }

  /** Runs `action`, then sends all that it queued in as few frames as will hold it. */
  #batch(action: () => void): void {
    this.#depth++;
    try {
      action();
    } finally {
      this.#depth--;
    }
    while (this.#depth === 0 && this.#transport && this.#outbox.length > 0) {
      const frame = sealRecords(this.#transport.sender, this.#prefix, takeFrameful(this.#outbox));
      this.#prefix = SEALED;
      this.#options.send(frame);
    }
  }
}

function checkVersion(version: number): void {
  if (version > PROTOCOL_VERSION) {
    throw new SoPaLError('newer-version', 'the peer runs a newer version: update Social PaL');
  }
  if (version < PROTOCOL_VERSION)
    throw new SoPaLError('malformed', "the peer's version is unknown");
}
