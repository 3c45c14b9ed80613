import { z } from 'zod';
import { Api } from './api.js';
import { OAuthClient } from './oauth.js';
import { profileOf } from './oidc.js';
import { secret, text, toggle, url } from './settings.js';
import type { Account, Source } from './source.js';

const PAGE_SIZE = 50;
const PERSON = 'urn:li:person:';

const settings = z.object({
  clientId: text({ label: 'Client ID', help: "On the app's Auth tab." }),
  clientSecret: secret({ label: 'Client secret', help: 'On the same tab.' }),
  connections: toggle(
    {
      label: 'Read connections',
      help: 'Only if LinkedIn has approved the app for r_1st_connections; otherwise sign-in fails.',
    },
    false,
  ),
  loginUrl: url(
    { label: 'Issuer', help: 'Where sign-in takes place.', advanced: true },
    'https://www.linkedin.com/oauth',
  ),
  apiUrl: url(
    { label: 'API address', help: 'Where connections are read.', advanced: true },
    'https://api.linkedin.com',
  ),
});

const page = z.object({
  elements: z.array(z.object({ to: z.string() })),
  paging: z.object({ start: z.int(), count: z.int(), total: z.int().optional() }),
});

function pathFrom(start: number): string {
  return `/v2/connections?q=viewer&start=${start}&count=${PAGE_SIZE}`;
}

/**
 * A page may be short because of a cap or because of hidden profiles. Moving on by what it held
 * may repeat someone, but skips nobody.
 */
function nextStart({ elements, paging }: z.infer<typeof page>): number | undefined {
  const start = paging.start + (elements.length || paging.count);
  const more = paging.total === undefined ? elements.length > 0 : start < paging.total;
  return more ? start : undefined;
}

export const linkedin: Source<typeof settings> = {
  label: 'LinkedIn',
  summary: 'Sign-in with LinkedIn, and ties to connections if LinkedIn has approved your app.',
  loopback: null,
  settings,
  connect({ clientId, clientSecret, connections, loginUrl, apiUrl }, web) {
    const client = new OAuthClient(web, {
      clientId,
      clientSecret,
      server: loginUrl,
      postsSecret: true,
      scope: `openid profile email${connections ? ' r_1st_connections' : ''}`,
      // LinkedIn returns no nonce, and takes a code verifier for a wrong client secret.
      without: ['pkce', 'nonce'],
    });
    const subjectOf = (id: unknown): string => `linkedin:${clientId}:${id}`;
    const ties = async (token: string): Promise<Account[]> => {
      const api = new Api(web, {
        base: apiUrl,
        token,
        prepare: (_, headers) => headers.set('x-restli-protocol-version', '2.0.0'),
      });
      const pages = await api.pages(pathFrom(0), page, (one) => {
        const start = nextStart(one);
        return start === undefined ? undefined : apiUrl + pathFrom(start);
      });
      const urns = new Set(pages.flatMap(({ elements }) => elements.map(({ to }) => to)));
      return [...urns]
        .filter((urn) => urn.startsWith(PERSON) && urn !== `${PERSON}private`)
        .map((urn) => ({ subject: subjectOf(urn.slice(PERSON.length)), name: null, email: null }));
    };
    return {
      ...client.common(),
      async signIn(answer, attempt, verifier) {
        const { tokens, claims } = await client.redeem(answer, attempt, verifier);
        return { subject: subjectOf(claims.sub), ...profileOf(claims), tokens };
      },
      ties: connections ? ties : undefined,
    };
  },
};
