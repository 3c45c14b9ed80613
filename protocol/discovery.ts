import { type CapabilitySet, type Person, paddedCount } from './bundle.js';
import { decodeIntegers, decodeJson, encodeIntegers, encodeJson, NO_BYTES } from './bytes.js';
import { randomBytes } from './ciphers.js';
import { type Credential, introductionSchema, isInForce, readIntroduction } from './credential.js';
import { SoPaLError } from './errors.js';
import { buildFilter, probeFilter, type Selection } from './filter.js';
import { LIMITS } from './limits.js';
import { otherRole, type Role } from './noise.js';
import { introduce, type Persona } from './persona.js';
import { derive } from './primitives.js';
import { findProven, PROOF_BYTES, prove } from './proofs.js';
import { RecordType, unexpected } from './wire.js';

const MAX_INTRODUCTION_BYTES = 16 * 1024;

/** What one side learns from a discovery. */
export interface Finding {
  /** `null` if no path was found. */
  length: number | null;
  common: Person[];
  via: number;
  /** Who the peer is, if it chose to say. */
  credential: Credential | null;
  checkedInAt: number | null;
  /** Whether we said who we are. */
  introduced: boolean;
  epoch: number;
  /** The last degree tried, and which items of our set of that degree the peer proved. */
  degree: number;
  matches: Selection;
}

export interface DiscoveryOptions {
  role: Role;
  persona: Persona;
  epoch: number;
  degrees: number;
  /** Unique to the channel and the two personas. */
  binding: Buffer;
  /** Unique among the discoveries with that binding. */
  run: number;
  now: () => number;
  send: (type: number, body: Buffer) => void;
}

/** What the sender's introduction is signed over. */
export function introductionContext(binding: Buffer, sender: Role): Buffer {
  return Buffer.concat([binding, Buffer.from(sender)]);
}

/**
 * One side of one discovery: a round for each degree until one has a proven match, then the
 * introductions. Both sides run the same steps, each written here in the order of the wire.
 */
export class Discovery {
  finding: Finding | undefined;
  /** How many capabilities have been worked through, as a measure of cost. */
  work = 0;
  readonly #options: DiscoveryOptions;
  readonly #steps: Generator<number, Finding, Buffer>;
  #awaited = 0;

  constructor(options: DiscoveryOptions) {
    this.#options = options;
    this.#steps = this.#run();
    this.#advance(NO_BYTES);
  }

  /** @throws {SoPaLError} If the peer broke the protocol. The discovery is then over. */
  receive(type: number, body: Buffer): void {
    if (type !== this.#awaited) throw unexpected('a step of the discovery');
    this.#advance(body);
  }

  #advance(body: Buffer): void {
    this.#awaited = -1;
    const step = this.#steps.next(body);
    if (step.done) this.finding = step.value;
    else this.#awaited = step.value;
  }

  /** Yields the type of record that it needs next, and is resumed with that record's body. */
  *#run(): Generator<number, Finding, Buffer> {
    const { persona, epoch, degrees, send } = this.#options;
    for (let degree = 0; ; degree++) {
      const set = persona.bundle.set(epoch, degree);
      const matches = yield* this.#round(set, degree);
      if (matches.length === 0 && degree + 1 < degrees) continue;

      let near = 0;
      for (let at = 0; at < matches.length; at += 2) if (matches[at]! < set.near) near++;
      let length: number | null = null;
      if (matches.length > 0) {
        send(RecordType.matched, encodeIntegers(near > 0 ? 1 : 0));
        const [peerHasNear] = decodeIntegers(yield RecordType.matched, 1);
        length = near > 0 && peerHasNear === 1 ? 2 * degree + 1 : 2 * degree + 2;
      }
      // Whoever holds our own capability is a direct tie, and could tell who we are anyway.
      const introduced =
        (degree === 0 && near > 0) ||
        (length ?? Number.POSITIVE_INFINITY) <= persona.showNameWithin;
      const via = length !== null && length % 2 === 1 ? near : matches.length / 2;
      return yield* this.#introductions({ length, via, introduced, epoch, degree, matches });
    }
  }

  /** Returns the items that both sides have. */
  *#round({ items, padded }: CapabilitySet, degree: number): Generator<number, Selection, Buffer> {
    const { role, binding, epoch, run, send } = this.#options;
    const context = encodeIntegers(run, epoch, degree);
    const key = (purpose: string, sender: Role): Buffer =>
      derive(binding, `${purpose} ${sender}`, context);
    const peer = otherRole(role);

    send(RecordType.size, encodeIntegers(padded));
    const [theirs = 0] = decodeIntegers(yield RecordType.size, 1);
    if (theirs > paddedCount(LIMITS.capabilitiesPerDegree)) {
      throw new SoPaLError('too-large', "the peer's set is larger than any bundle's");
    }
    if (theirs !== paddedCount(theirs)) {
      throw new SoPaLError('malformed', "the peer's count is not a padded one");
    }
    this.work += padded + theirs;

    if (padded < theirs || (padded === theirs && role === 'initiator')) {
      const { filter, all } = buildFilter(items, key('token', role));
      send(RecordType.filter, filter);
      const challenge = yield RecordType.challenge;
      const matches = findProven(items, all, key('proof', peer), challenge, theirs);
      send(RecordType.response, prove(items, matches, key('proof', role)));
      return matches;
    }
    const hits = probeFilter(items, key('token', peer), yield RecordType.filter, theirs);
    send(RecordType.challenge, prove(items, hits, key('proof', role)));
    const response = yield RecordType.response;
    const matches = findProven(items, hits, key('proof', peer), response, hits.length / 2);
    if (matches.length / 2 !== response.length / PROOF_BYTES) {
      throw new SoPaLError('bad-proof', 'the peer claimed a match that it cannot prove');
    }
    return matches;
  }

  *#introductions(
    measured: Omit<Finding, 'common' | 'credential' | 'checkedInAt'>,
  ): Generator<number, Finding, Buffer> {
    const { role, persona, binding, now, send } = this.#options;
    const { bundle } = persona;
    const ours = measured.introduced && introduce(persona, introductionContext(binding, role));
    send(RecordType.introduction, ours ? encodeJson(ours) : NO_BYTES);

    const body = yield RecordType.introduction;
    const readable = body.length > 0 && body.length <= MAX_INTRODUCTION_BYTES;
    const shown = readable ? decodeJson(body, introductionSchema) : undefined;
    const claimed =
      shown && readIntroduction(shown, introductionContext(binding, otherRole(role)), bundle);
    if (!claimed && body.length > 0) {
      throw new SoPaLError(
        'bad-credential',
        "the peer's credential is not genuine, or not its own",
      );
    }
    const credential = claimed && isInForce(claimed, bundle, now()) ? claimed : null;
    const checkedInAt = credential?.kiosk === undefined ? null : (shown?.checkedInAt ?? null);
    const finding: Finding = { ...measured, common: [], credential, checkedInAt };
    if (measured.degree > 0 || measured.length === null) return finding;

    if (measured.length === 1 && credential && credential.id === bundle.header.me?.id) {
      return { ...finding, length: 0, via: 0 };
    }
    // Degree 0 is our own capability, then those of our ties in the header's order.
    const indices = measured.matches.filter((_, at) => at % 2 === 0).sort();
    const shared = Array.from(indices).flatMap((index) => bundle.header.ties[index - 1] ?? []);
    const common = shared.filter(({ id }) => id !== claimed?.id);
    const direct = measured.length === 1 && credential !== null && common.length < shared.length;
    return { ...finding, length: direct ? 1 : 2, common, via: common.length };
  }
}

/**
 * Runs a discovery between two personas on one device, and returns each one's finding.
 * @throws {SoPaLError} `expired` if their bundles have no epoch in common.
 */
export function discoverLocally(a: Persona, b: Persona, now: () => number): [Finding, Finding] {
  const offered = b.bundle.groupKeys(now()).map(({ epoch }) => epoch);
  const epoch = commonEpoch(a, offered, now());
  const degrees = Math.min(a.bundle.degrees, b.bundle.degrees);
  const shared = { epoch, degrees, binding: randomBytes(32), run: 1, now };
  const queue: (() => void)[] = [];
  const sides: Discovery[] = [a, b].map(
    (persona, side) =>
      new Discovery({
        ...shared,
        persona,
        role: side === 0 ? 'initiator' : 'responder',
        send: (type, body) => queue.push(() => sides[1 - side]!.receive(type, body)),
      }),
  );
  for (const deliver of queue) deliver();
  return [sides[0]!.finding!, sides[1]!.finding!];
}

/** The newest of `offered` that the persona holds. @throws {SoPaLError} `expired` if none. */
export function commonEpoch(persona: Persona, offered: number[], now: number): number {
  const common = persona.bundle.groupKeys(now).find(({ epoch }) => offered.includes(epoch));
  if (!common) throw new SoPaLError('expired', 'the two bundles have no epoch in common');
  return common.epoch;
}
