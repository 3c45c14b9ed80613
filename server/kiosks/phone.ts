import { SoPaLError } from '../../protocol/errors.js';
import type { PhoneLink } from '../../protocol/kiosk-api.js';
import type { DeviceRow } from '../db/schema.js';
import { newToken } from '../group/tokens.js';
import type { BrowserFlow } from '../sign-in/browser-flow.js';
import { Pending } from '../sign-in/pending.js';
import { hasProviders } from '../sign-in/providers.js';

const PURPOSE = 'kiosk-visit';
const LINK_MS = 5 * 60_000;
/** A kiosk asks every second, so an answer that has waited this long is for a screen that is gone. */
const ANSWER_MS = 30_000;

interface Request {
  kiosk: string;
  /** Where the answer goes: the kiosk's id and its ticket. */
  address: string;
}

type Answer = { person: number } | { message: string };

/** Signing in at a kiosk by phone. The link is for all to see; only the kiosk has the ticket. */
export class PhoneSignIn {
  readonly #browser: BrowserFlow;
  readonly #answers: Pending<Answer>;

  constructor(browser: BrowserFlow) {
    this.#browser = browser;
    this.#answers = new Pending(browser.store, PURPOSE);
    browser.define<Request>(PURPOSE, {
      question: ({ kiosk }, { id, name }) => ({
        title: `Sign in at ${kiosk}?`,
        text: `That kiosk will show the name and the ties of ${name ?? id}. Go on only if you are standing at it, and its screen says ${kiosk}.`,
        button: 'Yes, I am at this kiosk',
      }),
      finish: async ({ kiosk, address }, { no }) => {
        await this.#answers.put(address, { person: no }, ANSWER_MS);
        return { title: `Signed in at ${kiosk}`, text: 'Carry on at the kiosk.' };
      },
      abandon: async ({ address }, { message }) => {
        await this.#answers.put(address, { message }, ANSWER_MS).catch(() => {});
      },
    });
  }

  async begin(kiosk: DeviceRow): Promise<PhoneLink> {
    if (!(await hasProviders(this.#browser.store))) {
      throw new SoPaLError('no-provider', 'this event has no sign-in by phone: use your badge');
    }
    const ticket = newToken();
    const request: Request = { kiosk: kiosk.name, address: `${kiosk.id} ${ticket}` };
    const { url } = await this.#browser.begin(PURPOSE, request, { lifeMs: LINK_MS });
    return { url, ticket };
  }

  /** Who has signed in, once; `undefined` until then. @throws {SoPaLError} Why they did not. */
  async collect(kiosk: DeviceRow, ticket: string): Promise<number | undefined> {
    const address = `${kiosk.id} ${ticket}`;
    if (!(await this.#answers.peek(address))) return undefined;
    const answer = await this.#answers.take(address);
    if ('person' in answer) return answer.person;
    throw new SoPaLError('phone-sign-in-failed', answer.message);
  }
}
