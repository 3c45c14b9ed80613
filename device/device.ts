import { EventEmitter } from 'eventemitter3';
import type { Client } from '../client/client.js';
import { type SecretInput, type Share, type ShareOptions, Shares } from '../client/shares.js';
import type { Timer } from '../client/timers.js';
import { inBackground } from '../client/timers.js';
import type { TieProposal } from '../protocol/api.js';
import { SoPaLError } from '../protocol/errors.js';
import { DEFAULT_SHOW_NAME_WITHIN, type Persona } from '../protocol/persona.js';
import { type Handle, Neighbourhood, type NetworkSettings } from './neighbourhood.js';
import type { Network, NetworkStatus, StartNetwork } from './network/network.js';
import { Peers } from './peers.js';
import { Rooms, type RoomView } from './rooms.js';
import { SyncSchedule, type SyncStatus } from './sync-schedule.js';

export interface DeviceOptions extends NetworkSettings {
  showNameWithin?: number;
  paused?: boolean;
  /** Asks the server at the start only if a sync is due. */
  quietStart?: boolean;
}

export interface DeviceState extends Handle {
  paused: boolean;
  showNameWithin: number;
  /** `null` while paused, suspended or removed from the group. */
  network: NetworkStatus | null;
  rooms: RoomView[];
  sync: SyncStatus;
  shares: Share[];
  /** Ties proposed at kiosks, as of the last sync. */
  proposals: TieProposal[];
}

/** How long the start waits for a sync, so that the first results are from a fresh bundle. */
const FIRST_SYNC_MS = 1_000;
const HOUR_MS = 3_600_000;

/** A member's device at work: it syncs, meets whoever is nearby, and emits `change`. */
export class Device extends EventEmitter<{ change: [] }> {
  readonly peers: Peers;
  readonly rooms: Rooms;
  readonly #settings: NetworkSettings;
  readonly #neighbourhood: Neighbourhood;
  readonly #schedule: SyncSchedule;
  readonly #shares: Shares;
  /** Ties that both have confirmed, until the server has been told. */
  readonly #unreported = new Set<string>();
  #persona: Persona;
  #proposals: TieProposal[] = [];
  #paused: boolean;
  #started = false;
  #closed = false;
  #expiry: Timer | undefined;

  private constructor(
    startNetwork: StartNetwork,
    readonly client: Client,
    { showNameWithin = DEFAULT_SHOW_NAME_WITHIN, paused = false, ...settings }: DeviceOptions,
  ) {
    super();
    const { membership } = client;
    const { bundle, deviceKey, now } = membership;
    this.#settings = { ...settings, networks: () => membership.networks };
    this.#paused = paused;
    this.#persona = { id: 0, bundle, deviceKey, showNameWithin, seeking: true };
    this.#shares = new Shares(membership);
    this.#schedule = new SyncSchedule(membership, {
      // Searching takes seconds, so it waits until the device is on the network.
      network: () => this.network,
      afterSync: () => this.#syncTies(),
    });
    this.#schedule.on('change', () => this.#synced());
    this.peers = new Peers(membership, this.#shares)
      .on('change', () => this.emit('change'))
      .on('recorded', () => void this.sync())
      .on('agreed', (personId) => {
        this.#unreported.add(personId);
        void this.sync();
      });
    this.#neighbourhood = new Neighbourhood(
      startNetwork,
      () => this.#persona.bundle.groupKeys(now()),
      now,
    );
    this.rooms = new Rooms(this.#neighbourhood, membership).on('change', () => this.emit('change'));
    this.#neighbourhood
      .on('met', (peer, meeting) => this.peers.met(peer, meeting))
      .on('parted', (peer) => this.peers.parted(peer))
      .on('note', (peer, _, note, attachment) => this.peers.receive(peer, note, attachment))
      .on('woke', () => this.#schedule.runIfDue())
      .on('change', () => this.emit('change'));
    this.#neighbourhood.setPersona(this.#persona);
  }

  /** An absent server is no error. @throws {SoPaLError} `kiosk-profile`, or the network's. */
  static async start(
    startNetwork: StartNetwork,
    client: Client,
    options: DeviceOptions = {},
  ): Promise<Device> {
    if (client.status.kind === 'kiosk') {
      throw new SoPaLError(
        'kiosk-profile',
        "this is a kiosk's profile: start it with `social-pal app`",
      );
    }
    const device = new Device(startNetwork, client, options);
    try {
      await Promise.race([
        options.quietStart ? device.#schedule.resume() : device.sync(),
        new Promise<void>((go) => inBackground(go, FIRST_SYNC_MS)),
      ]);
      device.#started = true;
      await device.#applyPresence();
    } catch (error) {
      await device.close();
      throw error;
    }
    return device;
  }

  get state(): DeviceState {
    return {
      ...this.#neighbourhood.handle(this.#persona.id),
      paused: this.#paused,
      showNameWithin: this.#persona.showNameWithin,
      network: this.network?.status ?? null,
      rooms: this.rooms.list(),
      sync: this.#schedule.status,
      shares: this.#shares.list(),
      proposals: this.#proposals,
    };
  }

  /** As in `state`, which costs more in a crowd. */
  get syncStatus(): SyncStatus {
    return this.#schedule.status;
  }

  /** `undefined` while paused, suspended or removed from the group. */
  get network(): Network | undefined {
    return this.#neighbourhood.network;
  }

  /** Syncs now, as after any change of the user's own. The outcome is in `state.sync`. */
  sync(): Promise<void> {
    return this.#schedule.run();
  }

  /** Waits for the next `change`. Resolves to false if `signal` is aborted first. */
  nextChange(signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const end = (): void => {
        this.off('change', end);
        signal.removeEventListener('abort', end);
        resolve(!signal.aborted);
      };
      this.on('change', end);
      signal.addEventListener('abort', end);
      if (signal.aborted) end();
    });
  }

  /** While paused, nothing is announced or answered. */
  async setPaused(paused: boolean): Promise<void> {
    const before = this.#paused;
    this.#paused = paused;
    try {
      await this.#applyPresence();
    } catch (error) {
      this.#paused = before;
      throw error;
    } finally {
      this.emit('change');
    }
  }

  setShowNameWithin(showNameWithin: number): void {
    if (showNameWithin === this.#persona.showNameWithin) return;
    this.#setPersona({ ...this.#persona, showNameWithin });
    this.emit('change');
  }

  /** Changes the relay or the interfaces left out, now and after a pause. */
  configure(change: Pick<NetworkSettings, 'relay' | 'excludeInterfaces'>): void {
    if ('relay' in change) this.network?.setRelay(change.relay);
    if (change.excludeInterfaces) this.network?.setExcludedInterfaces(change.excludeInterfaces);
    Object.assign(this.#settings, change);
  }

  share(secret: SecretInput, options?: ShareOptions): Share {
    const share = this.#shares.add(secret, options);
    this.#sharesChanged();
    return share;
  }

  stopSharing(id: string): void {
    if (this.#shares.remove(id)) this.#sharesChanged();
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#schedule.stop();
    clearTimeout(this.#expiry);
    await this.#neighbourhood.stop();
  }

  get #shutOut(): boolean {
    return ['removed', 'suspended'].includes(this.#schedule.status.state);
  }

  async #applyPresence(): Promise<void> {
    const silent = this.#paused || this.#closed || this.#shutOut;
    await (silent ? this.#neighbourhood.stop() : this.#neighbourhood.start(this.#settings));
    this.emit('change');
  }

  async #syncTies(): Promise<void> {
    for (const personId of this.#unreported) {
      await this.client.account.confirmTie(personId);
      this.#unreported.delete(personId);
    }
    const { membership, account } = this.client;
    this.#proposals = membership.mayHaveProposals ? await account.proposals() : [];
  }

  #synced(): void {
    const { bundle } = this.client.membership;
    this.peers.settleTies();
    if (bundle !== this.#persona.bundle) {
      this.#setPersona({ ...this.#persona, bundle });
      this.network?.recheck();
    }
    // A network that cannot start now is tried again after the next sync.
    if (this.#started) this.#applyPresence().catch(() => {});
    this.rooms.refresh();
  }

  #setPersona(persona: Persona): void {
    this.#persona = persona;
    this.#neighbourhood.setPersona(persona);
  }

  #sharesChanged(): void {
    this.peers.announceOffers();
    clearTimeout(this.#expiry);
    const left = this.#shares
      .list()
      .map(({ expiresAt }) => expiresAt - this.client.membership.now());
    if (left.length > 0) {
      this.#expiry = inBackground(() => this.#sharesChanged(), Math.min(HOUR_MS, ...left));
    }
    this.emit('change');
  }
}
