// Changes to the sign-in providers, with their lines in the log.

import { formatLink } from '../../protocol/invite.js';
import { CALLBACK_PATH } from '../../protocol/sign-in.js';
import type { Store } from '../db/store.js';
import { addressOf } from '../group/address.js';
import {
  type ProviderInput,
  type ProviderSummary,
  redirectUriOf,
  removeProvider,
  saveProvider,
} from '../sign-in/providers.js';
import { type Operator, recordAction } from './action-log.js';

export interface SignInAddresses {
  /** What the operator registers with a provider, by where the browser is sent back to. */
  redirectUris: { server: string; device: string };
  /** What they give to members. */
  signInLink: string;
}

export async function signInAddresses(store: Store): Promise<SignInAddresses> {
  return {
    redirectUris: {
      server: await redirectUriOf(store),
      device: `http://127.0.0.1${CALLBACK_PATH}`,
    },
    signInLink: formatLink(await addressOf(store)),
  };
}

export async function setProvider(
  store: Store,
  by: Operator,
  input: ProviderInput,
): Promise<ProviderSummary> {
  const saved = await saveProvider(store, input);
  const detail = `${saved.id}, admitting ${saved.settings.admit}`;
  await store.write((writer) => recordAction(writer, by, { kind: 'save-provider', detail }));
  return saved;
}

export async function dropProvider(store: Store, by: Operator, id: string): Promise<void> {
  await removeProvider(store, id);
  await store.write((writer) => recordAction(writer, by, { kind: 'remove-provider', detail: id }));
}
