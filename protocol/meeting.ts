import type { Bundle } from './bundle.js';
import { asWords, encodeIntegers } from './bytes.js';
import {
  type Credential,
  type Introduction,
  isInForce,
  isRevoked,
  isSameHolder,
  readIntroduction,
} from './credential.js';
import { type Finding, introductionContext } from './discovery.js';
import { otherRole, type Role } from './noise.js';
import type { Note } from './notes.js';
import { introduce, type Persona, type Showing } from './persona.js';
import { derive } from './primitives.js';

/** What ties keys and signatures to one channel and to the initiator's and responder's personas. */
export function bindingOf(handshakeHash: Buffer, initiator: number, responder: number): Buffer {
  return derive(handshakeHash, 'meeting', encodeIntegers(initiator, responder));
}

/** A finished discovery between one of our personas and one of the peer's, and the way to talk on. */
export class Meeting {
  /** The first credential that the peer showed. No other person's counts after it. */
  holder: Credential | null;

  constructor(
    readonly persona: Persona,
    readonly peerPersona: number,
    readonly finding: Finding,
    readonly role: Role,
    /** The same on both sides, and unique to the channel and the two personas. */
    readonly binding: Buffer,
    readonly send: (note: Note, attachment?: Uint8Array) => void,
  ) {
    this.holder = finding.credential;
  }

  /** Our credential, signed so that it is good for this meeting alone. */
  introduction(showing: Showing): Introduction {
    return introduce(this.persona, introductionContext(this.binding, this.role), showing);
  }

  /**
   * Who the peer is, or `null` if its credential is false, expired, revoked or a second person's.
   * @param bundle The latest, if ours has changed since the discovery.
   */
  identify(
    introduction: Introduction,
    now: number,
    bundle = this.persona.bundle,
  ): Credential | null {
    const context = introductionContext(this.binding, otherRole(this.role));
    const credential = readIntroduction(introduction, context, bundle);
    const valid = credential && isInForce(credential, bundle, now) && this.bindTo(credential);
    return valid ? credential : null;
  }

  /** Holds the meeting to one person. Returns false if it is with another already. */
  bindTo(credential: Credential): boolean {
    this.holder ??= credential;
    return isSameHolder(this.holder, credential);
  }

  /** Where the matches are in the same set of a later bundle, leaving out those that it lacks. */
  matchesIn(bundle: Bundle): number[] {
    const { epoch, degree, matches } = this.finding;
    const indices = Array.from({ length: matches.length / 2 }, (_, i) => matches[2 * i]!);
    return carryOver(this.persona.bundle, bundle, epoch, degree, indices);
  }

  /** Whether a later bundle still has the epoch, trusts the peer's key and bears out a length to 2. */
  standsIn(bundle: Bundle, now: number): boolean {
    const { length, credential, epoch } = this.finding;
    if (!hasEpoch(bundle, epoch) || (this.holder && isRevoked(this.holder, bundle))) return false;
    if (length === null || length > 2) return true;
    if (length === 2) return this.matchesIn(bundle).length > 0;
    const tied = length === 0 || bundle.header.ties.some(({ id }) => id === credential!.id);
    return tied && isInForce(credential!, bundle, now);
  }
}

function hasEpoch(bundle: Bundle, epoch: number): boolean {
  return bundle.header.epochs.some(({ start }) => start === epoch);
}

/** The indices in `later`'s set of the items at `indices` in `earlier`'s. */
function carryOver(
  earlier: Bundle,
  later: Bundle,
  epoch: number,
  degree: number,
  indices: number[],
): number[] {
  if (earlier === later) return indices;
  if (degree >= later.degrees || !hasEpoch(later, epoch)) return [];
  const before = asWords(earlier.set(epoch, degree).items);
  const { items, size } = later.set(epoch, degree);
  const after = asWords(items);
  const byFirstWord = new Map(indices.map((index) => [before[4 * index], 4 * index]));
  const kept: number[] = [];
  for (let index = 0; index < size; index++) {
    const from = byFirstWord.get(after[4 * index]);
    if (from === undefined) continue;
    if ([1, 2, 3].every((i) => before[from + i] === after[4 * index + i])) kept.push(index);
  }
  return kept;
}

/** Whether a later bundle still has the member's own capability, and that of each of their ties. */
export function keepsTies(earlier: Bundle, later: Bundle): boolean {
  if (earlier === later || earlier.degrees === 0) return true;
  const epoch = earlier.header.epochs.at(-1)!.start;
  const all = [...Array(earlier.set(epoch, 0).size).keys()];
  return carryOver(earlier, later, epoch, 0, all).length === all.length;
}
