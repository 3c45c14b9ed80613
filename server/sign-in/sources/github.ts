import { z } from 'zod';
import { Api, type Verdict } from './api.js';
import { OAuthClient } from './oauth.js';
import { retryAfterMs } from './retry.js';
import { secret, text, url } from './settings.js';
import { type Account, addressOf, domainOf, nameOf, type Source, vouchedFor } from './source.js';
import type { Reply } from './web.js';

const settings = z.object({
  clientId: text({ label: 'Client ID', help: "On the OAuth app's page." }),
  clientSecret: secret({ label: 'Client secret', help: 'Generated on the same page.' }),
  loginUrl: url(
    { label: 'Sign-in address', help: 'For Enterprise Server, https://HOST.', advanced: true },
    'https://github.com',
  ),
  apiUrl: url(
    { label: 'API address', help: 'For Enterprise Server, https://HOST/api/v3.', advanced: true },
    'https://api.github.com',
  ),
});

const user = z.object({
  id: z.int(),
  login: z.string(),
  name: z.string().nullish(),
  type: z.string(),
});
const address = z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() });
const limited = z.object({ message: z.string().regex(/rate limit/i) });

/** Both of GitHub's rate limits come as 403 or as 429. */
function judge({ status, headers, body }: Reply): Verdict | undefined {
  if (status !== 403 && status !== 429) return undefined;
  const asked = retryAfterMs(headers);
  if (asked !== undefined) return { throttledMs: asked };
  const reset = Number(headers.get('x-ratelimit-reset'));
  if (headers.get('x-ratelimit-remaining') === '0' && reset > 0) {
    return { throttledMs: Math.max(1000, reset * 1000 - Date.now()) };
  }
  return status === 429 || limited.safeParse(body).success ? { throttledMs: 60_000 } : undefined;
}

async function all<Item>(api: Api, path: string, item: z.ZodType<Item>): Promise<Item[]> {
  const next = (_: unknown, headers: Headers): string | undefined =>
    /<([^<>]*)>\s*;\s*rel="next"/.exec(headers.get('link') ?? '')?.[1];
  return (await api.pages(`${path}?per_page=100`, z.array(item), next)).flat();
}

export const github: Source<typeof settings> = {
  label: 'GitHub',
  summary: 'Sign-in with GitHub, and ties between people who follow each other.',
  loopback: '127.0.0.1',
  settings,
  connect({ clientId, clientSecret, loginUrl, apiUrl }, web) {
    const issuer = `${loginUrl}/login/oauth`;
    const client = new OAuthClient(web, {
      clientId,
      clientSecret,
      scope: 'user:email',
      without: ['nonce'],
      server: {
        issuer,
        authorization_endpoint: `${issuer}/authorize`,
        token_endpoint: `${issuer}/access_token`,
      },
    });
    const apiFor = (token: string): Api => new Api(web, { base: apiUrl, token, judge });
    // A login can be changed, and then taken by someone else. The number cannot.
    const accountOf = ({ id, login, name }: z.infer<typeof user>): Account => ({
      subject: `github:${new URL(loginUrl).host}:${id}`,
      name: nameOf(name, login),
      email: null,
    });
    return {
      ...client.common(),
      async signIn(answer, attempt, verifier) {
        const { tokens } = await client.redeem(answer, attempt, verifier);
        const api = apiFor(tokens.access);
        const me = await api.get('/user', user);
        const verified = (await all(api, '/user/emails', address))
          .filter((one) => one.verified)
          .sort((one, other) => Number(other.primary) - Number(one.primary));
        const addresses = vouchedFor(verified.map(({ email }) => addressOf(email)));
        return { ...accountOf(me), ...addresses, domain: domainOf(addresses.email), tokens };
      },
      async ties(token) {
        const api = apiFor(token);
        const following = await all(api, '/user/following', user);
        const followers = new Set((await all(api, '/user/followers', user)).map(({ id }) => id));
        return following
          .filter(({ id, type }) => type === 'User' && followers.has(id))
          .map(accountOf);
      },
    };
  },
};
