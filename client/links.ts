// The accounts at providers that a member has linked.
import { z } from 'zod';
import type { LinkedAccount, SignInOptions } from '../protocol/sign-in.js';
import { linkedAccountSchema, signInOptionsSchema } from '../protocol/sign-in.js';
import type { Client } from './client.js';

export const LINKS_PATH = '/v1/account/links';
export const linksSchema = z.array(linkedAccountSchema);

/** The providers at which a member can link an account. */
export function linkOptions(client: Client): Promise<SignInOptions> {
  return client.membership.api.json({ method: 'GET', path: '/v1/sign-in' }, signInOptionsSchema);
}

export function linkedAccounts(client: Client): Promise<LinkedAccount[]> {
  return client.membership.api.json({ method: 'GET', path: LINKS_PATH }, linksSchema);
}

/** Has the server forget an account, its tokens and its ties. */
export async function unlinkAccount(client: Client, provider: string): Promise<void> {
  const path = `${LINKS_PATH}/${encodeURIComponent(provider)}`;
  await client.membership.api.call({ method: 'DELETE', path });
  await client.membership.sync();
}
