import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fromBase64Url } from '../protocol/bytes.js';
import { GroupSecret } from '../protocol/capabilities.js';
import { SoPaLError, wrapError } from '../protocol/errors.js';
import { readMeta } from './db/meta.js';
import { migrate } from './db/migrate.js';
import type { Database, Db } from './db/schema.js';
import { openSqlite } from './db/sqlite.js';

/** What a write has touched. Running servers read that part again from the database. */
export type Change =
  | { kind: 'tie'; a: number; b: number }
  /** Their name, their membership or their very existence. */
  | { kind: 'person'; person: number }
  | { kind: 'item'; app: string; person: number }
  /** A device was revoked. */
  | { kind: 'devices' }
  | { kind: 'settings' }
  /** Too much to list, as after a large import. */
  | { kind: 'everything' };

/** One write transaction. Whoever changes what servers keep in memory adds to `changes`. */
export interface Writer {
  readonly db: Db;
  readonly dialect: Database['dialect'];
  readonly secret: GroupSecret;
  readonly now: number;
  readonly changes: Change[];
}

export interface StoreOptions {
  dataDir: string;
  databaseUrl?: string;
  /** Whether to start a group where there is none. */
  create?: boolean;
  now?: () => number;
}

const MAX_LISTED_CHANGES = 20_000;
const KEPT_WRITES = 10_000;

/** A group's data. The server and every `admin` command open it alike, side by side. */
export class Store {
  private constructor(
    readonly database: Database,
    readonly secret: GroupSecret,
    readonly now: () => number,
  ) {}

  /** @throws {SoPaLError} `no-group`, `newer-version` or `bad-store`. */
  static async open({
    dataDir,
    create = false,
    now = () => Date.now(),
  }: StoreOptions): Promise<Store> {
    const path = join(dataDir, 'group.db');
    if (!create && !existsSync(path)) {
      throw new SoPaLError(
        'no-group',
        `there is no group in ${dataDir}: import a file or start the server first`,
      );
    }
    let database: Database | undefined;
    try {
      mkdirSync(dataDir, { recursive: true, mode: 0o700 });
      database = openSqlite(path);
      await migrate(database);
      const secret = await readMeta<string>(database.read, 'secret');
      return new Store(database, new GroupSecret(fromBase64Url(secret!)), now);
    } catch (error) {
      await database?.close();
      throw wrapError('bad-store', `cannot open the group's data in ${dataDir}`, error);
    }
  }

  get read(): Db {
    return this.database.read;
  }

  /** Runs `action` all or nothing, and logs its changes for running servers. */
  write<T>(action: (writer: Writer) => Promise<T>, waitMs = 10_000): Promise<T> {
    return this.database.transact(async (db) => {
      const { dialect } = this.database;
      const writer: Writer = { db, dialect, secret: this.secret, now: this.now(), changes: [] };
      const result = await action(writer);
      if (writer.changes.length > 0) await logChanges(writer);
      return result;
    }, waitMs);
  }

  close(): Promise<void> {
    return this.database.close();
  }
}

/** The number of the last write that changed something. */
export async function lastChange(db: Db): Promise<number> {
  const row = await db
    .selectFrom('changes')
    .select((select) => select.fn.max('seq').as('seq'))
    .executeTakeFirstOrThrow();
  return row.seq ?? 0;
}

async function logChanges({ db, changes }: Writer): Promise<void> {
  const list: Change[] = changes.length > MAX_LISTED_CHANGES ? [{ kind: 'everything' }] : changes;
  const seq = (await lastChange(db)) + 1;
  await db
    .insertInto('changes')
    .values({ seq, list: JSON.stringify(list) })
    .execute();
  await db
    .deleteFrom('changes')
    .where('seq', '<=', seq - KEPT_WRITES)
    .execute();
}
