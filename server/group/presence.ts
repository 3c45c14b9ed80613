// Each running server keeps a row that says where it is. Invites name all that are there, so a
// second process takes nothing from the first, and leaves nothing behind.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { isLoopback } from '../../protocol/addresses.js';
import { codeOf } from '../../protocol/errors.js';
import type { ServerAddress } from '../../protocol/invite.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db, Tables } from '../db/schema.js';
import type { Store } from '../db/store.js';
import { MAX_URLS } from './own-addresses.js';

declare module '../db/schema.js' {
  interface Tables {
    /** `address` is a `ServerAddress` as JSON, and `relay` 1 if the server runs one. */
    servers: {
      id: string;
      machine: string;
      pid: number;
      address: string;
      relay: number;
      started_at: number;
      seen_at: number;
    };
  }
}

type Row = Tables['servers'];

/** How often a server must renew its row. */
export const RENEW_MS = 15_000;
const STALE_MS = 8 * RENEW_MS;
const IMPORT_WAIT_MS = 10 * 60_000;
const LEAVE_WAIT_MS = 1000;

function isRunning({ machine, pid, seen_at }: Row): boolean {
  if (Date.now() - seen_at > STALE_MS) return false;
  try {
    return machine !== hostname() || process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** The longest-running first. */
export async function runningServers(db: Db): Promise<Row[]> {
  const rows = await db.selectFrom('servers').selectAll().orderBy('started_at').execute();
  return rows.filter(isRunning);
}

/** A link has one pin: that of the first server that other computers can reach. */
function combine(addresses: ServerAddress[]): ServerAddress {
  const isLocal = (url: string): boolean => isLoopback(new URL(url).hostname);
  const { pin } = addresses.find(({ urls }) => !urls.every(isLocal)) ?? addresses[0]!;
  const urls = [...new Set(addresses.flatMap((one) => (one.pin === pin ? one.urls : [])))];
  urls.sort((a, b) => Number(isLocal(a)) - Number(isLocal(b)));
  return { urls: urls.slice(0, MAX_URLS), pin };
}

/** Records the address for invites. With no server left, the last one's stays. */
async function publish(db: Db): Promise<void> {
  const running = await runningServers(db);
  const ids = ['', ...running.map(({ id }) => id)];
  await db.deleteFrom('servers').where('id', 'not in', ids).execute();
  if (running.length === 0) return;
  const address = combine(running.map((row) => JSON.parse(row.address)));
  if (!isDeepStrictEqual(await readMeta(db, 'address'), address))
    await writeMeta(db, 'address', address);
}

/** This server's row. */
export class Presence {
  readonly #own = { id: randomUUID(), machine: hostname(), pid: process.pid };
  readonly #startedAt = Date.now();
  #left = false;

  /** @param address Asked each time, as the computer's addresses may change. */
  constructor(
    private readonly store: Store,
    readonly address: () => ServerAddress,
    private readonly relay: boolean,
  ) {}

  /** If invites lead here already, a server can start on a full disk or during an import. */
  async arrive(): Promise<void> {
    const { urls, pin } = this.address();
    const known = await readMeta<ServerAddress>(this.store.read, 'address');
    if (isDeepStrictEqual(known, { urls, pin })) await this.renew(0).catch(() => {});
    else await this.renew(IMPORT_WAIT_MS);
  }

  renew(waitMs?: number): Promise<void> {
    return this.store.write(async ({ db }) => {
      if (this.#left) return;
      const now = { address: JSON.stringify(this.address()), seen_at: Date.now() };
      await db
        .insertInto('servers')
        .values({ ...this.#own, ...now, relay: Number(this.relay), started_at: this.#startedAt })
        .onConflict((conflict) => conflict.column('id').doUpdateSet(now))
        .execute();
      await publish(db);
    }, waitMs);
  }

  /** If this fails, the other servers notice within minutes. */
  async leave(): Promise<void> {
    this.#left = true;
    await this.store
      .write(async ({ db }) => {
        await db.deleteFrom('servers').where('id', '=', this.#own.id).execute();
        await publish(db);
      }, LEAVE_WAIT_MS)
      .catch(() => {});
  }
}
