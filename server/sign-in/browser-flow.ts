// Proving in a browser who you are, for a purpose such as signing in at a kiosk by phone. Whoever
// shows the link may not be whoever opens it, so nothing happens until a question is answered.
import { SoPaLError } from '../../protocol/errors.js';
import { challengeOf } from '../../protocol/sign-in.js';
import type { Page } from '../../protocol/sign-in-page.js';
import type { Store } from '../db/store.js';
import type { PersonRow } from '../group/people.js';
import { personNumbered } from '../group/people.js';
import { readSettings } from '../group/settings.js';
import { newToken } from '../group/tokens.js';
import { admit } from './admission.js';
import { withBestAddress } from './owners.js';
import { Pending } from './pending.js';
import { providerRows, redirectUriOf } from './providers.js';
import { dropIfUnused } from './reports.js';
import type { SignIn } from './sign-in.js';
import type { Attempt, SignedIn } from './sources/source.js';

export const OPEN_PATH = '/sign-in/open';
export const CONFIRM_PATH = '/sign-in/confirm';

type Words = Pick<Page, 'title' | 'text'>;
type Question = Words & { button: string };

/** What a proof is for. The message of a `SoPaLError` from any method is shown in the browser. */
export interface Purpose<Data> {
  /** What to ask once the provider has said who it is. */
  question(data: Data, person: PersonRow): Question | Promise<Question>;
  /** Runs at most once, after the button. The person need not be a member yet. */
  finish(data: Data, person: PersonRow): Promise<Words>;
  /** The link is spent without success: cancelled, denied or refused. */
  abandon?(data: Data, error: SoPaLError): void | Promise<void>;
}

interface Step {
  ticket: string;
  provider: string;
  /** The value of a cookie, which holds every step to the browser that took the first. */
  browser: string;
}

export class BrowserFlow {
  readonly store: Store;
  readonly #purposes = new Map<string, Purpose<unknown>>();
  readonly #tickets: Pending<{ purpose: string; data: unknown }>;
  readonly #attempts: Pending<Step & Attempt & { verifier: string }>;
  readonly #questions: Pending<Step & { account: SignedIn; person: number }>;

  constructor(private readonly signIn: SignIn) {
    this.store = signIn.store;
    this.#tickets = new Pending(signIn.store, 'ticket');
    this.#attempts = new Pending(signIn.store, 'browser');
    this.#questions = new Pending(signIn.store, 'question');
  }

  define<Data>(name: string, purpose: Purpose<Data>): void {
    this.#purposes.set(name, purpose);
  }

  /** A link that serves one proof. `data` is JSON, and is kept sealed until then. */
  async begin(
    purpose: string,
    data: unknown,
    { lifeMs }: { lifeMs?: number } = {},
  ): Promise<{ url: string; expiresAt: number }> {
    const ticket = newToken();
    const expiresAt = await this.#tickets.put(ticket, { purpose, data }, lifeMs);
    const url = new URL(`open/${ticket}`, await redirectUriOf(this.store));
    return { url: url.href, expiresAt };
  }

  /** The provider's address, or a page on which to choose one. Opening a link does not spend it. */
  async open(ticket: string, chosen: string | undefined, browser: string): Promise<Page | URL> {
    const { store } = this.signIn;
    await this.#tickets.require(ticket);
    const rows = await providerRows(store.read);
    if (chosen === undefined && rows.length > 1) {
      return {
        title: `Sign in to ${(await readSettings(store.read)).name}`,
        text: 'Choose where you have an account.',
        links: rows.map(({ id, label }) => ({ label, href: `?provider=${id}` })),
      };
    }
    const { provider, connection } = await this.signIn.connect(chosen);
    const verifier = newToken();
    const attempt = {
      redirectUri: await redirectUriOf(store),
      state: newToken(),
      nonce: newToken(),
      challenge: challengeOf(verifier),
    };
    const url = await connection.authorizationUrl(attempt);
    const step = { ticket, provider: provider.id, browser };
    await this.#attempts.put(attempt.state, { ...step, ...attempt, verifier });
    return url;
  }

  /** Takes the provider's answer, and returns the question. */
  async ask(answer: URLSearchParams, browser: string): Promise<Page> {
    const attempt = await take(this.#attempts, answer.get('state') ?? '', browser);
    const { ticket } = attempt;
    const { purpose, data } = await this.#tickets.require(ticket);
    try {
      const { provider, connection } = await this.signIn.connect(attempt.provider);
      const account = await connection.signIn(answer, attempt, attempt.verifier);
      const person = await this.store.write(async (writer) =>
        admit(writer, provider, await withBestAddress(writer, account, provider.settings.domains)),
      );
      const { button, ...words } = await this.#purposes.get(purpose)!.question(data, person);
      const token = newToken();
      const step = { ticket, provider: provider.id, browser };
      await this.#questions.put(token, { ...step, account, person: person.no });
      return { ...words, form: { action: CONFIRM_PATH, fields: { token }, button } };
    } catch (error) {
      await this.#tickets.take(ticket);
      throw await this.#abandon(purpose, data, error);
    }
  }

  async confirm(token: string, yes: boolean, browser: string): Promise<Page> {
    const { ticket, provider, account, person } = await take(this.#questions, token, browser);
    const { purpose, data } = await this.#tickets.take(ticket);
    if (!yes) {
      await this.store.write((writer) => dropIfUnused(writer, person));
      const cancelled = new SoPaLError('sign-in-cancelled', 'the sign-in was cancelled');
      await this.#abandon(purpose, data, cancelled);
      return { title: 'Cancelled', text: 'You can close this page.' };
    }
    try {
      const connected = await this.signIn.connect(provider);
      const no = await this.signIn.link(
        connected,
        account,
        async (writer, chosen) => (await admit(writer, connected.provider, chosen)).no,
      );
      const confirmed = await personNumbered(this.store.read, no);
      return await this.#purposes.get(purpose)!.finish(data, confirmed!);
    } catch (error) {
      throw await this.#abandon(purpose, data, error);
    }
  }

  async #abandon(purpose: string, data: unknown, error: unknown): Promise<unknown> {
    const reason =
      error instanceof SoPaLError ? error : new SoPaLError('server-error', 'the sign-in failed');
    await this.#purposes.get(purpose)?.abandon?.(data, reason);
    return error;
  }
}

async function take<Body extends Step>(
  pending: Pending<Body>,
  token: string,
  browser: string,
): Promise<Body> {
  if ((await pending.require(token)).browser !== browser) {
    const message = 'this sign-in was started in another browser, or cookies are blocked';
    throw new SoPaLError('wrong-state', message);
  }
  return pending.take(token);
}
