import { z } from 'zod';
import { MAX_TEAM } from '../../../formats/people/people.js';
import { SoPaLError } from '../../../protocol/errors.js';
import { Api } from './api.js';
import { OAuthClient } from './oauth.js';
import { line, list, secret, text, toggle, url } from './settings.js';
import { type Account, addressOf, domainOf, nameOf, type Source } from './source.js';
import type { Web } from './web.js';

const SELECT = '$select=id,displayName,mail,userPrincipalName,accountEnabled';

const settings = z.object({
  tenants: list(
    { label: 'Tenant IDs', help: 'Only accounts in these directories can sign in.' },
    line().regex(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, 'must hold GUIDs, not names'),
    1,
  ),
  clientId: text({ label: 'Application (client) ID', help: "On the registration's overview." }),
  clientSecret: secret({ label: 'Client secret', help: "The secret's value, not its ID." }),
  orgChart: toggle(
    {
      label: 'Read manager, reports and team',
      help: "Needs an administrator's consent to the delegated permission User.Read.All.",
    },
    true,
  ),
  loginUrl: url(
    { label: 'Sign-in address', help: 'Differs in a national cloud.', advanced: true },
    'https://login.microsoftonline.com',
  ),
  apiUrl: url(
    { label: 'Graph address', help: 'Differs in a national cloud.', advanced: true },
    'https://graph.microsoft.com',
  ),
});

const entry = z.object({
  '@odata.type': z.string().optional(),
  id: z.string().min(1),
  displayName: z.string().nullish(),
  mail: z.string().nullish(),
  userPrincipalName: z.string().nullish(),
  accountEnabled: z.boolean().nullish(),
});
const page = z.object({ value: z.array(entry), '@odata.nextLink': z.string().nullish() });
const notFound = z.object({ error: z.object({ code: z.literal('Request_ResourceNotFound') }) });

type Entry = z.infer<typeof entry>;

/** `sub` differs for each application and matches nothing in Graph; tenant and object ID do. */
function subjectOf(tenant: string, objectId: string): string {
  return `entra:${tenant}:${objectId}`.toLowerCase();
}

/** The chart also holds outside contacts, and people who have left. */
function isColleague(found: Entry): boolean {
  const type = found['@odata.type'] ?? '#microsoft.graph.user';
  return type === '#microsoft.graph.user' && found.accountEnabled !== false;
}

/**
 * `mail` can be set to anything, but a principal name must lie in a domain that the tenant has
 * proved to own. An address in that same domain is as good as one that `xms_edov` vouches for.
 */
function verifiedMail({ mail, userPrincipalName }: Entry): string | null {
  const address = addressOf(mail);
  return domainOf(address) === domainOf(addressOf(userPrincipalName)) ? address : null;
}

async function colleagues(web: Web, base: string, token: string, me: string): Promise<Account[]> {
  const api = new Api(web, {
    base,
    token,
    judge: ({ status, body }) =>
      status === 404 && notFound.safeParse(body).success ? 'absent' : undefined,
  });
  const reportsOf = async (user: string): Promise<Entry[]> => {
    const path = `${user}/directReports?${SELECT}`;
    const pages = await api.pages(path, page, (one) => one['@odata.nextLink']);
    return pages.flatMap(({ value }) => value).filter(isColleague);
  };
  const found = await reportsOf('/me');
  const manager = await api.find(`/me/manager?${SELECT}`, entry);
  if (manager && isColleague(manager)) {
    const team = await reportsOf(`/users/${encodeURIComponent(manager.id)}`);
    found.push(manager, ...(team.length <= MAX_TEAM ? team : []));
  }
  const tenant = me.split(':')[1]!;
  return found
    .map((one) => ({
      subject: subjectOf(tenant, one.id),
      name: nameOf(one.displayName),
      email: verifiedMail(one),
    }))
    .filter(({ subject }) => subject !== me);
}

export const entra: Source<typeof settings> = {
  label: 'Microsoft Entra',
  summary: "Sign-in with a work account, and ties to each member's manager, reports and team.",
  loopback: true,
  settings,
  connect({ tenants, clientId, clientSecret, orgChart, loginUrl, apiUrl }, web) {
    const issuerOf = (tenant: unknown): string => `${loginUrl}/${tenant}/v2.0`;
    const scope = `openid profile email${orgChart ? ` offline_access ${apiUrl}/User.Read.All` : ''}`;
    const clientFor = (tenant: string): OAuthClient =>
      new OAuthClient(web, {
        clientId,
        clientSecret,
        scope,
        server: issuerOf(tenant),
        discoveredIssuer: tenant === 'organizations' ? issuerOf('{tenantid}') : undefined,
        tokenIssuer: ({ tid }) => issuerOf(tid),
      });
    const client = clientFor(tenants.length === 1 ? tenants[0]! : 'organizations');
    return {
      ...client.common(),
      async signIn(answer, attempt, verifier) {
        const { tokens, claims } = await client.redeem(answer, attempt, verifier);
        const { tid, oid } = claims;
        if (typeof tid !== 'string' || !tenants.includes(tid.toLowerCase())) {
          throw new SoPaLError('wrong-tenant', 'this account belongs to another organisation');
        }
        if (claims.iss !== issuerOf(tid)) {
          throw new SoPaLError('wrong-issuer', "the token was not issued by the account's tenant");
        }
        if (typeof oid !== 'string') {
          throw new SoPaLError('provider-failed', "the provider's token names no object ID");
        }
        const verified = ['true', '1'].includes(String(claims.xms_edov).toLowerCase());
        const email = verified ? addressOf(claims.email) : null;
        const name = nameOf(claims.name, claims.preferred_username);
        return { subject: subjectOf(tid, oid), name, email, domain: domainOf(email), tokens };
      },
      ties: orgChart ? (token, me) => colleagues(web, `${apiUrl}/v1.0`, token, me) : undefined,
      async test() {
        await clientFor(tenants[0]!).grant('client_credentials', { scope: `${apiUrl}/.default` });
        return 'the tenant exists, and accepts the client ID and secret';
      },
    };
  },
};
