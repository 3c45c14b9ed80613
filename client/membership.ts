import { type Enrolment, enrolmentSchema } from '../protocol/api.js';
import { Bundle } from '../protocol/bundle.js';
import { asBuffer, fromBase64Url, toBase64Url } from '../protocol/bytes.js';
import { randomBytes } from '../protocol/ciphers.js';
import { codeOf, SoPaLError, wrapError } from '../protocol/errors.js';
import { parseInvite } from '../protocol/invite.js';
import { SigningKey } from '../protocol/primitives.js';
import { decodeSignedSets, type SignedSet } from '../protocol/signed-sets.js';
import { decodeProfile, encodeProfile, type Profile, type Sealer } from './profile.js';
import type { Connect } from './server-api.js';
import { ServerApi } from './server-api.js';
import type { ProfileStorage } from './storage.js';

/** All that a membership needs of the place where it runs. */
export interface ClientPlatform {
  connect: Connect;
  storage: ProfileStorage;
  sealer?: Sealer;
  now?: () => number;
  /** How this device appears in its member's own list. */
  deviceName: string;
}

/** The apps whose downloads a member's device keeps, besides its bundle. */
const MEMBER_APPS = ['signed-sets', 'cards'];

/** Throws unless a new profile could be written. Call it before anything that works only once. */
export async function checkCanJoin({ storage }: ClientPlatform): Promise<void> {
  if (await storage.read()) {
    throw new SoPaLError(
      'already-joined',
      `the profile in ${storage.place} is in a group already: choose another folder`,
    );
  }
  await storage.checkWritable?.();
}

/** A device's place in a group: its keys and its bundle, kept in step with the server and on disk. */
export class Membership {
  readonly api: ServerApi;
  readonly deviceKey: SigningKey;
  readonly now: () => number;
  /** When the server last confirmed the bundle, in milliseconds. */
  syncedAt: number;
  readonly #storage: ProfileStorage;
  readonly #sealer: Sealer | undefined;
  #profile: Profile;
  #bundle: Bundle | undefined;
  #signedSets: SignedSet[] = [];
  #lastWrite: Promise<void> = Promise.resolve();
  #removed = false;

  private constructor(profile: Profile, platform: ClientPlatform) {
    this.#profile = profile;
    this.#storage = platform.storage;
    this.#sealer = platform.sealer;
    this.now = platform.now ?? (() => Date.now());
    this.syncedAt = profile.syncedAt;
    this.api = new ServerApi(platform.connect, profile.server, profile.enrolment.token);
    this.deviceKey = new SigningKey(fromBase64Url(profile.deviceKey));
  }

  static async join(invite: string, platform: ClientPlatform): Promise<Membership> {
    const { token, ...address } = parseInvite(invite);
    await checkCanJoin(platform);
    const seed = randomBytes(32);
    const device = {
      name: platform.deviceName.slice(0, 80) || 'A device',
      publicKey: toBase64Url(new SigningKey(seed).publicKey),
    };
    const api = new ServerApi(platform.connect, address);
    const call = {
      method: 'POST',
      path: '/v1/join',
      body: { token, device },
      patient: true,
    } as const;
    const enrolment = await api.json(call, enrolmentSchema);
    const profile = {
      server: api.address,
      enrolment,
      deviceKey: toBase64Url(seed),
      downloads: {},
      syncedAt: 0,
    };
    const membership = new Membership(profile, platform);
    // The invite is spent, so the enrolment is kept even if the first sync fails.
    await membership.#save(profile);
    await membership.#firstSync();
    return membership;
  }

  static async open(platform: ClientPlatform): Promise<Membership> {
    const storage = platform.storage;
    const bytes = await storage.read();
    if (!bytes) {
      throw new SoPaLError(
        'no-profile',
        `there is no profile in ${storage.place}: join a group first`,
      );
    }
    const { profile, sealed } = await decodeProfile(
      asBuffer(bytes),
      platform.sealer,
      storage.place,
    );
    const membership = new Membership(profile, {
      ...platform,
      sealer: sealed ? platform.sealer : undefined,
    });
    if (profile.downloads.capabilities) membership.#read(profile)();
    else await membership.#firstSync();
    return membership;
  }

  get bundle(): Bundle {
    return this.#bundle!;
  }

  get enrolment(): Omit<Enrolment, 'token'> {
    const { device, kind, name } = this.#profile.enrolment;
    return { device, kind, name };
  }

  get sealed(): boolean {
    return this.#sealer !== undefined;
  }

  signedSet(epoch: number, degree: number): Buffer | undefined {
    return this.#signedSets.find((set) => set.epoch === epoch && set.degree === degree)?.bytes;
  }

  get contactNames(): Record<string, string> {
    return this.#profile.contactNames ?? {};
  }

  setContactNames(contactNames: Record<string, string>): Promise<void> {
    return this.#inTurn(() => this.#replace({ ...this.#profile, contactNames }));
  }

  /** What an app last sent. */
  download(app: string): Buffer | undefined {
    const stored = this.#profile.downloads[app];
    return stored && fromBase64Url(stored.body);
  }

  /** Fetches what has changed. If any step fails, the last good state stays, here and on disk. */
  sync(): Promise<void> {
    return this.#inTurn(() => this.#sync());
  }

  /** The server ignores all but a member's first seed, unless it is a renewal. */
  async uploadSeed(renew: boolean): Promise<void> {
    const body = { seed: toBase64Url(randomBytes(32)), renew };
    await this.api.call({ method: 'PUT', path: '/v1/apps/capabilities', body, patient: !renew });
  }

  /** Deletes the profile, and keeps a sync that is under way from writing it again. */
  async remove(): Promise<void> {
    this.#removed = true;
    this.api.cancel();
    await this.#lastWrite.catch(() => {});
    await this.#storage.remove();
  }

  async #firstSync(): Promise<void> {
    if (this.enrolment.kind === 'member') await this.uploadSeed(false);
    await this.sync();
  }

  async #sync(): Promise<void> {
    const old = this.#profile;
    const downloads = { ...old.downloads };
    for (const app of ['capabilities', ...(this.enrolment.kind === 'member' ? MEMBER_APPS : [])]) {
      try {
        const reply = await this.api.call({
          method: 'GET',
          path: `/v1/apps/${app}`,
          etag: downloads[app]?.etag,
          patient: this.#bundle === undefined,
        });
        if (reply.status !== 304)
          downloads[app] = { etag: reply.etag, body: toBase64Url(reply.body) };
      } catch (error) {
        if (app === 'capabilities' || codeOf(error) !== 'not-found') throw error;
      }
    }
    const server = this.api.address;
    const changed = Object.keys(downloads).some((app) => downloads[app] !== old.downloads[app]);
    if (changed || server.urls[0] !== old.server.urls[0]) {
      await this.#replace({ ...old, server, downloads, syncedAt: this.now() });
    }
    this.syncedAt = this.now();
  }

  /** Everything that writes the profile takes its turn. */
  #inTurn(action: () => Promise<void>): Promise<void> {
    this.#lastWrite = this.#lastWrite.then(action, action);
    return this.#lastWrite;
  }

  async #replace(profile: Profile): Promise<void> {
    const adopt = this.#read(profile);
    await this.#save(profile);
    adopt();
  }

  /** Checks a profile's downloads, and returns the step that puts them in use. */
  #read(profile: Profile): () => void {
    const { capabilities, 'signed-sets': sets } = profile.downloads;
    const kept = capabilities === this.#profile.downloads.capabilities ? this.#bundle : undefined;
    const bundle = kept ?? new Bundle(fromBase64Url(capabilities?.body ?? ''));
    const names = new Map(Object.entries(profile.contactNames ?? {}));
    for (const tie of bundle.header.ties) tie.name = names.get(tie.id) ?? tie.name;
    const signedSets = sets ? decodeSignedSets(fromBase64Url(sets.body)) : [];
    return () => {
      this.#profile = profile;
      this.#bundle = bundle;
      this.#signedSets = signedSets;
    };
  }

  async #save(profile: Profile): Promise<void> {
    if (this.#removed) return;
    try {
      await this.#storage.write(await encodeProfile(profile, this.#sealer));
    } catch (error) {
      throw wrapError('cannot-write', `cannot write the profile in ${this.#storage.place}`, error);
    }
  }
}
