import { z } from 'zod';
import { ServerApi } from '../client/server-api.js';
import {
  beginPageSignIn,
  finishPageSignIn,
  isSignInAnswer,
  providersAt,
} from '../client/sign-in.js';
import type { AppContext } from '../device/app/actions/context.js';
import { id, link, nothing } from '../device/app/actions/inputs.js';
import { memberActions } from '../device/app/actions/member.js';
import type { Session } from '../device/app/session.js';
import { settingsSchema } from '../device/app/settings.js';
import { troubleOf } from '../device/app/trouble.js';
import type { AppState, Member, PhoneActions } from '../device/contracts/app.js';
import { type Action, action, type Handlers, type Surface } from '../device/contracts/surface.js';
import manifest from '../package.json' with { type: 'json' };
import { messageOf, SoPaLError } from '../protocol/errors.js';
import { formatLink, type Invite, parseInvite } from '../protocol/invite.js';
import { parseRoomLink, type RoomLink } from '../protocol/room-link.js';
import { Phone } from './phone.js';

const MAIL_PATH = '/v1/invites/mail';
/** Time enough to find an invite, or to sign in, after scanning a poster. */
const CALL_MS = 60 * 60_000;

/** A followed link of a room. It is stored, as joining may take its reader to another tab. */
interface Call {
  room: RoomLink;
  until: number;
}

const leadsToRoom = (text: string): boolean => /[#&](place|meet)=/.test(text);

/** The phone's surface: the app's state and actions, without those that need a computer. */
export class PhoneApp implements Surface<AppState>, AppContext {
  readonly page = 'phone';
  readonly actions: Handlers<PhoneActions> & Record<string, Action>;
  readonly #api: ServerApi;
  #invite: Invite | undefined;
  #call: Call | undefined;
  #summoned: AppState['summoned'] = null;

  private constructor(readonly phone: Phone) {
    this.#api = new ServerApi(phone.platform.connect, { urls: [phone.address], pin: null });
    phone.on('introduce', (peer) => {
      this.#summoned = { peer, at: Date.now() };
      this.changed();
    });
    this.actions = {
      ...memberActions(this),
      follow: action(z.object({ link }), async (followed) => {
        // An address may hold an invite and then a place.
        const [page, ...fragments] = followed.link.split('#');
        if (fragments.length === 0) await this.#follow(followed.link);
        for (const fragment of fragments) await this.#follow(`${page}#${fragment}`);
      }),
      answerCall: action(z.object({ accept: z.boolean() }), async ({ accept }) => {
        if (accept && this.#call) await this.session.visits.enter(this.#call.room);
        await this.#setCall(undefined);
      }),
      join: action(z.object({ invite: link.optional() }), ({ invite }) =>
        this.#join(invite === undefined ? this.#followedInvite() : this.#readInvite(invite)),
      ),
      declineInvite: action(nothing, () => this.#setInvite(undefined)),
      desktopInvite: action(nothing, () => formatLink(this.#followedInvite())),
      waysIn: action(nothing, async () => {
        const offered = z.object({ available: z.boolean() });
        const [signIn, mail] = await Promise.all([
          providersAt(this.#api),
          this.#api.json({ method: 'GET', path: MAIL_PATH }, offered),
        ]);
        return { ...signIn, mail: mail.available };
      }),
      beginSignIn: action(z.object({ provider: id }), async ({ provider }) => {
        const { url, secret } = await beginPageSignIn(this.#api, provider);
        await phone.storage.write('sign-in', secret);
        return url;
      }),
      mailLink: action(z.object({ email: z.string().trim().max(320) }), async (body) => {
        await this.#api.call({ method: 'POST', path: MAIL_PATH, body });
      }),
      reopen: action(nothing, () => this.reopen()),
      startAgain: action(nothing, () => phone.startAgain()),
    };
  }

  /** @param address Where the page was opened. Its link is not yet followed. */
  static async start(address: string): Promise<PhoneApp> {
    const app = new PhoneApp(new Phone(new URL(address).origin));
    // A camera app opens a new tab for each code, and the server must not hear of that.
    await app.phone.open(leadsToRoom(address));
    const call = app.phone.trouble ? undefined : await app.phone.storage.read<Call>('call');
    if (call && call.until > Date.now()) app.#call = call;
    return app;
  }

  /** @throws {SoPaLError} `no-profile`. */
  get session(): Session {
    if (this.phone.session) return this.phone.session;
    throw new SoPaLError('no-profile', 'join the group first');
  }

  get pageServer(): string {
    return this.phone.server;
  }

  state(): AppState {
    const { session, settings, trouble, server } = this.phone;
    const room = this.#call?.room;
    return {
      shell: 'browser',
      version: manifest.version,
      settings: settingsSchema.parse(settings.values),
      managed: [],
      kioskOnly: false,
      server: null,
      invitedTo: this.#invite ? new URL(server).host : null,
      calledTo:
        room?.kind === 'place'
          ? { kind: 'place', name: room.name }
          : room
            ? { kind: 'meet' }
            : null,
      signInAt: null,
      summoned: this.#summoned,
      trouble: troubleOf(trouble),
      member: session ? this.#member(session) : null,
    };
  }

  subscribe(listener: () => void): () => void {
    this.phone.on('change', listener);
    return () => this.phone.off('change', listener);
  }

  changed(): void {
    this.phone.emit('change');
  }

  reopen(): Promise<void> {
    return this.phone.open();
  }

  close(): Promise<void> {
    return this.phone.close();
  }

  #member(session: Session): Member {
    const view = session.view();
    const { unsaved } = this.phone;
    const problem = view.problem ?? (unsaved ? messageOf(unsaved) : null);
    return {
      ...view,
      problem,
      online: navigator.onLine,
      demo: false,
      hosting: null,
      keyStore: 'missing',
    };
  }

  /** Only the end of a sign-in acts at once: its button was pressed when it began. */
  async #follow(text: string): Promise<void> {
    const fragment = text.slice(text.indexOf('#'));
    if (isSignInAnswer(fragment)) {
      const secret = await this.phone.storage.read<string>('sign-in');
      await this.phone.storage.write('sign-in', undefined);
      await this.#join(parseInvite(await finishPageSignIn(this.#api, secret, fragment)));
    } else if (leadsToRoom(text)) {
      await this.#setCall({ room: parseRoomLink(text), until: Date.now() + CALL_MS });
    } else {
      this.#setInvite(this.#readInvite(text));
    }
  }

  /** Another group's token must not be sent to this server. */
  #readInvite(text: string): Invite {
    const { server, address } = this.phone;
    const invite = parseInvite(text.replace(server, address));
    if (invite.urls.some((url) => new URL(url).origin === address)) return invite;
    const { host } = new URL(invite.urls[0]!);
    throw new SoPaLError('bad-invite', `that invite is for the group at ${host}: open it there`);
  }

  #followedInvite(): Invite {
    if (this.#invite) return this.#invite;
    throw new SoPaLError('bad-invite', 'open your invite again');
  }

  async #join(invite: Invite): Promise<void> {
    await this.phone.join(formatLink({ ...invite, urls: [this.phone.address] }));
    this.#setInvite(undefined);
  }

  #setInvite(invite: Invite | undefined): void {
    this.#invite = invite;
    this.changed();
  }

  async #setCall(call: Call | undefined): Promise<void> {
    this.#call = call;
    this.changed();
    await this.phone.storage.write('call', call).catch(this.phone.report);
  }
}
