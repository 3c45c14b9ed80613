// Only integers and text are stored, so that every query runs alike on SQLite and PostgreSQL.
// Times are in milliseconds, and bytes in base64url. A feature adds its tables to `Tables` by
// declaration merging, and refers to `people` with "on delete cascade" so that erasure is whole.
import type { Kysely } from 'kysely';

export type SourceKind = 'file' | 'directory' | 'provider' | 'contacts' | 'in-person';
export type DeviceKind = 'member' | 'kiosk';

/** Who suspended someone: the operator, or the file or directory called `source`. */
export interface Suspender {
  cause: 'operator' | 'file' | 'directory';
  source: string | null;
}

export interface Tables {
  /** Single values as JSON: the schema's version, the secret, the certificate, the settings. */
  meta: { key: string; value: string };
  /** `no` is never given out twice, as an ersatz person's seed follows from it. */
  people: {
    no: number;
    id: string;
    name: string | null;
    joined_at: number | null;
    /** The e-mail address that the operator's source gives, in lower case. */
    address: string | null;
    company: string | null;
  };
  suspensions: Suspender & { person: number; since: number };
  /** Keyed hashes of verified or rostered identifiers, such as `email:ada@example.com`. */
  identifiers: { hash: string; person: number };
  /** Keyed hashes of the IDs of people who asked to be erased. Imports leave them out. */
  erased: { hash: string };
  sources: { no: number; kind: SourceKind; name: string };
  /** One row for each source of a tie, with `a` below `b`. */
  ties: { a: number; b: number; source: number };
  /** Ties that a member has removed. They do not count, whatever their sources go on saying. */
  removed_ties: { a: number; b: number };
  /** One side's word that it wants a tie, waiting for the other's. */
  confirmations: { person: number; other: number; expires_at: number };
  /** A tie proposed at a kiosk, which each side is asked to confirm. */
  proposals: { a: number; b: number; kiosk: string; expires_at: number };
  devices: {
    id: string;
    kind: DeviceKind;
    person: number | null;
    name: string;
    public_key: string;
    token_hash: string;
    created_at: number;
    seen_at: number;
  };
  /** Bundles list a key until `expires_at`. Its row stays, so that it is never enrolled again. */
  revoked_keys: { public_key: string; expires_at: number; person: number | null };
  /** For a person, or for a kiosk of that name. */
  invites: {
    token_hash: string;
    person: number | null;
    kiosk: string | null;
    expires_at: number;
    used_at: number | null;
  };
  /** What members have uploaded to apps. */
  items: { app: string; person: number; value: string };
  /** What running servers must catch up with: a JSON list of changes for each write. */
  changes: { seq: number; list: string };
}

export type Db = Kysely<Tables>;

export type Row = Record<string, unknown>;

/** A database of either kind. Writes run one at a time, across all processes. */
export interface Database {
  readonly dialect: 'sqlite' | 'postgres';
  /** Sees only what has been committed. */
  readonly read: Db;
  /** Runs `action` in a transaction. @throws {SoPaLError} `busy` after `waitMs` without a turn. */
  transact<T>(action: (db: Db) => Promise<T>, waitMs: number): Promise<T>;
  /** Runs `action` on the data as it was at one moment, holding up no write. */
  snapshot<T>(action: (db: Db) => Promise<T>): Promise<T>;
  /** Every row of a table, `batch` at a time. `db` is that of a snapshot. */
  scan(db: Db, table: keyof Tables, batch: number): AsyncIterable<Row[]>;
  /** Calls `listener` whenever something may have been committed. Returns how to stop. */
  watch(listener: () => void): () => void;
  close(): Promise<void>;
}

export type DeviceRow = Tables['devices'];
