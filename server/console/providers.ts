// Changes to the sign-in providers, with their lines in the log.

import { isIP } from 'node:net';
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
  /** Why a provider may refuse the server's. */
  redirectWarning: string | null;
  /** What they give to members. */
  signInLink: string;
}

const RAW_ADDRESS =
  'Google and some others refuse an IP address as a redirect address. For sign-in from phones, give the server a name with --domain or --public-url.';

export async function signInAddresses(store: Store): Promise<SignInAddresses> {
  const server = await redirectUriOf(store);
  return {
    redirectUris: { server, device: `http://127.0.0.1${CALLBACK_PATH}` },
    redirectWarning: isIP(new URL(server).hostname.replace(/^\[|\]$/g, '')) ? RAW_ADDRESS : null,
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
