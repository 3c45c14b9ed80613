import { type Person, paddedCount } from './bundle.js';
import { decodeIntegers, decodeJson, encodeIntegers, encodeJson, NO_BYTES } from './bytes.js';
import { randomBytes } from './ciphers.js';
import { type Credential, introductionSchema, isInForce, readIntroduction } from './credential.js';
import { SoPaLError } from './errors.js';
import { buildFilter, filterBytes, probeFilter, type Selection } from './filter.js';
import { LIMITS } from './limits.js';
import { otherRole, type Role } from './noise.js';
import { introductionPadding, proofPadding } from './padding.js';
import { introduce, type Persona } from './persona.js';
import { derive } from './primitives.js';
import { findProven, prove, readProofs, shortlist } from './proofs.js';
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
  /** Whether to take the same steps whatever the length, up to 4. Both sides must agree on it. */
  disguised?: boolean;
  /** Whether our name and ID go to the peer at any length. */
  identified?: boolean;
  now: () => number;
  /** `padding` is how many bytes of it are to go with the record. */
  send: (type: number, body: Buffer, padding?: number) => void;
}

/**
 * The record that is needed next. Only what `read` makes of it is kept, since its body shares the
 * memory of a whole frame.
 */
interface Step {
  type: number;
  read: (body: Buffer) => unknown;
}

type Steps<Result> = Generator<Step, Result, unknown>;
type Measured = Omit<Finding, 'common' | 'credential' | 'checkedInAt'>;

function* next<Result>(type: number, read: (body: Buffer) => Result): Steps<Result> {
  return (yield { type, read }) as Result;
}

const readInteger = (body: Buffer): number => decodeIntegers(body, 1)[0]!;
const ignore = (): void => {};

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
  readonly #steps: Steps<Finding>;
  #awaited: Step | undefined;
  #measured: Measured | undefined;

  constructor(options: DiscoveryOptions) {
    this.#options = options;
    this.#steps = this.#run();
    this.#advance(undefined);
  }

  /** @throws {SoPaLError} If the peer broke the protocol. The discovery is then over. */
  receive(type: number, body: Buffer): void {
    const awaited = this.#awaited;
    this.#awaited = undefined;
    if (type !== awaited?.type) throw unexpected('a step of the discovery');
    this.#advance(awaited.read(body));
  }

  /** If we have shown our name and the peer has not answered: the finding had it shown none. */
  unanswered(): Finding | undefined {
    const measured = this.#measured;
    return measured?.introduced && !this.finding ? this.#conclude(measured, NO_BYTES) : undefined;
  }

  #advance(value: unknown): void {
    const step = this.#steps.next(value);
    if (step.done) this.finding = step.value;
    else this.#awaited = step.value;
  }

  *#run(): Steps<Finding> {
    const { role, persona, epoch, degrees, binding, disguised, identified, send } = this.#options;
    let degree = 0;
    let matches = yield* this.#round(degree);
    while (matches.length === 0 && degree + 1 < degrees) matches = yield* this.#round(++degree);
    if (disguised && degree === 0 && degrees > 1) yield* this.#mockRound(1);

    const nearItems = persona.bundle.set(epoch, degree).near;
    let near = 0;
    for (let at = 0; at < matches.length; at += 2) if (matches[at]! < nearItems) near++;
    let length: number | null = null;
    if (matches.length > 0 || disguised) {
      send(RecordType.matched, encodeIntegers(near > 0 ? 1 : 0));
      const peerHasNear = (yield* next(RecordType.matched, readInteger)) === 1;
      if (matches.length > 0) length = near > 0 && peerHasNear ? 2 * degree + 1 : 2 * degree + 2;
    }
    const via = length !== null && length % 2 === 1 ? near : matches.length / 2;

    // Whoever holds our own capability is a direct tie, and could tell who we are anyway.
    const withId = identified || (degree === 0 && near > 0);
    const introduced = withId || (length ?? Number.POSITIVE_INFINITY) <= persona.showNameWithin;
    const context = introductionContext(binding, role);
    const ours = introduced
      ? encodeJson(introduce(persona, context, withId ? 'name and ID' : 'name'))
      : NO_BYTES;
    const measured = { length, via, introduced, epoch, degree, matches };
    this.#measured = measured;
    send(RecordType.introduction, ours, introductionPadding(ours.length));
    return yield* next(RecordType.introduction, (body) => this.#conclude(measured, body));
  }

  /** Exchanges padded counts, which settle who sends the filter. */
  *#sizes(ours: number): Steps<{ theirs: number; sendsFilter: boolean }> {
    const { role, send } = this.#options;
    send(RecordType.size, encodeIntegers(ours));
    const theirs = yield* next(RecordType.size, readInteger);
    if (theirs > paddedCount(LIMITS.capabilitiesPerDegree)) {
      throw new SoPaLError('too-large', "the peer's set is larger than any bundle's");
    }
    if (theirs !== paddedCount(theirs)) {
      throw new SoPaLError('malformed', "the peer's count is not a padded one");
    }
    this.work += ours + theirs;
    return { theirs, sendsFilter: ours < theirs || (ours === theirs && role === 'initiator') };
  }

  /** Returns the items of that degree that both sides have. */
  *#round(degree: number): Steps<Selection> {
    const { role, persona, binding, epoch, run, send } = this.#options;
    const { items, padded } = persona.bundle.set(epoch, degree);
    const context = encodeIntegers(run, epoch, degree);
    const key = (purpose: string, sender: Role): Buffer =>
      derive(binding, `${purpose} ${sender}`, context);
    const peer = otherRole(role);
    const [ourKey, theirKey] = [() => key('proof', role), () => key('proof', peer)];
    const { theirs, sendsFilter } = yield* this.#sizes(padded);

    if (sendsFilter) {
      const { filter, locators } = buildFilter(items, key('token', role));
      send(RecordType.filter, filter);
      const matches = yield* next(RecordType.challenge, (challenge) => {
        const proofs = readProofs(challenge, theirs);
        return findProven(items, shortlist(locators, proofs), theirKey, proofs);
      });
      const response = prove(items, matches, ourKey);
      send(RecordType.response, response, proofPadding(response.length, padded));
      return matches;
    }
    const hits = yield* next(RecordType.filter, (filter) =>
      probeFilter(items, key('token', peer), filter, theirs),
    );
    const challenge = prove(items, hits, ourKey);
    send(RecordType.challenge, challenge, proofPadding(challenge.length, theirs, padded));
    return yield* next(RecordType.response, (response) => {
      const proofs = readProofs(response, hits.length / 2);
      const matches = findProven(items, hits, theirKey, proofs);
      if (matches.length / 2 === proofs.length / 4) return matches;
      throw new SoPaLError('bad-proof', 'the peer claimed a match that it cannot prove');
    });
  }

  /** Looks from outside like a round with few matches or none, and compares nothing. */
  *#mockRound(degree: number): Steps<void> {
    const { persona, epoch, send } = this.#options;
    const { padded } = persona.bundle.set(epoch, degree);
    const { theirs, sendsFilter } = yield* this.#sizes(padded);
    if (sendsFilter) {
      send(RecordType.filter, Buffer.alloc(filterBytes(padded)));
      yield* next(RecordType.challenge, ignore);
      send(RecordType.response, NO_BYTES, proofPadding(0, padded));
    } else {
      yield* next(RecordType.filter, ignore);
      send(RecordType.challenge, NO_BYTES, proofPadding(0, theirs, padded));
      yield* next(RecordType.response, ignore);
    }
  }

  /** @param body The peer's introduction. */
  #conclude(measured: Measured, body: Buffer): Finding {
    const { role, persona, binding, now } = this.#options;
    const { bundle } = persona;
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
