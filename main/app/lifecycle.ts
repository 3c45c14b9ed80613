import { EventEmitter } from 'node:events';
import { checkCanJoin } from '../../client/membership.js';
import { SoPaLClient } from '../../client/node/client.js';
import type { ProfileOptions } from '../../client/node/platform.js';
import { nodePlatform } from '../../client/node/platform.js';
import type { Announcement } from '../../device/app/announcer.js';
import { History } from '../../device/app/history.js';
import { Session } from '../../device/app/session.js';
import { SettingsFile } from '../../device/app/settings.js';
import type { Newcomer } from '../../device/contracts/app.js';
import { Device } from '../../device/device.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import type { Demo } from '../demo/demo.js';
import { LocalNetwork } from '../network/local-network.js';
import { Home, type HomeOptions } from './home.js';
import { type HostedGroup, idOf } from './hosted-group.js';

interface Events {
  change: [];
  announce: [Announcement];
  introduce: [peer: string];
}

/** Takes the app into a group and out of it, one step at a time. */
export class Lifecycle extends EventEmitter<Events> {
  /** Absent in a demo that was started by itself, and when the settings cannot be read. */
  home: Home | undefined;
  session: Session | undefined;
  hosted: HostedGroup | undefined;
  demo: Demo | undefined;
  /** Why the profile did not open. */
  trouble: unknown;
  /** The profile is a kiosk's, so another surface must take over. */
  isKiosk = false;
  #lastStep: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: HomeOptions) {
    super();
  }

  /** Stops whatever runs, and opens the profile if there is one. A failure is left in `trouble`. */
  open(): Promise<void> {
    return this.#inTurn(() => this.#open());
  }

  /** Makes a profile with `join`, and goes on with it. */
  enrol(join: (profile: ProfileOptions) => Promise<SoPaLClient>): Promise<void> {
    return this.#inTurn(() => this.#enrol(this.#vacantHome(), join));
  }

  host(group: string, host: Newcomer): Promise<void> {
    return this.#inTurn(async () => {
      const home = this.#vacantHome('member');
      idOf(host);
      await checkCanJoin(nodePlatform(this.#profile));
      try {
        const hosted = this.#adopt(home.hostedGroup());
        await hosted.startFresh(home.settings.values.hostPort === null);
        home.settings.change({ hosting: true, hostPort: hosted.server.place.port });
        const invite = await hosted.found(group, host);
        await this.#enrol(home, (profile) => SoPaLClient.join(invite, profile));
      } catch (error) {
        await this.#open();
        throw error;
      }
    });
  }

  /** Shows a demo: the one given, which becomes ours to close, or a new one. */
  startDemo(given?: Demo): Promise<void> {
    return this.#inTurn(async () => {
      if (!given) this.#vacantHome('member');
      this.demo = given ?? (await (await import('../demo/demo.js')).startDemo());
      const theme = this.home?.settings.values.theme ?? 'system';
      const settings = new SettingsFile({ store: {} }, { theme });
      await this.#run(this.demo.me.device, settings, await History.open({ store: {} }, 'demo'));
    });
  }

  startAgain(): Promise<void> {
    return this.#inTurn(async () => {
      const { home, demo } = this;
      await this.#stop();
      try {
        if (!demo) await home?.setAside();
      } finally {
        await this.#open();
      }
    });
  }

  close(): Promise<void> {
    return this.#inTurn(() => this.#stop());
  }

  get #profile(): ProfileOptions {
    return { profileDir: this.options.profileDir, sealer: this.options.platform.sealer };
  }

  #vacantHome(kind?: 'member'): Home {
    const { home, session, trouble, isKiosk } = this;
    if (!home || session || trouble || isKiosk) {
      throw new SoPaLError('already-joined', 'this computer is in a group already');
    }
    if (kind && home.machine.kiosk) throw kioskOnly();
    return home;
  }

  async #open(): Promise<void> {
    await this.#stop();
    try {
      const home = new Home(this.options);
      this.home = home;
      try {
        if (home.settings.values.hosting) await this.#adopt(home.hostedGroup()).server.keepTrying();
        await this.#begin(home, await SoPaLClient.open(this.#profile));
      } catch (error) {
        if (codeOf(error) !== 'no-profile') throw error;
        await this.#stop();
        const { askName, hosting, paused } = home.settings.values;
        const fresh = { askName: false, hosting: false, paused: false };
        if (askName || hosting || paused) home.settings.change(fresh);
      }
      this.trouble = undefined;
    } catch (error) {
      this.trouble = error;
    }
  }

  async #enrol(home: Home, join: (profile: ProfileOptions) => Promise<SoPaLClient>): Promise<void> {
    // Stored first, so that quitting at any moment cannot skip the question.
    home.settings.change({ askName: true, place: null });
    try {
      await this.#begin(home, await join(this.#profile));
    } catch (error) {
      // The invite may be spent and the profile made, with only a later step failing.
      await this.#open();
      if (!this.session && !this.trouble) throw error;
    }
  }

  async #begin(home: Home, client: SoPaLClient): Promise<void> {
    this.isKiosk = client.status.kind === 'kiosk';
    if (this.isKiosk) return;
    if (home.machine.kiosk) throw kioskOnly();
    const { device: id } = client.membership.enrolment;
    const history = await History.open(home.open('history'), id, this.options.platform.sealer);
    const device = await Device.start(LocalNetwork.start, client, {
      ...home.network,
      paused: true,
    });
    await this.#run(device, home.settings, history);
  }

  async #run(device: Device, settings: SettingsFile, history: History): Promise<void> {
    const session = new Session(device, settings, history, this.demo ? {} : this.options.network)
      .on('change', () => this.emit('change'))
      .on('introduce', (peer) => this.emit('introduce', peer))
      .on('announce', (announcement) => this.emit('announce', announcement));
    try {
      await session.apply();
    } catch (error) {
      await session.close();
      throw error;
    }
    this.session = session;
  }

  #adopt(hosted: HostedGroup): HostedGroup {
    this.hosted = hosted;
    hosted.server.on('change', () => {
      if (hosted.server.state.status === 'running') void this.session?.device.sync();
      this.emit('change');
    });
    return hosted;
  }

  async #stop(): Promise<void> {
    const { session, hosted, demo } = this;
    this.session = this.hosted = this.demo = undefined;
    await session?.close();
    await Promise.all([hosted?.server.close(), demo?.close()]);
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.#lastStep.then(step).finally(() => this.emit('change'));
    this.#lastStep = done.catch(() => {});
    return done;
  }
}

function kioskOnly(): SoPaLError {
  return new SoPaLError(
    'kiosk-only',
    "this computer is set up as a kiosk, and needs a kiosk's invite",
  );
}
