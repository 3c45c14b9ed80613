import { EventEmitter } from 'eventemitter3';
import { inBackground, type Timer } from '../../client/timers.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { RoomLink } from '../../protocol/room-link.js';
import type { RoomsView } from '../contracts/app.js';
import type { Device } from '../device.js';
import type { SettingsFile, Stored } from './settings.js';

const MINUTE_MS = 60_000;
/** Whoever forgets to leave a place is not shown there the next day. */
const PLACE_MS = 12 * 60 * MINUTE_MS;
/** A code that is put away still works this long, as the other's browser may be slow to open. */
const GRACE_MS = 2 * MINUTE_MS;

/** A device's rooms as its user sees them: one place, which outlasts a restart, and codes. */
export class Visits extends EventEmitter<{ change: []; met: [peer: string] }> {
  #place: Stored['place'];
  /** My code, and the one that I have read, until the other person has come. */
  #mine: string | undefined;
  #theirs: string | undefined;
  #showing = false;
  #placeEnd: Timer | undefined;
  #codeEnd: Timer | undefined;

  constructor(
    private readonly device: Device,
    private readonly settings: SettingsFile,
  ) {
    super();
    this.#place = settings.values.place;
    this.checkTime();
    if (this.#place) device.rooms.enter({ kind: 'place', ...this.#place });
    device.on('change', () => this.#greet());
  }

  /** A place replaces the last one. @throws {SoPaLError} `no-relay` or `own-code`. */
  async enter(link: RoomLink): Promise<void> {
    if (link.code === this.#mine) {
      throw new SoPaLError('own-code', 'that is your own code: let the other person scan it');
    }
    await this.#needRelay();
    if (link.kind === 'place') {
      const { server, code, name } = link;
      this.#keep({ server, code, name, until: Date.now() + PLACE_MS });
    } else {
      this.stopSeeking();
      this.#theirs = link.code;
    }
    this.device.rooms.enter(link);
  }

  leavePlace(): void {
    const code = this.#place?.code;
    this.#keep(null);
    this.#leave(code);
  }

  stopSeeking(): void {
    this.#leave(this.#theirs);
    this.#theirs = undefined;
  }

  /** Shows the code that nobody has used yet, or a new one. @throws {SoPaLError} `no-relay`. */
  async showCode(server?: string): Promise<void> {
    this.#showing = true;
    await this.#needRelay();
    if (!this.#showing) return;
    clearTimeout(this.#codeEnd);
    const { rooms } = this.device;
    if (!rooms.list().some(({ code }) => code === this.#mine)) {
      this.#mine = rooms.showCode(server).code;
    }
    this.emit('change');
  }

  hideCode(): void {
    this.#showing = false;
    clearTimeout(this.#codeEnd);
    this.#codeEnd = inBackground(() => this.#leave(this.#mine), GRACE_MS);
  }

  /** Leaves the place if its time is up. Timers stand still in sleep, so it looks each minute. */
  checkTime(): void {
    clearTimeout(this.#placeEnd);
    if (!this.#place) return;
    if (this.#place.until <= Date.now()) this.leavePlace();
    else this.#placeEnd = inBackground(() => this.checkTime(), MINUTE_MS);
  }

  view(): RoomsView {
    const { relay } = this.device.client.membership;
    const rooms = this.device.rooms.list();
    const [place, mine, theirs] = [this.#place?.code, this.#mine, this.#theirs].map((wanted) => {
      const room = rooms.find(({ code }) => code === wanted);
      return room ? { link: room.link, state: room.state, problem: room.problem } : null;
    });
    return {
      relay: relay ? { host: new URL(relay.url).host, inServer: relay.inServer } : null,
      place: place && this.#place ? { ...place, name: this.#place.name } : null,
      code: mine ?? null,
      seeking: theirs ?? null,
    };
  }

  close(): void {
    clearTimeout(this.#placeEnd);
    clearTimeout(this.#codeEnd);
  }

  /** The operator may have named one since the last sync. */
  async #needRelay(): Promise<void> {
    const { membership } = this.device.client;
    if (!membership.relay) await this.device.sync();
    if (membership.relay) return;
    throw new SoPaLError(
      'no-relay',
      'places and codes need a relay, and your group has none: ask whoever runs it',
    );
  }

  #greet(): void {
    if (this.#mine === undefined && this.#theirs === undefined) return;
    for (const { code, peers } of this.device.rooms.list()) {
      const [peer] = peers;
      if (peer === undefined) continue;
      if (code === this.#mine) this.#mine = undefined;
      else if (code === this.#theirs) this.#theirs = undefined;
      else continue;
      this.emit('met', peer);
    }
  }

  #leave(code: string | undefined): void {
    if (code !== undefined) this.device.rooms.leave(code);
  }

  #keep(place: Stored['place']): void {
    this.#place = place;
    this.checkTime();
    try {
      this.settings.change({ place });
    } catch {
      // A full disk must not keep people from meeting. The place then lasts for this run alone.
    }
  }
}
