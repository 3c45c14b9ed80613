import { EventEmitter } from 'node:events';
import { z } from 'zod';
import type { Membership } from '../../client/membership.js';
import { type Reply, readReply } from '../../client/server-api.js';
import type { KioskState } from '../../device/contracts/kiosk.js';
import { jitter } from '../../device/network/timers.js';
import { isAbsence, type SyncOptions, SyncSchedule } from '../../device/sync-schedule.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import {
  kioskSetupSchema,
  type PhoneLink,
  type Proposal,
  phoneLinkSchema,
  proposalSchema,
  tieLinksSchema,
} from '../../protocol/kiosk-api.js';
import { parseRoomLink, type RoomLink } from '../../protocol/room-link.js';
import { Guest } from './guest.js';
import type { StoredSetup } from './stored-setup.js';

const CHECK_MS = 15_000;
const CHECK_WHILE_AWAY_MS = 3_000;
/** How long a visitor is kept waiting for a server that does not answer. */
const PATIENCE_MS = 8_000;

function absent(): SoPaLError {
  return new SoPaLError(
    'server-unreachable',
    'the organiser’s server cannot be reached: please try again in a moment',
  );
}

/** A kiosk's dealings with its server. It keeps in touch, so both know when the other is gone. */
export class Uplink extends EventEmitter<{ change: [] }> {
  standing: KioskState['standing'] = 'ok';
  /** The place that has the kiosk's name, once a server with a relay has told of it. */
  place: RoomLink | undefined;
  readonly #membership: Membership;
  readonly #setup: StoredSetup;
  readonly #schedule: SyncSchedule;
  #etag: string | undefined;
  #checking: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(membership: Membership, setup: StoredSetup, network: SyncOptions['network']) {
    super();
    this.#membership = membership;
    this.#setup = setup;
    this.#schedule = new SyncSchedule(membership, { network, afterSync: () => this.#readAll() });
    this.#schedule.on('change', () => {
      const { state } = this.#schedule.status;
      this.#stand(state === 'removed' ? 'revoked' : state === 'unreachable' ? 'away' : 'ok');
    });
  }

  /** What staff should put right, other than a server that is merely away. */
  get trouble(): string | null {
    const { state, problem, clock, expired } = this.#schedule.status;
    if (this.standing === 'revoked') return null;
    if (clock || state === 'failing') return clock ?? problem;
    if (!expired) return null;
    return "this kiosk's keys have expired, so it sees nobody: it needs the server, and the right date";
  }

  /** Fetches new keys and a new set-up, if there are any. It never rejects. */
  check(): Promise<void> {
    this.#checking ??= this.#check().finally(() => {
      this.#checking = undefined;
    });
    return this.#checking;
  }

  async signIn(code: string): Promise<Guest> {
    return this.#guestIn(await this.#post('badge', { code }));
  }

  async phoneLink(): Promise<PhoneLink> {
    return readReply(await this.#post('phone'), phoneLinkSchema);
  }

  /** Whoever has used a phone link, or `undefined` if nobody has yet. */
  async collect(ticket: string): Promise<Guest | undefined> {
    const reply = await this.#post('phone/collect', { ticket });
    return reply.status === 204 ? undefined : this.#guestIn(reply);
  }

  async proposeTie(passes: string[]): Promise<[string, string] | null> {
    return readReply(await this.#post('ties/propose', { passes }), tieLinksSchema).links;
  }

  async checkTie(passes: string[]): Promise<Proposal> {
    return readReply(await this.#post('ties/check', { passes }), proposalSchema);
  }

  stop(): void {
    this.removeAllListeners();
    this.#stand('revoked');
    this.#schedule.stop();
  }

  #guestIn({ body }: Reply): Guest {
    return new Guest(body, this.#membership.deviceKey);
  }

  async #check(): Promise<void> {
    await this.#schedule.run();
    // A wrong clock or a full disk must not leave the kiosk without its PIN.
    if (this.#schedule.status.state !== 'failing') return;
    await this.#readAll().catch(() => {});
    this.emit('change');
  }

  async #readAll(): Promise<void> {
    await this.#readSetup();
    if (!this.#membership.relay) return;
    const call = { method: 'GET', path: '/v1/kiosk/place' } as const;
    const { link } = await this.#membership.api.json(call, z.object({ link: z.string() }));
    this.place = parseRoomLink(link);
  }

  async #readSetup(): Promise<void> {
    const call = { method: 'GET', path: '/v1/kiosk', etag: this.#etag } as const;
    const reply = await this.#membership.api.call(call);
    if (reply.status === 304) return;
    await this.#setup.replace(readReply(reply, kioskSetupSchema));
    this.#etag = reply.etag;
  }

  async #post(route: string, body?: unknown): Promise<Reply> {
    const call = this.#membership.api.call({ method: 'POST', path: `/v1/kiosk/${route}`, body });
    let timer: NodeJS.Timeout | undefined;
    const tooLate = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(absent());
        call.then((reply) => reply.body.fill(0)).catch(() => {});
      }, PATIENCE_MS);
    });
    try {
      const reply = await Promise.race([call, tooLate]);
      if (this.standing === 'away') this.#stand('ok');
      return reply;
    } catch (error) {
      if (codeOf(error) === 'unauthorised') this.#stand('revoked');
      if (!isAbsence(error)) throw error;
      if (this.standing === 'ok') this.#stand('away');
      throw absent();
    } finally {
      clearTimeout(timer);
    }
  }

  #stand(standing: KioskState['standing']): void {
    if (this.standing === 'revoked') return;
    this.standing = standing;
    clearTimeout(this.#timer);
    if (standing !== 'revoked') {
      const ms = jitter(standing === 'ok' ? CHECK_MS : CHECK_WHILE_AWAY_MS);
      this.#timer = setTimeout(() => this.check(), ms).unref();
    }
    this.emit('change');
  }
}
