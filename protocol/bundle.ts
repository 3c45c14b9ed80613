import { z } from 'zod';
import { asBuffer, decodeJson, fromBase64Url, packParcel, splitParcel } from './bytes.js';
import { randomFill } from './ciphers.js';
import { SoPaLError } from './errors.js';
import { CAPABILITY_BYTES, LIMITS, LONGEST_LENGTH, MAX_LENGTHS } from './limits.js';

export const BUNDLE_VERSION = 1;

const count = z.int().min(0).max(LIMITS.capabilitiesPerDegree);
const second = z.int().min(0).max(0xffff_ffff);
const key = z.string().length(43);
const person = z.object({ id: z.string(), name: z.string() });

const headerSchema = z.object({
  version: z.literal(BUNDLE_VERSION),
  group: z.object({
    id: z.string(),
    name: z.string(),
    maxLength: z.literal(MAX_LENGTHS),
    selfReportedTies: z.boolean(),
    signingKey: key,
    /** Ranges of addresses that count as local. */
    networks: z.array(z.string()).optional(),
    /** The relay's URL, or a path on the server's own. */
    relay: z.string().optional(),
  }),
  /** `null` in a kiosk's own bundle, which has keys and no sets. */
  me: person.nullable(),
  credential: z.string().nullable(),
  /** The same without the member's ID. */
  nameCredential: z.string().nullish(),
  /** Whose capabilities the far set of degree 0 holds, in its order. */
  ties: z.array(person),
  /** The sizes of the two sets of each degree, the same in every epoch. */
  sizes: z.array(z.object({ near: count, far: count })).max(LONGEST_LENGTH / 2),
  epochs: z
    .array(z.object({ start: second, end: second, groupKey: key }))
    .min(1)
    .max(2),
  /** The public keys of revoked devices. */
  revoked: z.array(key),
});

export type BundleHeader = z.infer<typeof headerSchema>;
export type Person = z.infer<typeof person>;

/** The capabilities of one epoch and degree: the near set, the far set, then random filler. */
export interface CapabilitySet {
  items: Buffer;
  near: number;
  /** Near and far together. */
  size: number;
  /** With the filler: the only count that a peer learns. */
  padded: number;
}

export interface GroupKey {
  epoch: number;
  key: Uint8Array;
}

/** At least 64, and then in steps of an eighth of the last power of two. */
export function paddedCount(size: number): number {
  if (size <= 64) return 64;
  const step = 1 << (28 - Math.clz32(size));
  return Math.ceil(size / step) * step;
}

/** @param sets For each epoch, for each degree: the near set, then the far set. */
export function encodeBundle(header: BundleHeader, sets: Uint8Array[]): Buffer {
  return packParcel(header, ...sets);
}

/**
 * A download in full. One that left out the sets of its first epoch gets them from `held`, whose
 * last epoch that is. Any other is returned as it is.
 */
export function completeBundle(download: Buffer, held: Buffer): Buffer {
  const parcel = splitParcel(download);
  const sizes = parcel && decodeJson(parcel.header, headerSchema)?.sizes;
  const perEpoch = sizes?.reduce((sum, { near, far }) => sum + (near + far) * CAPABILITY_BYTES, 0);
  if (!perEpoch || parcel?.attachment.length !== perEpoch) return download;
  const parts = [download.subarray(0, -perEpoch), held.subarray(-perEpoch), parcel.attachment];
  return Buffer.concat(parts);
}

/** What one device holds for discovery. It keeps the bytes that it is given, and `wipe` zeroes them. */
export class Bundle {
  readonly header: BundleHeader;
  readonly #bytes: Buffer;
  readonly #capabilities: Buffer;
  /** Where each degree starts within an epoch, and lastly where the epoch ends, in bytes. */
  readonly #offsets: number[] = [0];
  readonly #groupKeys: Buffer[];
  readonly #sets = new Map<number, CapabilitySet>();

  /** @throws {SoPaLError} `bad-bundle`, or `newer-version`. */
  constructor(bytes: Uint8Array) {
    this.#bytes = asBuffer(bytes);
    const parcel = splitParcel(this.#bytes);
    const header = parcel && decodeJson(parcel.header, headerSchema);
    if (!header) {
      const newer = z.object({ version: z.int().gt(BUNDLE_VERSION) });
      throw parcel && decodeJson(parcel.header, newer)
        ? new SoPaLError('newer-version', 'the bundle is from a newer version: update Social PaL')
        : new SoPaLError('bad-bundle', 'the bundle is damaged');
    }
    for (const { near, far } of header.sizes) {
      this.#offsets.push(this.#offsets.at(-1)! + (near + far) * CAPABILITY_BYTES);
    }
    if (
      parcel.attachment.length !== header.epochs.length * this.#offsets.at(-1)! ||
      header.ties.length !== (header.sizes[0]?.far ?? 0) ||
      header.sizes.some(({ near, far }) => near + far > LIMITS.capabilitiesPerDegree)
    ) {
      throw new SoPaLError('bad-bundle', 'the bundle is incomplete');
    }
    this.header = header;
    this.#capabilities = parcel.attachment;
    this.#groupKeys = header.epochs.map(({ groupKey }) => fromBase64Url(groupKey));
  }

  get degrees(): number {
    return this.header.sizes.length;
  }

  /** When the last epoch ends, in milliseconds. */
  get expiresAt(): number {
    return this.header.epochs.at(-1)!.end * 1000;
  }

  /** The keys of the epochs that have not ended at `now`, newest first. */
  groupKeys(now: number): GroupKey[] {
    return this.header.epochs
      .flatMap(({ start, end }, i) =>
        end * 1000 > now ? [{ epoch: start, key: this.#groupKeys[i]! }] : [],
      )
      .reverse();
  }

  /** `epoch` and `degree` must be ones that the bundle has. */
  set(epoch: number, degree: number): CapabilitySet {
    const position = this.header.epochs.findIndex(({ start }) => start === epoch);
    const start = position * this.#offsets.at(-1)! + this.#offsets[degree]!;
    const slot = position * this.degrees + degree;
    let set = this.#sets.get(slot);
    if (!set) {
      const { near, far } = this.header.sizes[degree]!;
      const size = near + far;
      const padded = paddedCount(size);
      const items = Buffer.alloc(padded * CAPABILITY_BYTES);
      const filled = this.#capabilities.copy(items, 0, start, start + size * CAPABILITY_BYTES);
      randomFill(items, filled);
      set = { items, near, size, padded };
      this.#sets.set(slot, set);
    }
    return set;
  }

  /** Zeroes the capabilities and keys. Stop using the bundle on every link first. */
  wipe(): void {
    this.#bytes.fill(0);
    for (const groupKey of this.#groupKeys) groupKey.fill(0);
    for (const { items } of this.#sets.values()) items.fill(0);
  }
}
