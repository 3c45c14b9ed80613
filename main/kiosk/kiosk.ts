import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Membership } from '../../client/membership.js';
import type { ProfileOptions } from '../../client/node/platform.js';
import { nodePlatform } from '../../client/node/platform.js';
import type { KioskNotice, KioskState, VisitState } from '../../device/contracts/kiosk.js';
import { Neighbourhood, type NetworkSettings } from '../../device/neighbourhood.js';
import { Timers } from '../../device/network/timers.js';
import { Rooms } from '../../device/rooms.js';
import { badgeCodesIn } from '../../protocol/badge-code.js';
import { toBase64Url } from '../../protocol/bytes.js';
import { messageOf, SoPaLError } from '../../protocol/errors.js';
import { DEFAULT_COLOUR } from '../../protocol/kiosk-api.js';
import { derive } from '../../protocol/primitives.js';
import { parseRoomLink } from '../../protocol/room-link.js';
import { LocalNetwork } from '../network/local-network.js';
import { Entrance } from './entrance.js';
import type { Guest } from './guest.js';
import { Room } from './room.js';
import { StoredSetup } from './stored-setup.js';
import { TwoOfUs } from './two-of-us.js';
import { Uplink } from './uplink.js';

export interface KioskOptions extends NetworkSettings, Pick<ProfileOptions, 'sealer' | 'now'> {
  profileDir: string;
  /** How long a visit lasts without a touch. */
  idleSeconds?: number;
  /** The link of a place to be in, other than the one that has the kiosk's name. */
  place?: string;
}

const IDLE_SECONDS = 45;
const NOTICE_MS = 10_000;
/** How long the start waits for the server, so that the first screen has the event's look. */
const FIRST_CHECK_MS = 1_500;
const NO_LONGER_FINDABLE = 'you have signed in again, so you are no longer findable';

/** A kiosk at work, whatever shows it. It emits `change`, and nothing about a visitor leaves it. */
export class Kiosk extends EventEmitter<{ change: [] }> {
  readonly setup: StoredSetup;
  readonly neighbourhood: Neighbourhood;
  readonly uplink: Uplink;
  readonly #membership: Membership;
  readonly #room: Room;
  readonly #places: Rooms;
  readonly #entrance: Entrance;
  readonly #idleSeconds: number;
  readonly #markKey = randomBytes(32);
  readonly #timers = new Timers<'idle' | 'notice'>();
  readonly #sweeper: NodeJS.Timeout;
  #visit: { guest: Guest; clearsAt: number; pairing?: TwoOfUs } | undefined;
  #notice: KioskNotice | null = null;

  private constructor(membership: Membership, options: KioskOptions) {
    super();
    const { now } = membership;
    const chosen = options.place === undefined ? undefined : parseRoomLink(options.place);
    if (chosen?.kind === 'meet') {
      throw new SoPaLError('bad-link', "that is a person's code, and a kiosk needs a place's link");
    }
    const changed = (): boolean => this.emit('change');
    this.#membership = membership;
    this.#idleSeconds = options.idleSeconds ?? IDLE_SECONDS;
    this.setup = new StoredSetup(options.profileDir);
    this.neighbourhood = new Neighbourhood(
      LocalNetwork.start,
      () => membership.bundle.groupKeys(now()),
      now,
    );
    this.#places = new Rooms(this.neighbourhood, membership).on('change', changed);
    if (chosen) this.#places.enter(chosen);
    this.uplink = new Uplink(membership, this.setup, () => this.neighbourhood.network);
    this.#entrance = new Entrance(this.uplink).on('change', changed);
    this.#room = new Room(this.neighbourhood, now)
      .on('change', changed)
      .on('displaced', () => this.#say('info', NO_LONGER_FINDABLE));
    this.#sweeper = setInterval(() => this.#room.sweep(), 1000);
    this.neighbourhood.on('woke', () => void this.uplink.check());
    let keys = membership.bundle;
    this.uplink.on('change', () => {
      if (keys !== membership.bundle) this.neighbourhood.network?.recheck();
      keys = membership.bundle;
      const place = chosen ?? this.uplink.place;
      if (place) this.#places.enter(place);
      if (this.uplink.standing === 'revoked') void this.#shut();
      changed();
    });
  }

  /** An absent server is no error. @throws {SoPaLError} `not-a-kiosk`, `bad-link`, or as `LocalNetwork.start`. */
  static async start(options: KioskOptions): Promise<Kiosk> {
    const membership = await Membership.open(nodePlatform(options));
    if (membership.enrolment.kind !== 'kiosk') {
      throw new SoPaLError('not-a-kiosk', "this is a member's profile, not a kiosk's");
    }
    const kiosk = new Kiosk(membership, options);
    try {
      await Promise.race([kiosk.uplink.check(), sleep(FIRST_CHECK_MS, undefined, { ref: false })]);
      if (kiosk.uplink.standing !== 'revoked')
        await kiosk.neighbourhood.start({ ...options, networks: () => membership.networks });
    } catch (error) {
      await kiosk.close();
      throw error;
    }
    return kiosk;
  }

  get state(): Omit<KioskState, 'samples'> {
    const { name, maxLength } = this.#membership.bundle.header.group;
    return {
      name: this.#membership.enrolment.name,
      branding: this.setup.value?.branding ?? { name, colour: DEFAULT_COLOUR, logo: null },
      standing: this.uplink.standing,
      trouble: this.uplink.trouble,
      place: this.#placeState(),
      maxLength,
      idleSeconds: this.#idleSeconds,
      checkedIn: this.#room.checkedIn,
      busy: this.#entrance.busy,
      notice: this.#notice,
      phone: this.setup.value?.phone ?? false,
      phoneLink: this.#entrance.phoneLink,
      visit: this.#visitState(),
    };
  }

  /** Unless a second badge was asked for, any code ends the visit: someone else is at the screen. */
  async signIn(typed: string, keys = ''): Promise<void> {
    const second = this.#visit?.pairing?.waiting;
    if (!second) this.done();
    const codes = badgeCodesIn(typed, keys);
    const markOf = (code: string): string =>
      toBase64Url(derive(this.#markKey, 'badge mark', Buffer.from(code)));
    const marks = new Set<unknown>(codes.map(markOf));
    const wasFindable = !second && this.#room.checkOut((guest) => marks.has(guest.mark));
    await this.#attempt(() => {
      if (codes.length === 0) {
        throw new SoPaLError('bad-badge', "that is not a badge's code, which has 16 characters");
      }
      return this.#entrance.byBadge(codes, (guest, code) => {
        guest.mark = markOf(code);
        this.#admit(guest);
      });
    });
    if (wasFindable) this.#say('info', NO_LONGER_FINDABLE);
  }

  signInByPhone(): Promise<void> {
    return this.#attempt(() => this.#entrance.byPhone((guest) => this.#admit(guest)));
  }

  cancelSignIn(): void {
    this.#entrance.cancel();
  }

  /** Starts the idle time again. */
  touch(): void {
    if (!this.#visit) return;
    this.#visit.clearsAt = Date.now() + 1000 * this.#idleSeconds;
    this.#timers.set('idle', 1000 * this.#idleSeconds, () => this.done());
    this.emit('change');
  }

  done(): void {
    this.endPairing();
    this.#timers.clear('idle');
    this.#visit = undefined;
    this.#room.leave();
    this.emit('change');
  }

  stayFindable(minutes: number | null): Promise<void> {
    return this.#attempt(() => {
      const visitor = this.#visit?.guest;
      if (visitor && minutes !== null) this.#room.checkIn(visitor, minutes);
      else this.#room.checkOut((guest) => guest === visitor);
    });
  }

  startPairing(): void {
    this.endPairing();
    if (this.#visit) this.#visit.pairing = new TwoOfUs(this.#visit.guest);
  }

  endPairing(): void {
    this.#notice = null;
    this.#entrance.cancel();
    this.#visit?.pairing?.end();
    if (this.#visit) this.#visit.pairing = undefined;
    this.touch();
  }

  /** Resolves when the tie is settled, or nobody is looking any more. */
  proposeTie(): Promise<void> {
    return this.#attempt(() => this.#visit?.pairing?.propose(this.uplink, () => this.touch()));
  }

  async close(): Promise<void> {
    this.uplink.stop();
    await this.#shut();
  }

  #admit(guest: Guest): void {
    const pairing = this.#visit?.pairing;
    if (pairing?.waiting) {
      pairing.meet(guest, this.#membership.now);
    } else {
      this.#room.leave();
      const wasFindable = this.#room.checkOut(({ me }) => me.id === guest.me.id);
      if (wasFindable) this.#say('info', NO_LONGER_FINDABLE);
      this.#visit = { guest, clearsAt: 0 };
      this.#room.enter(guest);
    }
    this.touch();
  }

  #placeState(): KioskState['place'] {
    const [place] = this.#places.list();
    // Without a relay, only a place that was asked for is missed.
    const isGone = place?.state === 'no-relay' && place.code === this.uplink.place?.code;
    if (!place || isGone || this.uplink.standing === 'revoked') return null;
    const { name, link, state, problem } = place;
    return { name, link, state, problem };
  }

  #visitState(): VisitState | null {
    if (!this.#visit) return null;
    const { guest, clearsAt, pairing } = this.#visit;
    return {
      id: guest.id,
      name: guest.me.name,
      alias: this.neighbourhood.handle(guest.id).alias,
      people: this.#room.people(),
      searching: this.#room.searching,
      clearsAt,
      findableUntil: guest.stay?.until ?? null,
      pairing: pairing?.state ?? null,
    };
  }

  /** Runs what a visitor asked for, and puts any failure on the screen. */
  async #attempt(work: () => Promise<void> | void): Promise<void> {
    this.#notice = null;
    this.touch();
    try {
      await work();
    } catch (error) {
      this.#say('error', messageOf(error));
    }
  }

  #say(tone: KioskNotice['tone'], text: string): void {
    if (this.uplink.standing === 'revoked') return;
    this.#notice = { tone, text };
    this.#timers.set('notice', NOTICE_MS, () => {
      this.#notice = null;
      this.emit('change');
    });
    this.emit('change');
  }

  #shut(): Promise<void> {
    clearInterval(this.#sweeper);
    this.done();
    this.#room.checkOut(() => true);
    this.#timers.clearAll();
    return this.neighbourhood.stop();
  }
}
