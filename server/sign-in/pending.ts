import { SoPaLError } from '../../protocol/errors.js';
import { SIGN_IN_MS } from '../../protocol/sign-in.js';
import type { Store } from '../db/store.js';
import { hashToken } from '../group/tokens.js';
import { seal, unseal } from './seal.js';

/** One step of a sign-in. It waits in the database, so that any instance can take the next. */
export class Pending<Body> {
  constructor(
    private readonly store: Store,
    private readonly step: string,
  ) {}

  /** Keeps `body` for whoever shows `token`. Returns when it expires. */
  put(token: string, body: Body, lifeMs: number = SIGN_IN_MS): Promise<number> {
    const hash = this.hash(token);
    return this.store.write(async ({ db, now, secret }) => {
      await db.deleteFrom('pending_sign_ins').where('expires_at', '<=', now).execute();
      const row = { hash, body: seal(secret, hash, body), expires_at: now + lifeMs };
      const added = await db
        .insertInto('pending_sign_ins')
        .values(row)
        .onConflict((conflict) => conflict.doNothing())
        .returning('hash')
        .execute();
      if (added.length === 0) throw new SoPaLError('wrong-state', 'that state is in use');
      return row.expires_at;
    });
  }

  async peek(token: string): Promise<Body | undefined> {
    const { read, secret, now } = this.store;
    const row = await read
      .selectFrom('pending_sign_ins')
      .selectAll()
      .where('hash', '=', this.hash(token))
      .where('expires_at', '>', now())
      .executeTakeFirst();
    return row && unseal<Body>(secret, row.hash, row.body);
  }

  /** @throws {SoPaLError} `wrong-state` if the token is unknown, used or too old. */
  async require(token: string): Promise<Body> {
    const body = await this.peek(token);
    if (body === undefined) throw gone();
    return body;
  }

  /** As `require`, but it succeeds once, however many ask at the same time. */
  async take(token: string): Promise<Body> {
    const body = await this.require(token);
    const { numDeletedRows } = await this.store.write(({ db }) =>
      db
        .deleteFrom('pending_sign_ins')
        .where('hash', '=', this.hash(token))
        .executeTakeFirstOrThrow(),
    );
    if (numDeletedRows === 0n) throw gone();
    return body;
  }

  private hash(token: string): string {
    return hashToken(`${this.step} ${token}`);
  }
}

function gone(): SoPaLError {
  return new SoPaLError('wrong-state', 'this sign-in is unknown, used or too old: start again');
}
