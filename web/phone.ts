import { EventEmitter } from 'eventemitter3';
import { Client } from '../client/client.js';
import { type ClientPlatform, Membership } from '../client/membership.js';
import { History } from '../device/app/history.js';
import { Session } from '../device/app/session.js';
import { SettingsFile } from '../device/app/settings.js';
import { Device } from '../device/device.js';
import { dialFromPage } from '../device/network/page-socket.js';
import { RelayNetwork } from '../device/network/relay-network.js';
import { codeOf, SoPaLError } from '../protocol/errors.js';
import { Storage } from './storage.js';
import { connectByFetch } from './transport.js';

const MAKES = ['iPhone', 'iPad', 'Android'];

/** Takes this browser into the group and out of it, one step at a time. */
export class Phone extends EventEmitter<{ change: []; introduce: [peer: string] }> {
  readonly storage = new Storage();
  readonly platform: ClientPlatform;
  /** The server as a profile names it. That is always by https, though on loopback a page may be not. */
  readonly address: string;
  settings = new SettingsFile({ store: {} });
  session: Session | undefined;
  /** Why the profile did not open. */
  trouble: unknown;
  /** Why a choice or a message could not be stored. */
  unsaved: unknown;
  #lastStep: Promise<unknown> = Promise.resolve();

  constructor(readonly server: string) {
    super();
    this.address = server.replace(/^http:/, 'https:');
    const make = MAKES.find((name) => navigator.userAgent.includes(name));
    this.platform = {
      connect: connectByFetch(server),
      storage: this.storage.profile,
      deviceName: make ? `A browser on ${make}` : 'A browser',
    };
  }

  /**
   * Opens the profile if there is one. A failure is left in `trouble`.
   * @param quietStart Whether to leave the server alone unless a sync is due.
   */
  open(quietStart = false): Promise<void> {
    return this.#inTurn(() => this.#open(quietStart));
  }

  join(invite: string): Promise<void> {
    return this.#inTurn(async () => {
      if (this.session)
        throw new SoPaLError('already-joined', 'this phone is in the group already');
      // Stored first, so that closing the tab at any moment cannot skip the question.
      this.settings.change({ askName: true, paused: false, place: null });
      try {
        await this.#begin(await Membership.join(invite, this.platform), true);
      } catch (error) {
        // The invite may be spent and the profile made, with only a later step failing.
        await this.#open(false);
        if (!this.session && !this.trouble) throw error;
      }
    });
  }

  startAgain(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#stop();
      await this.storage.profile.remove();
      await this.storage.write('history', undefined);
      await this.#open(false);
    });
  }

  close(): Promise<void> {
    return this.#inTurn(() => this.#stop());
  }

  readonly report = (error: unknown): void => {
    this.unsaved = error;
    this.emit('change');
  };

  async #open(quietStart: boolean): Promise<void> {
    await this.#stop();
    this.trouble = undefined;
    try {
      this.settings = new SettingsFile(await this.storage.json('settings', this.report));
      const membership = await Membership.open(this.platform);
      const syncedAt = (await this.storage.read<number>('synced')) ?? 0;
      membership.syncedAt = Math.max(membership.syncedAt, syncedAt);
      await this.#begin(membership, quietStart);
    } catch (error) {
      if (codeOf(error) !== 'no-profile') this.trouble = error;
    }
  }

  async #begin(membership: Membership, quietStart: boolean): Promise<void> {
    const file = await this.storage.json('history', this.report);
    const history = await History.open(file, membership.enrolment.device);
    const options = { paused: true, quietStart };
    const startNetwork = RelayNetwork.starter((url, ...rest) =>
      dialFromPage(
        url.replace(this.address.replace('http', 'ws'), this.server.replace('http', 'ws')),
        ...rest,
      ),
    );
    const device = await Device.start(startNetwork, new Client(membership), options);
    let stored = 0;
    const session = new Session(device, this.settings, history)
      .on('introduce', (peer) => this.emit('introduce', peer))
      .on('change', () => {
        // The profile says only when the bundle last changed.
        if (stored !== membership.syncedAt) {
          stored = membership.syncedAt;
          this.storage.write('synced', stored).catch(this.report);
        }
        this.emit('change');
      });
    await session.apply();
    this.session = session;
  }

  async #stop(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.#lastStep.then(step).finally(() => this.emit('change'));
    this.#lastStep = done.catch(() => {});
    return done;
  }
}
