import { EventEmitter } from 'node:events';
import { memberActions } from '../../device/app/actions/member.js';
import type { Session } from '../../device/app/session.js';
import { SettingsFile, settingsSchema } from '../../device/app/settings.js';
import { troubleOf } from '../../device/app/trouble.js';
import type { AppState, ComputerActions, Member } from '../../device/contracts/app.js';
import type { Action, Handlers, Surface } from '../../device/contracts/surface.js';
import manifest from '../../package.json' with { type: 'json' };
import { SoPaLError } from '../../protocol/errors.js';
import { formatLink, parseLink } from '../../protocol/invite.js';
import type { AppOptions, ComputerContext, FollowedLink } from './actions/context.js';
import { hostActions } from './actions/host.js';
import { networkActions } from './actions/network.js';
import { sourceActions } from './actions/sources.js';
import { startActions } from './actions/start.js';
import { Lifecycle } from './lifecycle.js';
import { SignIn } from './sign-in.js';

/** The app's surface: the state that its page shows, and the actions that it may take. */
export class App implements Surface<AppState>, ComputerContext {
  readonly page = 'app';
  readonly actions: Handlers<ComputerActions> & Record<string, Action>;
  readonly life: Lifecycle;
  readonly signIn: SignIn;
  followed: FollowedLink | null = null;
  #summoned: AppState['summoned'] = null;
  readonly #events = new EventEmitter<{ change: [] }>().setMaxListeners(0);
  readonly #defaults = new SettingsFile({ store: {} });

  private constructor(readonly options: AppOptions) {
    this.life = new Lifecycle(options)
      .on('change', () => this.changed())
      .on('introduce', (peer) => this.summon(peer));
    this.signIn = new SignIn(options.platform, () => this.changed());
    this.actions = {
      ...startActions(this),
      ...memberActions(this),
      ...networkActions(this),
      ...sourceActions(this),
      ...hostActions(this),
    };
  }

  /** A profile that does not open is no error here: it is the state's `trouble`. */
  static async start(options: AppOptions): Promise<App> {
    const app = new App(options);
    await (options.demo ? app.life.startDemo(options.demo) : app.life.open());
    return app;
  }

  /** @throws {SoPaLError} `no-profile`. */
  get session(): Session {
    if (this.life.session) return this.life.session;
    throw new SoPaLError('no-profile', 'join a group first');
  }

  state(): AppState {
    const { home, session, trouble, demo } = this.life;
    const { followed } = this;
    const settings = session?.settings ?? home?.settings ?? this.#defaults;
    const named = home?.machine.server;
    const server = followed && !followed.isInvite ? { ...followed, followed: true } : null;
    return {
      shell: this.options.platform.shell,
      version: manifest.version,
      settings: settingsSchema.parse(settings.values),
      managed: demo || home?.network.interfaces ? ['ignoredInterfaces'] : [],
      kioskOnly: home?.machine.kiosk ?? false,
      server: server ?? (named ? { link: named, host: named, followed: false } : null),
      invitedTo: followed?.isInvite ? followed.host : null,
      calledTo: null,
      signInAt: this.signIn.url,
      summoned: this.#summoned,
      trouble: troubleOf(trouble),
      member: session ? this.#member(session) : null,
    };
  }

  subscribe(listener: () => void): () => void {
    this.#events.on('change', listener);
    return () => this.#events.off('change', listener);
  }

  changed(): void {
    this.#events.emit('change');
  }

  /** Puts a `socialpal://` link to the user. @throws {SoPaLError} `bad-invite`. */
  follow(text: string): void {
    const { token, ...address } = parseLink(text);
    const link = formatLink({ ...address, token: token ?? undefined });
    const hosts = address.urls.map((url) => new URL(url).host);
    // Any of the addresses may be the one that answers, so the user is shown them all.
    const host = (
      hosts.length > 1 ? hosts.filter((it) => !/^127\.0\.0\.1:\d+$/.test(it)) : hosts
    ).join(', ');
    this.followed = { link, host: host || hosts[0]!, isInvite: token !== null };
    this.changed();
  }

  /** Opens the profile afresh. A demo that was started by itself has none, and quits. */
  async reopen(): Promise<void> {
    if (this.options.demo) this.options.quit?.();
    else await this.life.open();
  }

  setLoginItem(wanted: boolean): void {
    if (!this.life.demo) this.options.platform.setLoginItem?.(wanted);
  }

  /** Has the page open someone's panel. */
  summon(peer: string): void {
    this.#summoned = { peer, at: Date.now() };
    this.changed();
  }

  close(): Promise<void> {
    this.signIn.cancel();
    return this.life.close();
  }

  #member(session: Session): Member {
    const { sealer, shell } = this.options.platform;
    const unsealed = sealer || shell === 'browser' ? 'unused' : 'missing';
    return {
      ...session.view(),
      demo: this.life.demo !== undefined,
      hosting: this.life.hosted?.server.state ?? null,
      keyStore: session.client.membership.sealed ? 'used' : unsealed,
    };
  }
}
