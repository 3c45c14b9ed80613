import { type Enrolment, enrolmentSchema } from '../protocol/api.js';
import { Bundle } from '../protocol/bundle.js';
import { asBuffer, fromBase64Url, toBase64Url } from '../protocol/bytes.js';
import { randomBytes } from '../protocol/ciphers.js';
import { codeOf, SoPaLError, wrapError } from '../protocol/errors.js';
import { parseInvite, type ServerAddress } from '../protocol/invite.js';
import { SigningKey } from '../protocol/primitives.js';
import { decodeSignedSets, type SignedSet } from '../protocol/signed-sets.js';
import { Clock } from './clock.js';
import { fetchDownloads, fetchNews } from './downloads.js';
import { decodeProfile, encodeProfile, type Profile, type Sealer } from './profile.js';
import { type Connect, ServerApi } from './server-api.js';
import type { ProfileStorage } from './storage.js';

const CLOCK_TOLERANCE_MS = 2 * 3_600_000;

/** All that a membership needs of the place where it runs. */
export interface ClientPlatform {
  connect: Connect;
  storage: ProfileStorage;
  sealer?: Sealer;
  now?: () => number;
  /** How this device appears in its member's own list. */
  deviceName: string;
}

/** The relay that the group's operator has named. */
export interface GroupRelay {
  url: string;
  /** Whether it runs inside the server, whose host then sees which addresses share a room. */
  inServer: boolean;
  /** The certificate to expect there, as for the server. */
  pin: string | null;
}

/** Whether a stored profile's server says that it no longer knows the device. */
async function isForgotten(
  stored: Uint8Array,
  platform: ClientPlatform,
  at?: ServerAddress,
): Promise<boolean> {
  try {
    const { profile } = await decodeProfile(asBuffer(stored), platform.sealer, '');
    const { server, enrolment, downloads } = profile;
    const moved = server.pin !== null && at?.pin === server.pin;
    const api = new ServerApi(platform.connect, moved ? at : server, enrolment.token);
    const etag = downloads.capabilities?.etag;
    await api.call({ method: 'GET', path: '/v1/apps/capabilities', etag });
    return false;
  } catch (error) {
    return codeOf(error) === 'unauthorised';
  }
}

/**
 * Throws unless a new profile could be written. Call it before anything that works only once. The
 * profile of a device that its server no longer knows may be written over.
 * @param at The server that is to be joined.
 */
export async function checkCanJoin(platform: ClientPlatform, at?: ServerAddress): Promise<void> {
  const { storage } = platform;
  const stored = await storage.read();
  if (stored && !(await isForgotten(stored, platform, at))) {
    throw new SoPaLError(
      'already-joined',
      `the profile in ${storage.place} is in a group already: choose another folder`,
    );
  }
  await storage.checkWritable?.();
}

interface Held {
  bundle: Bundle;
  signedSets: SignedSet[];
}

/** A device's place in a group: its keys and its bundle, kept in step with the server and on disk. */
export class Membership {
  readonly api: ServerApi;
  readonly deviceKey: SigningKey;
  readonly now: () => number;
  /** When the server last confirmed the bundle, in milliseconds. */
  syncedAt: number;
  /** Whether the last sync left it open that a tie proposed at a kiosk is waiting. */
  mayHaveProposals = true;
  readonly #clock: Clock;
  readonly #storage: ProfileStorage;
  readonly #sealer: Sealer | undefined;
  #profile: Profile;
  /** The profile as it was last written. */
  #stored: Profile;
  #held: Held | undefined;
  #lastWrite: Promise<void> = Promise.resolve();
  #removed = false;
  #page: string | undefined;

  private constructor(profile: Profile, platform: ClientPlatform) {
    this.#profile = profile;
    this.#stored = profile;
    this.#storage = platform.storage;
    this.#sealer = platform.sealer;
    this.#clock = new Clock(platform.now ?? (() => Date.now()));
    this.now = this.#clock.now;
    this.syncedAt = profile.syncedAt;
    this.api = new ServerApi(platform.connect, profile.server, profile.enrolment.token);
    this.deviceKey = new SigningKey(fromBase64Url(profile.deviceKey));
  }

  static async join(invite: string, platform: ClientPlatform): Promise<Membership> {
    const { token, ...address } = parseInvite(invite);
    await checkCanJoin(platform, address);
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
    if (profile.downloads.capabilities) membership.#held = membership.#read(profile);
    else await membership.#firstSync();
    return membership;
  }

  get bundle(): Bundle {
    return this.#held!.bundle;
  }

  /** Ranges of addresses that the operator has declared local. */
  get networks(): string[] {
    return this.bundle.header.group.networks ?? [];
  }

  /** Where a phone finds the app. This device may know the server by another address. */
  get pageServer(): string {
    return this.#page ?? this.api.address.urls[0]!;
  }

  get relay(): GroupRelay | null {
    const { relay } = this.bundle.header.group;
    if (!relay) return null;
    const { urls, pin } = this.api.address;
    const inServer = relay.startsWith('/');
    const url = inServer ? urls[0]!.replace(/\/$/, '') + relay : relay;
    return { url: url.replace(/^http/i, 'ws'), inServer, pin: inServer ? pin : null };
  }

  /** A line for a person, if this device's clock and the server's differ enough to matter. */
  get clockWarning(): string | null {
    const { start, end } = this.bundle.header.epochs[0]!;
    return this.#clock.warning(Math.min(CLOCK_TOLERANCE_MS, 1000 * (end - start)));
  }

  get enrolment(): Omit<Enrolment, 'token'> {
    const { device, kind, name } = this.#profile.enrolment;
    return { device, kind, name };
  }

  get sealed(): boolean {
    return this.#sealer !== undefined;
  }

  signedSet(epoch: number, degree: number): Buffer | undefined {
    return this.#held?.signedSets.find((set) => set.epoch === epoch && set.degree === degree)
      ?.bytes;
  }

  get contactNames(): Record<string, string> {
    return this.#profile.contactNames ?? {};
  }

  setContactNames(contactNames: Record<string, string>): Promise<void> {
    return this.#inTurn(async () => {
      const profile = { ...this.#profile, contactNames };
      await this.#save(profile);
      this.#held = this.#read(profile);
      this.#profile = profile;
    });
  }

  /** What an app last sent. */
  download(app: string): Buffer | undefined {
    const stored = this.#profile.downloads[app];
    return stored && fromBase64Url(stored.body);
  }

  /**
   * Fetches what has changed. If a request fails, the last good state stays, here and on disk.
   * @throws {SoPaLError} Also `wrong-clock`; or `cannot-write`, with the new state in use.
   */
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
    const clock = this.#clock;
    const news = await fetchNews(this.api, this.#held === undefined);
    if (news) clock.compare(news.now);
    this.#page = news?.page;
    this.mayHaveProposals = news?.proposals ?? true;
    const downloads = await fetchDownloads(this.api, old, news);
    const server = this.api.address;
    const changed = downloads !== old.downloads || server.urls[0] !== old.server.urls[0];
    const profile = changed ? { ...old, server, downloads } : old;
    const held = changed ? this.#read(profile) : this.#held!;
    const { expiresAt } = held.bundle;
    if (clock.hasPassed(expiresAt) && !clock.hasPassed(this.#held?.bundle.expiresAt ?? 0)) {
      throw clock.serverBehind();
    }
    if (news) clock.allowFor(expiresAt);
    this.syncedAt = this.now();
    // What cannot be stored is used all the same, or a full disk would keep a removed tie alive.
    if (changed) {
      this.#profile = { ...profile, syncedAt: this.syncedAt };
      this.#held = held;
    }
    if (this.#profile !== this.#stored) await this.#save(this.#profile);
  }

  /** Everything that writes the profile takes its turn. */
  #inTurn(action: () => Promise<void>): Promise<void> {
    this.#lastWrite = this.#lastWrite.then(action, action);
    return this.#lastWrite;
  }

  /** Checks a profile's downloads, and gives them in the form in which they are used. */
  #read(profile: Profile): Held {
    const { capabilities, 'signed-sets': sets } = profile.downloads;
    const kept =
      capabilities === this.#profile.downloads.capabilities ? this.#held?.bundle : undefined;
    const bundle = kept ?? new Bundle(fromBase64Url(capabilities?.body ?? ''));
    const names = new Map(Object.entries(profile.contactNames ?? {}));
    for (const tie of bundle.header.ties) tie.name = names.get(tie.id) ?? tie.name;
    return { bundle, signedSets: sets ? decodeSignedSets(fromBase64Url(sets.body)) : [] };
  }

  async #save(profile: Profile): Promise<void> {
    if (this.#removed) return;
    try {
      await this.#storage.write(await encodeProfile(profile, this.#sealer));
      this.#stored = profile;
    } catch (error) {
      throw wrapError('cannot-write', `cannot write the profile in ${this.#storage.place}`, error);
    }
  }
}
