// Signing in from a device (RFC 8252) or from the phone's page. The device makes the state and the
// PKCE verifier, and the browser brings it the code. It hands both over, and the server alone
// redeems them.
import type { z } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';
import {
  ANSWER_FRAGMENT,
  challengeOf,
  type finishSchema,
  loopbackUri,
  type startSchema,
} from '../../protocol/sign-in.js';
import { addressOf } from '../group/address.js';
import { newToken } from '../group/tokens.js';
import { admit, admitAs } from './admission.js';
import { Pending } from './pending.js';
import { loopbackHostOf } from './provider-settings.js';
import { redirectUriOf } from './providers.js';
import type { SignIn } from './sign-in.js';
import { inTime, SlowWork } from './slow-work.js';
import type { Attempt } from './sources/source.js';

interface DeviceAttempt extends Attempt {
  provider: string;
  /** Where the device waits: the provider's answer is added to this. */
  onward: string;
  /** The member who is linking an account, or null for someone who is joining. */
  member: number | null;
}

export class DeviceFlow {
  readonly #attempts: Pending<DeviceAttempt>;
  readonly #redeeming: SlowWork<number>;

  constructor(private readonly signIn: SignIn) {
    this.#attempts = new Pending(signIn.store, 'device');
    this.#redeeming = new SlowWork(signIn.store);
  }

  /** Returns the address for the device to open in a browser. */
  async start(request: z.infer<typeof startSchema>, member: number | null): Promise<string> {
    const { state, challenge, port, page } = request;
    const { store, patienceMs } = this.signIn;
    const { provider, connection } = await this.signIn.connect(request.provider);
    const redirectUri =
      port && provider.settings.returnTo === 'device'
        ? loopbackUri(port, loopbackHostOf(provider))
        : await redirectUriOf(store);
    const onward = port ? `${loopbackUri(port)}?` : await this.#onwardToPage(page!);
    const attempt = { redirectUri, state, challenge, nonce: newToken() };
    const url = await inTime(connection.authorizationUrl(attempt), patienceMs);
    await this.#attempts.put(state, { ...attempt, provider: provider.id, onward, member });
    return url.href;
  }

  /** Where to pass on an answer that came to the server, if it is for a device. */
  async onwardUrl(answer: URLSearchParams): Promise<string | undefined> {
    const attempt = await this.#attempts.peek(answer.get('state') ?? '');
    return attempt && attempt.onward + answer;
  }

  /**
   * Redeems an answer, once, for whoever started the sign-in. Returns who has signed in.
   * @throws {SoPaLError} `busy` while the provider keeps us waiting: the same request then goes on.
   */
  finish(request: z.infer<typeof finishSchema>, member: number | null): Promise<number> {
    const key = JSON.stringify([request.answer, request.verifier, member]);
    return this.#redeeming.run(key, this.signIn.patienceMs, () => this.#redeem(request, member));
  }

  async #redeem(request: z.infer<typeof finishSchema>, member: number | null): Promise<number> {
    const answer = new URLSearchParams(request.answer);
    const attempt = await this.#attempts.take(answer.get('state') ?? '');
    // Checked here too, since some providers know nothing of PKCE.
    if (challengeOf(request.verifier) !== attempt.challenge || attempt.member !== member) {
      throw new SoPaLError('wrong-state', 'this sign-in was started on another device');
    }
    const connected = await this.signIn.connect(attempt.provider);
    const account = await connected.connection.signIn(answer, attempt, request.verifier);
    return this.signIn.link(connected, account, (writer, chosen) =>
      member === null
        ? admit(writer, connected.provider, chosen).then(({ no }) => no)
        : admitAs(writer, member, chosen),
    );
  }

  /** A page's storage belongs to the address that it was opened at. A code goes to none but ours. */
  async #onwardToPage(page: string): Promise<string> {
    const own = (await addressOf(this.signIn.store)).urls.map((url) => url.replace(/\/$/, ''));
    const base = own.find((url) => new URL(url).origin === new URL(page).origin);
    if (base) return `${base}/app/${ANSWER_FRAGMENT}`;
    throw new SoPaLError('bad-request', `to sign in, open this page at ${own[0]}/app/`);
  }
}
