// Signing in from a device (RFC 8252). The device makes the state and the PKCE verifier, and the
// browser brings it the code. It hands both over, and the server alone redeems them.
import type { z } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';
import {
  challengeOf,
  type finishSchema,
  loopbackUri,
  type startSchema,
} from '../../protocol/sign-in.js';
import { newToken } from '../group/tokens.js';
import { admit, admitAs } from './admission.js';
import { Pending } from './pending.js';
import { redirectUriOf } from './providers.js';
import type { SignIn } from './sign-in.js';
import type { Attempt } from './sources/source.js';

interface DeviceAttempt extends Attempt {
  provider: string;
  port: number;
  /** The member who is linking an account, or null for someone who is joining. */
  member: number | null;
}

export class DeviceFlow {
  readonly #attempts: Pending<DeviceAttempt>;

  constructor(private readonly signIn: SignIn) {
    this.#attempts = new Pending(signIn.store, 'device');
  }

  /** Returns the address for the device to open in a browser. */
  async start(request: z.infer<typeof startSchema>, member: number | null): Promise<string> {
    const { state, challenge, port } = request;
    const { provider, connection } = await this.signIn.connect(request.provider);
    const direct = provider.settings.returnTo === 'device';
    const redirectUri = direct ? loopbackUri(port) : await redirectUriOf(this.signIn.store);
    const attempt = { redirectUri, state, challenge, nonce: newToken() };
    const url = await connection.authorizationUrl(attempt);
    await this.#attempts.put(state, { ...attempt, provider: provider.id, port, member });
    return url.href;
  }

  /** Where to pass on an answer that came to the server, if it is for a device. */
  async onwardUrl(answer: URLSearchParams): Promise<string | undefined> {
    const attempt = await this.#attempts.peek(answer.get('state') ?? '');
    return attempt && `${loopbackUri(attempt.port)}?${answer}`;
  }

  /** Redeems an answer, once, for whoever started the sign-in. Returns who has signed in. */
  async finish(request: z.infer<typeof finishSchema>, member: number | null): Promise<number> {
    const answer = new URLSearchParams(request.answer);
    const attempt = await this.#attempts.take(answer.get('state') ?? '');
    // Checked here too, since some providers know nothing of PKCE.
    if (challengeOf(request.verifier) !== attempt.challenge || attempt.member !== member) {
      throw new SoPaLError('wrong-state', 'this sign-in was started on another device');
    }
    const connected = await this.signIn.connect(attempt.provider);
    const account = await connected.connection.signIn(answer, attempt, request.verifier);
    return this.signIn.link(connected, account, async (writer) => {
      if (member === null) return (await admit(writer, connected.provider, account)).no;
      await admitAs(writer, member, account);
      return member;
    });
  }
}
