// The providers that an operator has set up.
import { SoPaLError } from '../../protocol/errors.js';
import { CALLBACK_PATH } from '../../protocol/sign-in.js';
import type { Db, Tables } from '../db/schema.js';
import type { Store } from '../db/store.js';
import { addressOf } from '../group/address.js';
import { checkSettings, type ProviderSettings, schemaOf, sourceOf } from './provider-settings.js';
import { replaceReports, TOKEN_REVOKED } from './reports.js';
import type { SettingValue } from './sources/settings.js';
import type { Connection } from './sources/source.js';
import { openWeb, type Web } from './sources/web.js';
import { StoredSettings } from './stored-settings.js';

export type ProviderRow = Tables['providers'];

export interface Provider {
  id: string;
  kind: string;
  label: string;
  settings: ProviderSettings;
}

export interface ProviderInput {
  /** Defaults to the kind. An id in use changes that provider. */
  id?: string;
  kind: string;
  label?: string;
  /** Those left out keep their stored values. A blank one is reset, but a blank secret is kept. */
  settings: Record<string, unknown>;
}

export interface ProviderSummary extends Omit<Provider, 'settings'> {
  /** All but the secrets. */
  settings: Record<string, SettingValue>;
  secretsSet: string[];
  accounts: number;
  /** The accounts whose ties could not be read last time, and one of the reasons. */
  failing: number;
  lastError: string | null;
}

/** The address that the operator registers with a provider. */
export async function redirectUriOf(store: Store): Promise<string> {
  return (await addressOf(store)).urls[0]!.replace(/\/$/, '') + CALLBACK_PATH;
}

export function providerRows(db: Db): Promise<ProviderRow[]> {
  return db.selectFrom('providers').selectAll().orderBy('id').execute();
}

export async function hasProviders(store: Store): Promise<boolean> {
  return (await providerRows(store.read)).length > 0;
}

/** The provider with this id or, given none, the only one. */
export async function requireProvider(db: Db, id?: string): Promise<ProviderRow> {
  const rows = await providerRows(db);
  const row = rows.find((one) => one.id === id || (id === undefined && rows.length === 1));
  if (row) return row;
  if (rows.length === 0) {
    throw new SoPaLError('no-provider', 'this group has no sign-in provider: join with an invite');
  }
  const ids = rows.map((one) => one.id).join(', ');
  if (id === undefined) throw new SoPaLError('provider-needed', `choose a provider: ${ids}`);
  throw new SoPaLError('no-provider', `there is no provider ${JSON.stringify(id)}, only ${ids}`);
}

function storedSettings(
  { secret }: Store,
  { id, kind }: Pick<Provider, 'id' | 'kind'>,
): StoredSettings {
  return new StoredSettings(secret, `provider ${id}`, schemaOf(kind));
}

/** @throws {SoPaLError} `sealed`. */
export function openProvider(store: Store, row: ProviderRow): Provider {
  const { id, kind, label } = row;
  return { id, kind, label, settings: storedSettings(store, row).open(row) as ProviderSettings };
}

export function connectTo({ kind, settings }: Provider, web: Web): Connection {
  return sourceOf(kind).connect(settings, web);
}

export async function listProviders(store: Store): Promise<ProviderSummary[]> {
  const tallies = await store.read
    .selectFrom('accounts')
    .select(({ fn }) => [
      'provider',
      fn.countAll().as('accounts'),
      fn.count('problem').as('failing'),
      fn.max('problem').as('problem'),
    ])
    .groupBy('provider')
    .execute();
  return (await providerRows(store.read)).map(({ id, kind, label, ...row }) => {
    const tally = tallies.find(({ provider }) => provider === id);
    return {
      id,
      kind,
      label,
      ...storedSettings(store, { id, kind }).show(row),
      accounts: Number(tally?.accounts ?? 0),
      failing: Number(tally?.failing ?? 0),
      lastError: tally?.problem ? (JSON.parse(tally.problem) as Error).message : null,
    };
  });
}

/** Lays `input` over what is stored. `moved` says that it now stands for another application. */
async function draft(
  store: Store,
  db: Db,
  input: ProviderInput,
): Promise<{ provider: Provider; moved: boolean }> {
  const { kind } = input;
  const id = input.id?.trim() || kind;
  const source = sourceOf(kind);
  if (!/^[a-z\d][a-z\d-]{0,39}$/.test(id)) {
    const message = "a provider's id has up to 40 lower-case letters, digits and dashes";
    throw new SoPaLError('bad-setting', message);
  }
  const row = (await providerRows(db)).find((one) => one.id === id);
  if (row && row.kind !== kind) {
    throw new SoPaLError('bad-setting', `the id ${id} belongs to a provider of another kind`);
  }
  const label = input.label?.trim() || row?.label || source.label;
  if (label.length > 60) throw new SoPaLError('bad-setting', 'a label has up to 60 characters');

  const { settings, moved } = storedSettings(store, { id, kind }).overlay(
    row,
    input.settings,
    (given) => checkSettings(kind, given),
  );
  return { provider: { id, kind, label, settings }, moved };
}

/** Adds a provider or changes one. @throws {SoPaLError} `bad-setting`. */
export async function saveProvider(store: Store, input: ProviderInput): Promise<ProviderSummary> {
  const saved = await store.write(async ({ db }) => {
    const { provider, moved } = await draft(store, db, input);
    const { id, kind, label } = provider;
    const values = { label, ...storedSettings(store, provider).toRow(provider.settings) };
    await db
      .insertInto('providers')
      .values({ id, kind, ...values })
      .onConflict((conflict) => conflict.column('id').doUpdateSet(values))
      .execute();
    if (moved) {
      await db
        .updateTable('accounts')
        .set({ tokens: null, due_at: null, problem: JSON.stringify(TOKEN_REVOKED) })
        .where('provider', '=', id)
        .where('tokens', 'is not', null)
        .execute();
    }
    return id;
  });
  return (await listProviders(store)).find(({ id }) => id === saved)!;
}

/** Removes a provider with its tokens and its ties. Those who joined by it stay members. */
export function removeProvider(store: Store, id: string): Promise<void> {
  return store.write(async (writer) => {
    const { db } = writer;
    await requireProvider(db, id);
    const people = await db
      .deleteFrom('accounts')
      .where('provider', '=', id)
      .returning('person')
      .execute();
    for (const { person } of people) await replaceReports(writer, id, person, []);
    await db.deleteFrom('providers').where('id', '=', id).execute();
  });
}

/** Tries a stored provider, or settings not yet saved. It changes nothing. */
export async function testProvider(
  store: Store,
  which: string | ProviderInput,
): Promise<{ ok: boolean; message: string }> {
  try {
    const provider =
      typeof which === 'string'
        ? openProvider(store, await requireProvider(store.read, which))
        : (await draft(store, store.read, which)).provider;
    const connection = connectTo(provider, openWeb());
    return { ok: true, message: await connection.test(await redirectUriOf(store)) };
  } catch (error) {
    if (error instanceof SoPaLError) return { ok: false, message: error.message };
    throw error;
  }
}
