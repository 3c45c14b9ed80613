import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { Api, type Verdict } from './api.js';
import { OAuthClient } from './oauth.js';
import { line, secret, text, toggle, url } from './settings.js';
import { type Account, nameOf, type Source } from './source.js';
import { type Reply, request } from './web.js';

/** Facebook counts calls by the hour, and does not say when it will take more. */
const THROTTLED_MS = 3_600_000;

const settings = z.object({
  clientId: text({ label: 'App ID', help: "Under the app's basic settings." }),
  clientSecret: secret({ label: 'App secret', help: 'On the same page.' }),
  friends: toggle(
    { label: 'Read friends', help: 'Needs the permission user_friends, granted in App Review.' },
    true,
  ),
  version: text(
    { label: 'Graph API version', help: 'Each lasts about two years.', advanced: true },
    line()
      .regex(/^v\d+\.\d+$/, 'must look like v26.0')
      .default('v26.0'),
  ),
  loginUrl: url(
    { label: 'Sign-in address', help: 'Where the login dialog is.', advanced: true },
    'https://www.facebook.com',
  ),
  apiUrl: url(
    { label: 'API address', help: 'Where the Graph API is.', advanced: true },
    'https://graph.facebook.com',
  ),
});

// Ids have more digits than a number can hold.
const user = z.object({ id: z.string().min(1), name: z.string().nullish() });
const page = z.object({
  data: z.array(user),
  paging: z.object({ next: z.string().optional() }).optional(),
});
const failure = z.object({ error: z.object({ code: z.number(), message: z.string().catch('') }) });

/** The error's code says what happened; the HTTP status may even be 200. */
function judge({ body }: Reply): Verdict | undefined {
  const code = failure.safeParse(body).data?.error.code;
  if (code === undefined) return undefined;
  if (code === 190 || code === 102) return 'revoked';
  if ([4, 17, 32, 341, 613].includes(code)) return { throttledMs: THROTTLED_MS };
  if (code === 10 || (code >= 200 && code <= 299)) return 'forbidden';
  return code === 1 || code === 2 ? 'retry' : 'failed';
}

/** Gives a refused token request the error code that OAuth has for it. */
function inOAuthTerms(reply: Reply): Reply {
  const error = failure.safeParse(reply.body).data?.error;
  if (!error) return reply;
  const badClient = error.code === 101 || /client secret/i.test(error.message);
  const other = error.code === 100 ? 'invalid_grant' : `error-${error.code}`;
  return { ...reply, status: 400, body: { error: badClient ? 'invalid_client' : other } };
}

export const facebook: Source<typeof settings> = {
  label: 'Facebook',
  summary: 'Ties between friends who have both linked Facebook here. It vouches for no address.',
  loopback: null,
  settings,
  connect({ clientId, clientSecret, friends, version, loginUrl, apiUrl }, web) {
    const base = `${apiUrl}/${version}`;
    const client = new OAuthClient(web, {
      clientId,
      clientSecret,
      scope: friends ? 'public_profile,user_friends' : 'public_profile',
      without: ['pkce', 'nonce'],
      // Without this, someone who once declined the permission is never asked again.
      parameters: { auth_type: 'rerequest' },
      server: {
        issuer: loginUrl,
        authorization_endpoint: `${loginUrl}/${version}/dialog/oauth`,
        token_endpoint: `${base}/oauth/access_token`,
      },
      requestToken: async (endpoint, form) =>
        inOAuthTerms(await request(web, `${endpoint}?${form}`)),
    });
    const apiFor = (token: string): Api =>
      new Api(web, {
        base,
        token,
        judge,
        // A proof lasts five minutes, so the one that a next-page link repeats is replaced.
        prepare({ searchParams }) {
          const time = String(Math.floor(Date.now() / 1000));
          const proof = createHmac('sha256', clientSecret).update(`${token}|${time}`);
          searchParams.set('appsecret_proof', proof.digest('hex'));
          searchParams.set('appsecret_time', time);
        },
      });
    const accountOf = ({ id, name }: z.infer<typeof user>): Account => ({
      subject: `facebook:${clientId}:${id}`,
      name: nameOf(name),
      email: null,
    });
    const ties = async (token: string): Promise<Account[]> => {
      const path = '/me/friends?fields=id,name&limit=500';
      const pages = await apiFor(token).pages(path, page, ({ paging }) => paging?.next);
      return pages.flatMap(({ data }) => data.map(accountOf));
    };
    return {
      ...client.common(),
      async signIn(answer, attempt, verifier) {
        const { tokens } = await client.redeem(answer, attempt, verifier);
        const me = await apiFor(tokens.access).get('/me?fields=id,name', user);
        return { ...accountOf(me), domain: null, tokens };
      },
      ties: friends ? ties : undefined,
      async test() {
        await client.grant('client_credentials', {});
        return 'Facebook accepts the app ID and secret';
      },
    };
  },
};
