import { encodeIntegers } from './bytes.js';
import { type Credential, type Introduction, isInForce, readIntroduction } from './credential.js';
import { type Finding, introductionContext } from './discovery.js';
import { otherRole, type Role } from './noise.js';
import type { Note } from './notes.js';
import { introduce, type Persona } from './persona.js';
import { derive } from './primitives.js';

/** What ties keys and signatures to one channel and to the initiator's and responder's personas. */
export function bindingOf(handshakeHash: Buffer, initiator: number, responder: number): Buffer {
  return derive(handshakeHash, 'meeting', encodeIntegers(initiator, responder));
}

/** A finished discovery between one of our personas and one of the peer's, and the way to talk on. */
export class Meeting {
  constructor(
    readonly persona: Persona,
    readonly peerPersona: number,
    readonly finding: Finding,
    readonly role: Role,
    /** The same on both sides, and unique to the channel and the two personas. */
    readonly binding: Buffer,
    readonly send: (note: Note, attachment?: Uint8Array) => void,
  ) {}

  /** Our credential, signed so that it is good for this meeting alone. */
  introduction(): Introduction {
    return introduce(this.persona, introductionContext(this.binding, this.role));
  }

  /** Who the peer is, or `null` if its credential is false, expired or revoked. */
  identify(introduction: Introduction, now: number): Credential | null {
    const { bundle } = this.persona;
    const context = introductionContext(this.binding, otherRole(this.role));
    const credential = readIntroduction(introduction, context, bundle);
    return credential && isInForce(credential, bundle, now) ? credential : null;
  }
}
