import { CompiledQuery } from 'kysely';
import { fromBase64Url } from '../../protocol/bytes.js';
import { GroupSecret } from '../../protocol/capabilities.js';
import { wrapError } from '../../protocol/errors.js';
import { readMeta } from './meta.js';
import { migrate, schemaVersion } from './migrate.js';
import { type Location, noGroup, openDatabase, placeOf } from './open.js';
import type { Database, Db } from './schema.js';

/** What a write has touched. Running servers read that part again from the database. */
export type Change =
  | { kind: 'tie'; a: number; b: number }
  /** Their name, their membership or their very existence. */
  | { kind: 'person'; person: number }
  | { kind: 'item'; app: string; person: number }
  /** A device was revoked or renamed, or its member suspended or readmitted. */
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
  readonly hooks: readonly Hooks[];
}

/** How a feature keeps its own tables right. Each runs inside the write that causes it. */
export interface Hooks {
  /** A person is about to be deleted. With `keepOut`, nothing may bring them back. */
  erasing?(writer: Writer, person: number, keepOut: boolean): Promise<void>;
  /** Two people have proved to be one, and `gone` is about to be deleted. */
  merging?(writer: Writer, gone: number, kept: number): Promise<void>;
  /** The write's own work is done, and `writer.changes` says what it touched. */
  ending?(writer: Writer): Promise<void>;
}

export interface StoreOptions extends Location {
  /** Whether to start a group where there is none. */
  create?: boolean;
  now?: () => number;
}

/** Past this many changes it is quicker to read everything again. */
export const MAX_LISTED_CHANGES = 20_000;
const KEPT_WRITES = 10_000;
const LAST_CHANGE = CompiledQuery.raw('select max(seq) as seq from changes');

/** A group's data. The server and every `admin` command open it alike, side by side. */
export class Store {
  private constructor(
    readonly database: Database,
    readonly secret: GroupSecret,
    readonly now: () => number,
    /** For the few files that are kept out of the database on purpose. It may not exist yet. */
    readonly dataDir: string,
    private readonly hooks: readonly Hooks[],
  ) {}

  /** @throws {SoPaLError} `no-group`, `newer-version`, `unavailable` or `bad-store`. */
  static async open(options: StoreOptions, hooks: readonly Hooks[]): Promise<Store> {
    const { create = false, now = () => Date.now() } = options;
    let database: Database | undefined;
    try {
      database = await openDatabase(options, create);
      if (!create && (await schemaVersion(database.read, database.dialect)) === 0) {
        throw noGroup(options);
      }
      await migrate(database);
      return new Store(database, await readSecret(database.read), now, options.dataDir, hooks);
    } catch (error) {
      await database?.close();
      throw wrapError('bad-store', `cannot open the group's data in ${placeOf(options)}`, error);
    }
  }

  get read(): Db {
    return this.database.read;
  }

  /** Runs `action` all or nothing, and logs its changes for running servers. */
  write<T>(action: (writer: Writer) => Promise<T>, waitMs = 10_000): Promise<T> {
    const { secret, hooks, database } = this;
    return database.transact(
      (db) => runWrite({ db, dialect: database.dialect, secret, now: this.now(), hooks }, action),
      waitMs,
    );
  }

  close(): Promise<void> {
    return this.database.close();
  }
}

/** The inside of `Store.write`, for whoever holds the transaction already. */
export async function runWrite<T>(
  parts: Omit<Writer, 'changes'>,
  action: (writer: Writer) => Promise<T>,
): Promise<T> {
  const writer: Writer = { ...parts, changes: [] };
  const result = await action(writer);
  for (const hook of writer.hooks) await hook.ending?.(writer);
  if (writer.changes.length > 0) await logChanges(writer);
  return result;
}

export async function readSecret(db: Db): Promise<GroupSecret> {
  return new GroupSecret(fromBase64Url((await readMeta<string>(db, 'secret'))!));
}

/** The number of the last write that changed something. Every request asks, so it is kept cheap. */
export async function lastChange(db: Db): Promise<number> {
  const { rows } = await db.executeQuery<{ seq: number | null }>(LAST_CHANGE);
  return rows[0]!.seq ?? 0;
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
