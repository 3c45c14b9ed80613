import { z } from 'zod';
import { BUNDLE_VERSION, type BundleHeader, encodeBundle } from '../../protocol/bundle.js';
import { asBytes, encodeJson, fromBase64Url, toBase64Url } from '../../protocol/bytes.js';
import { type Credential, issueCredentials } from '../../protocol/credential.js';
import { type Epoch, firstUnissued, issuedEpochs } from '../../protocol/epochs.js';
import { SoPaLError } from '../../protocol/errors.js';
import { LIMITS, LONGEST_LENGTH, type MaxLength } from '../../protocol/limits.js';
import { encodeSignedSets, signSet } from '../../protocol/signed-sets.js';
import type { DeviceRow } from '../db/schema.js';
import { Cache } from '../graph/cache.js';
import type { Layers } from '../graph/graph.js';
import type { Core } from '../http/context.js';
import type { Asking, Download } from '../http/downloads.js';
import { parseRequest } from '../http/parse.js';
import type { App } from './app.js';
import { RENEWALS } from './renewals.js';
import { type SeedItem, Seeds } from './seeds.js';
import { Shuffler } from './shuffler.js';

const uploadSchema = z.object({ seed: z.string().regex(/^[\w-]{43}$/), renew: z.boolean() });
const CACHED_CREDENTIALS = 5000;
const BYTES = 'application/octet-stream';
const LATEST: Asking = { longest: LONGEST_LENGTH };

/** Whom a bundle is for. A kiosk that holds it for a visitor gives its own key, and its name. */
export interface Holder {
  person: number | null;
  publicKey: string;
  kiosk?: string;
}

/** All that a member's sets follow from, taken at one moment. */
interface Surroundings extends Layers {
  maxLength: MaxLength;
  epochs: Epoch[];
  /** For each epoch, the seeds of `people`. */
  seeds: Int32Array[];
}

/** Capability distribution: members upload a seed, and download their bundle. */
export class Capabilities implements App {
  readonly name = 'capabilities';
  readonly #core: Core;
  readonly #seeds: Seeds;
  readonly #shuffler = new Shuffler();
  /** A device downloads again whenever a tie near it changes, and its credentials stay the same. */
  readonly #credentials = new Cache<string, ReturnType<typeof issueCredentials>>(
    CACHED_CREDENTIALS,
  );

  constructor(core: Core) {
    this.#core = core;
    this.#seeds = new Seeds(core.store.secret);
  }

  /** The route on which a member's device gets the server's signature over each of its sets. */
  readonly signedSets: App = {
    name: 'signed-sets',
    download: (device, asking = LATEST) => this.#signedSets(device, asking),
  };

  /** It has no route: only the server writes these items. */
  readonly renewals: App = {
    name: RENEWALS,
    follow: (person, mask) => {
      if (this.#seeds.mask(person, mask)) this.#touch(person);
    },
  };

  readonly follow = (person: number, item: string | null): void => {
    const { store, replica } = this.#core;
    const seed = item === null ? null : (JSON.parse(item) as SeedItem);
    if (!this.#seeds.set(person, seed)) return;
    // A first seed is in no bundle until the next epoch, when all news is worked out afresh.
    const waits = seed && seed.from >= firstUnissued(replica.settings.epochs, store.now());
    if (!waits) this.#touch(person);
  };

  /** A first seed waits for an epoch not yet issued, so joining breaks no match. A renewal does not. */
  upload(person: number, body: unknown, previous: string | null): string {
    const { store, replica } = this.#core;
    const { seed, renew } = parseRequest(uploadSchema, body);
    if (previous !== null && !renew) return previous;
    const item: SeedItem = {
      seed: toBase64Url(store.secret.memberSeed(person, fromBase64Url(seed))),
      from: renew ? 0 : firstUnissued(replica.settings.epochs, store.now()),
    };
    return JSON.stringify(item);
  }

  download(device: DeviceRow, asking?: Asking): Promise<Download<Buffer[]>> {
    return this.bundle({ person: device.person, publicKey: device.public_key }, asking);
  }

  /** @throws {SoPaLError} `too-large` if a set would pass the limit. */
  async bundle({ person, publicKey, kiosk }: Holder, asking = LATEST): Promise<Download<Buffer[]>> {
    const { store, replica } = this.#core;
    const { secret } = store;
    const { name, selfReportedTies, networks, relay } = replica.settings;
    const around = await this.#surroundings(person, asking);
    const { people, ends, epochs, maxLength } = around;
    const [me = null, ...ties] = await replica.names(people.subarray(0, ends[1] ?? 0));
    const signingKey = toBase64Url(secret.signingKey.publicKey);
    const header: BundleHeader = {
      version: BUNDLE_VERSION,
      group: { id: secret.groupId, name, maxLength, selfReportedTies, signingKey, networks, relay },
      me,
      credential: null,
      nameCredential: null,
      ties,
      sizes: ends
        .slice(1)
        .map((end, degree) => ({ near: ends[degree]!, far: end - ends[degree]! })),
      epochs: epochs.map((epoch) => ({
        ...epoch,
        groupKey: toBase64Url(secret.groupKey(epoch.start)),
      })),
      revoked: replica.revokedKeys(epochs[0]!.start),
    };
    const { etag, wanted } = this.#tag(around, [header, publicKey], asking);
    const body = (): Buffer[] => {
      const expiresAt = 1000 * epochs.at(-1)!.end;
      const credentials =
        me && this.#vouchFor(person!, { ...me, key: publicKey, expiresAt, kiosk });
      const sets = wanted.flatMap((i) => this.#sets(around, i));
      return [encodeBundle({ ...header, ...credentials }, []), ...sets];
    };
    return { etag, type: BYTES, body };
  }

  async #signedSets({ person, public_key }: DeviceRow, asking: Asking): Promise<Download> {
    const { signingKey } = this.#core.store.secret;
    const around = await this.#surroundings(person, asking);
    const deviceKey = fromBase64Url(public_key);
    const { etag, wanted } = this.#tag(around, public_key, asking);
    const body = (): Buffer =>
      encodeSignedSets(
        wanted.flatMap((i) =>
          this.#sets(around, i).map((items, degree) =>
            signSet(signingKey, deviceKey, around.epochs[i]!.start, degree, items),
          ),
        ),
      );
    return { etag, type: BYTES, body };
  }

  #vouchFor(person: number, holder: Omit<Credential, 'tag'>): ReturnType<typeof issueCredentials> {
    const { secret } = this.#core.store;
    const key = JSON.stringify([person, holder]);
    const known = this.#credentials.get(key);
    if (known) return known;
    const issued = issueCredentials(secret.signingKey, {
      ...holder,
      tag: secret.personTag(person),
    });
    // Nothing of a kiosk's visitor is kept.
    if (holder.kiosk === undefined) this.#credentials.keep(key, issued);
    return issued;
  }

  #touch(person: number): void {
    const { news, settings } = this.#core.replica;
    news.touch(person, settings.maxLength / 2);
  }

  async #surroundings(person: number | null, { longest }: Asking): Promise<Surroundings> {
    const { store, replica } = this.#core;
    const epochs = issuedEpochs(replica.settings.epochs, store.now());
    const maxLength = Math.min(replica.settings.maxLength, longest) as MaxLength;
    const layers =
      person === null
        ? { people: new Int32Array(0), ends: [] }
        : await replica.layers(person, maxLength / 2, LIMITS.capabilitiesPerDegree);
    if (!layers) {
      throw new SoPaLError(
        'too-large',
        "over a million people are within this member's reach: the operator must lower the longest length",
      );
    }
    return {
      ...layers,
      maxLength,
      epochs,
      seeds: this.#seeds.of(
        layers.people,
        epochs.map(({ start }) => start),
      ),
    };
  }

  /** For each degree of one epoch, the near set and then the far set. */
  #sets({ ends, epochs, seeds }: Surroundings, i: number): Buffer[] {
    const { secret } = this.#core.store;
    return ends.slice(1).map((end, degree) => {
      const own = seeds[i]!.subarray(0, 4 * end);
      const ordered = degree === 0 ? own : this.#shuffler.shuffle(own, ends[degree]!);
      return secret.capabilities(asBytes(ordered), epochs[i]!.start, degree);
    });
  }

  /**
   * A download's ETag, which has a part for each epoch's sets and one for the `rest`, and which of
   * the epochs to send: not the first, if the device holds that as its second. Seeds are secret and
   * random, so the sum of each layer's stands for who is in it.
   */
  #tag(around: Surroundings, rest: unknown, { held }: Asking): { etag: string; wanted: number[] } {
    const { ends, seeds, epochs } = around;
    const sums = new Map<Int32Array, number[][]>();
    for (const words of new Set(seeds)) {
      sums.set(
        words,
        ends.map((end, layer) => sumOf(words, ends[layer - 1] ?? 0, end)),
      );
    }
    const parts = [...epochs.map(({ start }, i) => [start, sums.get(seeds[i]!)]), rest].map(
      (part) => this.#core.store.secret.key('etag', encodeJson(part)).toString('base64url', 0, 12),
    );
    return { etag: parts.join('.'), wanted: held?.split('.')[1] === parts[0] ? [1] : [0, 1] };
  }
}

/** The first two words of the seeds from `from` to `to`, each combined by XOR. */
function sumOf(seeds: Int32Array, from: number, to: number): number[] {
  let low = 0;
  let high = 0;
  for (let at = 4 * from; at < 4 * to; at += 4) {
    low ^= seeds[at]!;
    high ^= seeds[at + 1]!;
  }
  return [low, high];
}
