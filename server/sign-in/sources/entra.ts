import { z } from 'zod';
import { MAX_TEAM } from '../../../formats/people/people.js';
import { codeOf, SoPaLError } from '../../../protocol/errors.js';
import { Api } from './api.js';
import { type Claims, OAuthClient } from './oauth.js';
import { line, list, secret, text, toggle, url } from './settings.js';
import { type Account, addressOf, domainOf, nameOf, type Source, vouchedFor } from './source.js';
import type { Web } from './web.js';

const SELECT = '$select=id,displayName,mail,userPrincipalName,accountEnabled,userType';

export const tenantId = (): z.ZodString =>
  line().regex(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, 'must hold GUIDs, not names');

/** The registered application, which a sign-in and a directory both need. */
export const application = {
  clientId: text({ label: 'Application (client) ID', help: "On the registration's overview." }),
  clientSecret: secret({ label: 'Client secret', help: "The secret's value, not its ID." }),
  loginUrl: url(
    { label: 'Sign-in address', help: 'Differs in a national cloud.', advanced: true },
    'https://login.microsoftonline.com',
  ),
  apiUrl: url(
    { label: 'Graph address', help: 'Differs in a national cloud.', advanced: true },
    'https://graph.microsoft.com',
  ),
};

const settings = z.object({
  tenants: list(
    { label: 'Tenant IDs', help: 'Only accounts in these directories can sign in.' },
    tenantId(),
    1,
  ),
  ...application,
  orgChart: toggle(
    {
      label: 'Read manager, reports and team',
      help: "Needs an administrator's consent to the delegated permission User.Read.All.",
    },
    true,
  ),
});

export const entry = z.object({
  '@odata.type': z.string().optional(),
  id: z.string().min(1),
  displayName: z.string().nullish(),
  mail: z.string().nullish(),
  userPrincipalName: z.string().nullish(),
  accountEnabled: z.boolean().nullish(),
  userType: z.string().nullish(),
});
const page = z.object({ value: z.array(entry), '@odata.nextLink': z.string().nullish() });
const organisation = z.object({
  value: z.array(z.object({ verifiedDomains: z.array(z.object({ name: z.string() })) })),
});
const notFound = z.object({ error: z.object({ code: z.literal('Request_ResourceNotFound') }) });

type Entry = z.infer<typeof entry>;

/** `sub` differs for each application and matches nothing in Graph; tenant and object ID do. */
export function subjectOf(tenant: string, objectId: string): string {
  return `entra:${tenant}:${objectId}`.toLowerCase();
}

/** Old accounts have no `userType`, and then the principal name tells. */
export function isGuest({ userType, userPrincipalName }: Omit<Entry, 'id'>): boolean {
  return userType ? userType === 'Guest' : /#EXT#/i.test(userPrincipalName ?? '');
}

/** The chart also holds guests, outside contacts, and people who have left. */
function isColleague(found: Entry): boolean {
  const type = found['@odata.type'] ?? '#microsoft.graph.user';
  return type === '#microsoft.graph.user' && found.accountEnabled !== false && !isGuest(found);
}

/** A principal name as an address. One made up for someone from another tenant is none. */
export function principalAddress(name: unknown): string | null {
  const address = addressOf(name);
  return address?.includes('#ext#') ? null : address;
}

/**
 * `mail` can be set to anything, so it counts only in a domain that the tenant has proved to own.
 * Every principal name lies in such a domain, and Graph is asked only if that leaves a doubt.
 */
async function provedDomains(api: Api, found: Entry[]): Promise<Set<string | null>> {
  const domains = new Set(found.map((one) => domainOf(addressOf(one.userPrincipalName))));
  if (found.every(({ mail }) => !mail || domains.has(domainOf(addressOf(mail))))) return domains;
  const answer = await api
    .get('/organization?$select=verifiedDomains', organisation)
    .catch((error: unknown) => {
      if (!['permission-missing', 'provider-failed'].includes(codeOf(error) ?? '')) throw error;
    });
  for (const { name } of answer?.value[0]?.verifiedDomains ?? []) domains.add(name.toLowerCase());
  return domains;
}

/**
 * The addresses that an ID token vouches for. Someone without a mailbox has no `email`, and so no
 * `xms_edov`, but the tenant has proved the domain of their principal name.
 * @throws {SoPaLError} `not-admitted` for a guest.
 */
function addressesIn(claims: Claims, tenant: string): Pick<Account, 'email' | 'aliases'> {
  const { acct, idp, upn, preferred_username, email, xms_edov } = claims;
  // `acct` is an optional claim. Without it, `idp` shows whose account is kept elsewhere.
  const foreign = idp !== undefined && !String(idp).includes(tenant);
  if (acct === undefined ? foreign || /#EXT#/i.test(String(upn)) : String(acct) !== '0') {
    const message = 'this account is a guest of the organisation: ask the operator for an invite';
    throw new SoPaLError('not-admitted', message);
  }
  const verified = ['true', '1'].includes(String(xms_edov).toLowerCase());
  return vouchedFor([
    verified ? addressOf(email) : null,
    foreign ? null : principalAddress(upn ?? preferred_username),
  ]);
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
  const proved = await provedDomains(api, found);
  return found
    .map(({ id, displayName, mail, userPrincipalName }) => ({
      subject: subjectOf(tenant, id),
      name: nameOf(displayName),
      ...vouchedFor([
        proved.has(domainOf(addressOf(mail))) ? addressOf(mail) : null,
        principalAddress(userPrincipalName),
      ]),
    }))
    .filter(({ subject }) => subject !== me);
}

export const entra: Source<typeof settings> = {
  label: 'Microsoft Entra',
  summary: "Sign-in with a work account, and ties to each member's manager, reports and team.",
  loopback: 'localhost',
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
        postsSecret: true,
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
        const addresses = addressesIn(claims, tid);
        const name = nameOf(claims.name, claims.preferred_username);
        const domain = domainOf(addresses.email);
        return { subject: subjectOf(tid, oid), name, ...addresses, domain, tokens };
      },
      ties: orgChart ? (token, me) => colleagues(web, `${apiUrl}/v1.0`, token, me) : undefined,
      async test() {
        await clientFor(tenants[0]!).grant('client_credentials', { scope: `${apiUrl}/.default` });
        return 'the tenant exists, and accepts the client ID and secret';
      },
    };
  },
};
