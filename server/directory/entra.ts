// Microsoft Entra, read with an application permission. Each read is the first round of a delta
// query. Following the delta link instead would need a copy of the directory, erased people and all.
import { z } from 'zod';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import { Api } from '../sign-in/sources/api.js';
import {
  application,
  entry,
  isGuest,
  principalAddress,
  subjectOf,
  tenantId,
} from '../sign-in/sources/entra.js';
import { OAuthClient } from '../sign-in/sources/oauth.js';
import { text } from '../sign-in/sources/settings.js';
import { addressOf, nameOf } from '../sign-in/sources/source.js';
import type { Web } from '../sign-in/sources/web.js';
import type { Directory } from './directory.js';

const FIRST_PAGE =
  '/users/delta?$select=displayName,mail,userPrincipalName,accountEnabled,userType,companyName,manager';

const settings = z.object({
  tenant: text({ label: 'Tenant ID', help: "On the registration's overview." }, tenantId()),
  ...application,
});

const removable = z.object({ id: z.string(), '@removed': z.object({}).optional() });
const user = entry.extend({
  ...removable.shape,
  companyName: z.string().nullish(),
  'manager@delta': z.array(removable).optional(),
});
const page = z
  .object({
    value: z.array(user),
    '@odata.nextLink': z.string().nullish(),
    '@odata.deltaLink': z.string().nullish(),
  })
  // Only a delta link shows that the list is whole.
  .refine((one) => one['@odata.nextLink'] || one['@odata.deltaLink']);
const forgotten = z.object({ error: z.object({ code: z.string().regex(/^syncStateNotFound$/i) }) });

type User = z.infer<typeof user> & { manager?: string };

/** A user can recur, each time with some of their properties. Later ones are newer. */
function gather(changes: User[]): User[] {
  const users = new Map<string, User>();
  for (const change of changes) {
    const known = { ...users.get(change.id), ...change };
    for (const { id, '@removed': removed } of change['manager@delta'] ?? []) {
      if (!removed) known.manager = id;
      else if (known.manager === id) known.manager = undefined;
    }
    if (change['@removed']) users.delete(change.id);
    else users.set(change.id, known);
  }
  return [...users.values()];
}

async function usersAt(web: Web, base: string, token: string, tries = 2): Promise<User[]> {
  let lost = false;
  const api = new Api(web, {
    base,
    token,
    judge({ status, body }) {
      lost = status === 410 || forgotten.safeParse(body).success;
      return undefined;
    },
  });
  try {
    const pages = await api.pages(FIRST_PAGE, page, (one) => one['@odata.nextLink']);
    return gather(pages.flatMap(({ value }) => value));
  } catch (error) {
    if (lost && tries > 1) return usersAt(web, base, token, tries - 1);
    if (codeOf(error) !== 'permission-missing' && codeOf(error) !== 'token-revoked') throw error;
    const message =
      "Entra refuses to list users: the application needs the application permission User.Read.All, with an administrator's consent";
    throw new SoPaLError('permission-missing', message);
  }
}

export const entra: Directory<typeof settings> = {
  label: 'Microsoft Entra',
  summary: 'Through an app registration with the application permission User.Read.All.',
  settings,
  async read({ tenant, clientId, clientSecret, loginUrl, apiUrl }, web) {
    const [server, scope] = [`${loginUrl}/${tenant.toLowerCase()}/v2.0`, `${apiUrl}/.default`];
    const client = new OAuthClient(web, {
      clientId,
      clientSecret,
      scope,
      server,
      postsSecret: true,
    });
    const { access } = await client.grant('client_credentials', { scope });
    const users = await usersAt(web, `${apiUrl}/v1.0`, access);
    return users
      .filter((one) => !isGuest(one))
      .map((one) => ({
        key: one.id,
        name: nameOf(one.displayName),
        addresses: [addressOf(one.mail), principalAddress(one.userPrincipalName)].filter(
          (address) => address !== null,
        ),
        company: nameOf(one.companyName),
        manager: one.manager,
        // So are the accounts of rooms and shared mailboxes, as a rule.
        disabled: one.accountEnabled === false,
        account: subjectOf(tenant, one.id),
      }));
  },
};
