// Google Workspace, read as a service account.
import { createPrivateKey, sign } from 'node:crypto';
import { z } from 'zod';
import { parseEmail } from '../../formats/identifiers.js';
import { decodeJson, encodeJson, toBase64Url } from '../../protocol/bytes.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import { Api, type Verdict } from '../sign-in/sources/api.js';
import { googleSubject } from '../sign-in/sources/oidc.js';
import { persist, retryAfterMs } from '../sign-in/sources/retry.js';
import { isSafeUrl, line, longText, secret, text, url } from '../sign-in/sources/settings.js';
import { addressOf, nameOf } from '../sign-in/sources/source.js';
import { type Reply, request, type Web } from '../sign-in/sources/web.js';
import type { Directory } from './directory.js';

const SCOPE = 'https://www.googleapis.com/auth/admin.directory.user.readonly';
const FIELDS =
  'nextPageToken,kind,users(id,primaryEmail,aliases,name/fullName,suspended,archived,relations,organizations)';

function isPrivateKey(pem: string): boolean {
  try {
    return createPrivateKey(pem).asymmetricKeyType === 'rsa';
  } catch {
    return false;
  }
}

const keyFile = z.object({
  client_email: z.string(),
  private_key: z.string().refine(isPrivateKey),
  token_uri: z.string().refine(isSafeUrl).default('https://oauth2.googleapis.com/token'),
});

const settings = z.object({
  key: secret(
    { label: "Service account's key", help: 'All of the JSON file that Google gave you.' },
    longText()
      .trim()
      .refine(
        (json) => decodeJson(Buffer.from(json), keyFile),
        "must be a service account's JSON key",
      ),
  ),
  admin: text(
    {
      label: 'Administrator to act as',
      help: 'Their address, for domain-wide delegation. Leave it empty if the service account has an admin role.',
    },
    line().default(''),
  ),
  customer: text(
    { label: 'Customer ID', help: 'Needed if no administrator is named.', advanced: true },
    line().default('my_customer'),
  ),
  apiUrl: url(
    { label: 'API address', help: 'Of the Admin SDK.', advanced: true },
    'https://admin.googleapis.com',
  ),
});

const user = z.object({
  id: z.string().min(1),
  primaryEmail: z.string(),
  aliases: z.array(z.string()).default([]),
  name: z.object({ fullName: z.string().optional() }).optional(),
  suspended: z.boolean().default(false),
  archived: z.boolean().default(false),
  relations: z.array(z.object({ type: z.string(), value: z.string() }).partial()).default([]),
  organizations: z.array(z.object({ name: z.string().optional() })).default([]),
});
const page = z.object({
  // An empty page has no `users`, and this tells it from some other answer.
  kind: z.literal('admin#directory#users'),
  users: z.array(user).default([]),
  nextPageToken: z.string().optional(),
});
const granted = z.object({ access_token: z.string() });
const refusal = z.object({ error: z.string().regex(/^\w{1,60}$/) });
const reasons = z.object({
  error: z.object({ errors: z.array(z.object({ reason: z.string() })) }),
});

/** Google throttles with 403. */
function judge({ status, headers, body }: Reply): Verdict | undefined {
  const given = status === 403 ? (reasons.safeParse(body).data?.error.errors ?? []) : [];
  const throttled = given.some(({ reason }) => /rateLimitExceeded|quotaExceeded/i.test(reason));
  // Its quotas are by the minute, which three such waits outlast.
  return throttled ? { throttledMs: retryAfterMs(headers) ?? 21_000 } : undefined;
}

/** Trades a signed assertion for an access token (RFC 7523). */
async function accessToken(web: Web, json: string, admin: string): Promise<string> {
  const { client_email, private_key, token_uri } = keyFile.parse(JSON.parse(json));
  const iat = Math.floor(Date.now() / 1000);
  const claims = { iss: client_email, sub: admin || undefined, scope: SCOPE, aud: token_uri };
  const signed = [
    { alg: 'RS256', typ: 'JWT' },
    { ...claims, iat, exp: iat + 3600 },
  ]
    .map((part) => toBase64Url(encodeJson(part)))
    .join('.');
  const body = new URLSearchParams({
    grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
    assertion: `${signed}.${toBase64Url(sign('sha256', Buffer.from(signed), private_key))}`,
  });
  const reply = await persist(web, token_uri, () =>
    request(web, token_uri, { method: 'POST', body }),
  );
  const token = granted.safeParse(reply.body).data?.access_token;
  if (token) return token;
  const reason = refusal.safeParse(reply.body).data?.error ?? `HTTP ${reply.status}`;
  const advice =
    reason === 'unauthorized_client'
      ? `delegate the scope ${SCOPE} to it`
      : "check its key, the administrator's address and this server's clock";
  throw new SoPaLError(
    'provider-refused',
    `Google refuses the service account (${reason}): ${advice}`,
  );
}

export const google: Directory<typeof settings> = {
  label: 'Google Workspace',
  summary: 'Through a service account that may read users.',
  settings,
  async read({ key, admin, customer, apiUrl }, web) {
    const base = `${apiUrl}/admin/directory/v1`;
    const api = new Api(web, { base, token: await accessToken(web, key, admin), judge });
    const path = `/users?${new URLSearchParams({ customer, maxResults: '500', fields: FIELDS })}`;
    const pages = await api
      .pages(
        path,
        page,
        ({ nextPageToken: token }) =>
          token && `${base}${path}&pageToken=${encodeURIComponent(token)}`,
      )
      .catch((error: unknown) => {
        if (codeOf(error) !== 'permission-missing' && codeOf(error) !== 'token-revoked')
          throw error;
        const message =
          'Google refuses to list users: enable the Admin SDK API, and name an administrator who may read them';
        throw new SoPaLError('permission-missing', message);
      });
    const users = [
      ...new Map(pages.flatMap((one) => one.users).map((one) => [one.id, one])).values(),
    ];
    // A manager is named by text, which may be an address that they have since left for another.
    const byAddress = new Map([
      ...users.flatMap(({ id, aliases }) =>
        aliases.map((alias) => [alias.toLowerCase(), id] as const),
      ),
      ...users.map(({ id, primaryEmail }) => [primaryEmail.toLowerCase(), id] as const),
    ]);
    return users.map((one) => {
      const manager = one.relations.find(({ type }) => type === 'manager')?.value ?? '';
      return {
        key: one.id,
        name: nameOf(one.name?.fullName),
        // An alias proves nothing: a leaver's address often becomes one of their manager's.
        addresses: [addressOf(one.primaryEmail)].filter((address) => address !== null),
        company: nameOf(...one.organizations.map(({ name }) => name)),
        manager: byAddress.get(parseEmail(manager) ?? ''),
        disabled: one.suspended || one.archived,
        account: googleSubject(one.id),
      };
    });
  },
};
