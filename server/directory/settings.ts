// The directory that an operator has set up: one at most.
import type { z } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';
import type { Db, Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import type { ProviderKind } from '../sign-in/provider-settings.js';
import {
  fieldsOf,
  line,
  parseSettings,
  type SettingValue,
  text,
} from '../sign-in/sources/settings.js';
import { type Settings, StoredSettings } from '../sign-in/stored-settings.js';
import type { Directory } from './directory.js';
import { entra } from './entra.js';
import { google } from './google.js';
import { ldap } from './ldap.js';

const DIRECTORIES = new Map<string, Directory>(Object.entries({ ldap, entra, google }));

const everyMinutes = text(
  { label: 'Minutes between reads', help: 'With 0, it is read only when you say.' },
  line()
    .regex(/^\d{1,5}$/, 'must be a whole number of minutes')
    .default('60'),
);

export type DirectoryRow = Tables['directory'];

export interface DirectoryInput {
  kind: string;
  /** Those left out keep their stored values. A blank one is reset, but a blank secret is kept. */
  settings: Record<string, unknown>;
}

export interface Success {
  at: number;
  people: number;
  ties: number;
}

export interface Failure {
  at: number;
  /** `held` if the read waits for the operator. */
  code: string;
  message: string;
}

export interface DirectoryStatus {
  kind: string;
  label: string;
  /** All but the secrets. */
  settings: Record<string, SettingValue>;
  secretsSet: string[];
  nextAt: number | null;
  success: Success | null;
  failure: Failure | null;
  /** Whether the failure is the later of the two. */
  failing: boolean;
}

/** @throws {SoPaLError} `bad-setting`. */
export function directoryOf(kind: string): Directory {
  const directory = DIRECTORIES.get(kind);
  if (directory) return directory;
  const kinds = [...DIRECTORIES.keys()].join(', ');
  const message = `there is no kind of directory ${JSON.stringify(kind)}; there are ${kinds}`;
  throw new SoPaLError('bad-setting', message);
}

function schemaOf(kind: string): z.ZodObject {
  return directoryOf(kind).settings.extend({ everyMinutes });
}

export function directoryKinds(): ProviderKind[] {
  return [...DIRECTORIES].map(([kind, { label, summary }]) => ({
    kind,
    label,
    summary,
    fields: fieldsOf(schemaOf(kind)),
  }));
}

/** @throws {SoPaLError} `bad-setting`. */
export function checkDirectory({ kind, settings }: DirectoryInput): Settings {
  return parseSettings(schemaOf(kind), settings) as Settings;
}

export function storedSettings({ secret }: Pick<Store, 'secret'>, kind: string): StoredSettings {
  return new StoredSettings(secret, `directory ${kind}`, schemaOf(kind));
}

export function directoryRow(db: Db): Promise<DirectoryRow | undefined> {
  return db.selectFrom('directory').selectAll().executeTakeFirst();
}

/** @throws {SoPaLError} `no-directory`. */
export async function requireDirectory(db: Db): Promise<DirectoryRow> {
  const row = await directoryRow(db);
  if (row) return row;
  throw new SoPaLError('no-directory', 'this group has no directory: see `admin directory set`');
}

/** The time between reads, or 0 if there is no schedule. */
export function intervalOf(row: Pick<DirectoryRow, 'settings'>): number {
  return Number((JSON.parse(row.settings) as Settings).everyMinutes) * 60_000;
}

export async function directoryStatus(store: Store): Promise<DirectoryStatus | null> {
  const row = await directoryRow(store.read);
  if (!row) return null;
  const success: Success | null = JSON.parse(row.success ?? 'null');
  const failure: Failure | null = JSON.parse(row.failure ?? 'null');
  return {
    kind: row.kind,
    label: directoryOf(row.kind).label,
    ...storedSettings(store, row.kind).show(row),
    nextAt: row.due_at,
    success,
    failure,
    failing: failure !== null && failure.at > (success?.at ?? 0),
  };
}

/** What the settings would be with `input` laid over them. @throws {SoPaLError} `bad-setting`. */
export function draftOf(
  store: Pick<Store, 'secret'>,
  row: DirectoryRow | undefined,
  { kind, settings }: DirectoryInput,
): Settings {
  const check = (given: DirectoryInput['settings']): Settings =>
    checkDirectory({ kind, settings: given });
  return storedSettings(store, kind).overlay(row?.kind === kind ? row : undefined, settings, check)
    .settings;
}

/** Changes the directory's settings, or puts one of another kind in its place. */
export async function saveDirectory(writer: Writer, input: DirectoryInput): Promise<void> {
  const { db, now } = writer;
  const { kind } = input;
  const old = await directoryRow(db);
  const values = storedSettings(writer, kind).toRow(draftOf(writer, old, input));
  const { success = null, failure = null } = old?.kind === kind ? old : {};
  const due_at = intervalOf(values) > 0 ? now : null;
  await db.deleteFrom('directory').execute();
  await db
    .insertInto('directory')
    .values({ kind, ...values, due_at, reads: 0, outdated_below: 0, success, failure })
    .execute();
}
