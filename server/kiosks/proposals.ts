import { SoPaLError } from '../../protocol/errors.js';
import type { Proposal } from '../../protocol/kiosk-api.js';
import type { Db } from '../db/schema.js';
import { confirmTie, proposeTie } from '../group/confirmations.js';
import type { PersonRow } from '../group/people.js';
import { personNumbered } from '../group/people.js';
import { suspensionOf } from '../group/suspension.js';
import { countingTies, tieOf } from '../group/ties.js';
import type { BrowserFlow } from '../sign-in/browser-flow.js';
import { hasProviders } from '../sign-in/providers.js';

const PURPOSE = 'kiosk-tie';

export type Pair = [number, number];

interface Request {
  kiosk: string;
  /** The one who is to confirm, then the other. */
  pair: Pair;
}

/** How a tie between two people stands. */
export async function proposalBetween(db: Db, pair: Pair, now: number): Promise<Proposal> {
  const { a, b } = tieOf(...pair);
  // In this order, a tie that is made between two of the queries is not taken for a refusal.
  const proposed = await db
    .selectFrom('proposals')
    .select('a')
    .where((where) => where.and({ a, b }))
    .where('expires_at', '>', now)
    .executeTakeFirst();
  const words = await db
    .selectFrom('confirmations')
    .select('person')
    .where('person', 'in', pair)
    .where('other', 'in', pair)
    .where('expires_at', '>', now)
    .execute();
  const tied = await countingTies(db)
    .select('a')
    .where((where) => where.and({ a, b }))
    .executeTakeFirst();
  if (tied) return { state: 'tied', confirmed: [true, true] };
  const confirmed = (no: number): boolean => words.some(({ person }) => person === no);
  return {
    state: proposed ? 'waiting' : 'declined',
    confirmed: [confirmed(pair[0]), confirmed(pair[1])],
  };
}

/** Ties proposed at kiosks. A kiosk only asks: each of the two answers on a device of their own. */
export class Proposals {
  readonly #browser: BrowserFlow;

  constructor(browser: BrowserFlow) {
    this.#browser = browser;
    const { store } = browser;
    browser.define<Request>(PURPOSE, {
      question: async (request, person) => ({
        title: `Add a tie with ${await this.#otherOf(store.read, request, person)}?`,
        text: `It was proposed at ${request.kiosk}, and counts once you have both confirmed it.`,
        button: 'Confirm the tie',
      }),
      finish: (request, person) =>
        store.write(async (writer) => {
          const other = await this.#otherOf(writer.db, request, person);
          return (await confirmTie(writer, ...request.pair))
            ? { title: 'The tie is added', text: `You and ${other} have both confirmed it.` }
            : { title: 'Confirmed', text: `The tie counts once ${other} has confirmed it too.` };
        }),
    });
  }

  /** Returns a link for each of the two to confirm by, or `null` if the group has no provider. */
  async propose(kiosk: string, [one, other]: Pair): Promise<[string, string] | null> {
    const browser = this.#browser;
    const { store } = browser;
    if (one === other) throw new SoPaLError('bad-request', 'a tie needs two people');
    await store.write(async (writer) => {
      for (const person of [one, other]) await this.#require(writer.db, person);
      await proposeTie(writer, one, other, kiosk);
    });
    if (!(await hasProviders(store))) return null;
    const link = async (pair: Pair): Promise<string> =>
      (await browser.begin(PURPOSE, { kiosk, pair } satisfies Request)).url;
    return [await link([one, other]), await link([other, one])];
  }

  /** The name of the other, if `person` is the one who was asked and the proposal stands. */
  async #otherOf(db: Db, { pair }: Request, person: PersonRow): Promise<string> {
    if (person.no !== pair[0]) {
      throw new SoPaLError('forbidden', 'this code is for someone else: scan the one by your name');
    }
    const { state } = await proposalBetween(db, pair, this.#browser.store.now());
    if (state === 'tied') throw new SoPaLError('already-tied', 'the two of you are tied already');
    if (state === 'declined') throw new SoPaLError('not-found', 'this tie is no longer proposed');
    const { id, name } = await this.#require(db, pair[1]);
    return name ?? id;
  }

  async #require(db: Db, no: number): Promise<PersonRow> {
    const person = await personNumbered(db, no);
    if (person && !(await suspensionOf(db, no))) return person;
    throw new SoPaLError('unknown-person', 'one of the two is no longer in the group');
  }
}
