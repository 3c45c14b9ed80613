// The authorization code flow (RFC 6749, section 4.1), with room for each provider's habits.
import * as openid from 'openid-client';
import { z } from 'zod';
import { codeOf, SoPaLError } from '../../../protocol/errors.js';
import { explain, failedClaim } from './oauth-errors.js';
import type { Attempt, Connection, Tokens } from './source.js';
import { type Reply, request, type Web } from './web.js';

export type Claims = Record<string, unknown>;

export interface Dialect {
  clientId: string;
  clientSecret: string;
  scope: string;
  /** The provider's endpoints, or for OpenID Connect the issuer to ask for them. */
  server: openid.ServerMetadata | string;
  /** The issuer that discovery must name, where that is not `server`. */
  discoveredIssuer?: string;
  /** The issuer that a token with these claims must name, where that varies. */
  tokenIssuer?(claims: Claims): string;
  /** More parameters for the authorization request. */
  parameters?: Record<string, string>;
  without?: ('pkce' | 'nonce')[];
  /** Sends a token request, for a provider that does not take the standard's form. */
  requestToken?(endpoint: string, form: URLSearchParams): Promise<Reply>;
}

const discoveryShape = z.looseObject({
  issuer: z.string(),
  authorization_endpoint: z.url({ protocol: /^https?$/ }),
  token_endpoint: z.url(),
});

export class OAuthClient {
  private discovered?: openid.ServerMetadata;

  constructor(
    private readonly web: Web,
    private readonly dialect: Dialect,
  ) {}

  /** The parts of a connection that are the same for most providers. */
  common(): Omit<Connection, 'signIn'> {
    return {
      authorizationUrl: (attempt) => this.authorizationUrl(attempt),
      renew: async (refreshToken) => {
        const reply = await this.grant('refresh_token', { refresh_token: refreshToken });
        return { refresh: refreshToken, ...reply };
      },
      test: (redirectUri) => this.test(redirectUri),
    };
  }

  /** Redeems the code in `answer`. With OpenID Connect, `claims` are the verified ID token's. */
  async redeem(
    answer: URLSearchParams,
    attempt: Attempt,
    verifier: string,
  ): Promise<{ tokens: Tokens; claims: Claims }> {
    const server = await this.server();
    const callback = new URL(`${attempt.redirectUri}?${answer}`);
    const checks = {
      expectedState: attempt.state,
      expectedNonce: this.uses('nonce') ? attempt.nonce : undefined,
      pkceCodeVerifier: this.uses('pkce') ? verifier : undefined,
      idTokenExpected: typeof this.dialect.server === 'string',
    };
    // openid-client must know the issuer before it has seen the token. Where the issuer depends on
    // the token, the one reply is checked a second time, in full, against that issuer.
    let reply: Promise<Reply> | undefined;
    const check = async (issuer: string): Promise<{ tokens: Tokens; claims: Claims }> => {
      const config = this.configure({ ...server, issuer }, (send) => (reply ??= send()));
      openid.enableNonRepudiationChecks(config);
      const granted = await openid.authorizationCodeGrant(config, callback, checks);
      return { tokens: tokensOf(granted), claims: granted.claims() ?? {} };
    };
    try {
      return await check(server.issuer).catch((error) => {
        const { claim, claims } = failedClaim(error);
        const issuer = claim === 'iss' && claims && this.dialect.tokenIssuer?.(claims);
        if (!issuer) throw error;
        callback.searchParams.set('iss', issuer);
        return check(issuer);
      });
    } catch (error) {
      throw explain(error);
    }
  }

  /** The claims at the userinfo endpoint, or none if the provider has no such endpoint. */
  async userInfo(accessToken: string, sub: string): Promise<Claims> {
    const server = await this.server();
    if (!server.userinfo_endpoint) return {};
    return openid.fetchUserInfo(this.configure(server), accessToken, sub).catch((error) => {
      throw explain(error);
    });
  }

  /** Asks for tokens with no browser involved. */
  async grant(type: string, parameters: Record<string, string>): Promise<Tokens> {
    // Nobody signs in here, so an ID token in the reply is of no use and is not looked at.
    const config = this.configure(await this.server(), async (send) => {
      const reply = await send();
      return { ...reply, body: { ...(reply.body as object), id_token: undefined } };
    });
    return openid.genericGrantRequest(config, type, parameters).then(tokensOf, (error) => {
      throw explain(error);
    });
  }

  private async authorizationUrl(attempt: Attempt): Promise<URL> {
    const pkce = { code_challenge: attempt.challenge, code_challenge_method: 'S256' };
    return openid.buildAuthorizationUrl(this.configure(await this.server()), {
      redirect_uri: attempt.redirectUri,
      scope: this.dialect.scope,
      state: attempt.state,
      ...(this.uses('nonce') && { nonce: attempt.nonce }),
      ...(this.uses('pkce') && pkce),
      ...this.dialect.parameters,
    });
  }

  /** Offers a made-up code. A provider that knows the client objects to the code alone. */
  private async test(redirectUri: string): Promise<string> {
    const code = 'a-test-of-the-settings';
    await this.grant('authorization_code', {
      code,
      redirect_uri: redirectUri,
      ...(this.uses('pkce') && { code_verifier: code.repeat(2) }),
    }).catch((error) => {
      if (!['grant-refused', 'provider-refused'].includes(codeOf(error) ?? '')) throw error;
    });
    return 'the provider answers, and did not object to the client ID and secret';
  }

  private uses(feature: 'pkce' | 'nonce'): boolean {
    return !this.dialect.without?.includes(feature);
  }

  private async server(): Promise<openid.ServerMetadata> {
    const { server, discoveredIssuer } = this.dialect;
    if (typeof server !== 'string') return server;
    if (this.discovered) return this.discovered;
    const reply = await request(this.web, `${server}/.well-known/openid-configuration`);
    const found = discoveryShape.safeParse(reply.body).data;
    if (!found) {
      const message = `there is no OpenID Connect provider at ${server} (HTTP ${reply.status})`;
      throw new SoPaLError('provider-failed', message);
    }
    if (found.issuer.replace(/\/$/, '') !== (discoveredIssuer ?? server)) {
      const name = JSON.stringify(found.issuer.slice(0, 200));
      throw new SoPaLError('wrong-issuer', `the provider at ${server} calls itself ${name}`);
    }
    this.discovered = found as openid.ServerMetadata;
    return this.discovered;
  }

  private configure(
    server: openid.ServerMetadata,
    aroundToken = (send: () => Promise<Reply>): Promise<Reply> => send(),
  ): openid.Configuration {
    const { clientId, clientSecret, requestToken } = this.dialect;
    const methods = server.token_endpoint_auth_methods_supported;
    const basicOnly = methods && !methods.includes('client_secret_post');
    const withSecret = basicOnly ? openid.ClientSecretBasic : openid.ClientSecretPost;
    const authentication = clientSecret ? withSecret(clientSecret) : openid.None();
    const config = new openid.Configuration(server, clientId, undefined, authentication);
    // `request` makes the check instead, and exempts loopback alone.
    openid.allowInsecureRequests(config);
    config[openid.customFetch] = async (url, { method, headers, body }) => {
      const send = (): Promise<Reply> =>
        request(this.web, url, { method, headers, body: body as BodyInit });
      if (!(body instanceof URLSearchParams)) return responseOf(await send());
      const reply = await aroundToken(requestToken ? () => requestToken(url, body) : send);
      return responseOf(standardised(reply));
    };
    return config;
  }
}

/** GitHub sends errors under HTTP 200, and LinkedIn may leave out the token's type. */
function standardised(reply: Reply): Reply {
  const body = { token_type: 'bearer', ...(reply.body as Claims) } as Claims;
  const refused = typeof body.error === 'string' && reply.status < 500 && reply.status !== 429;
  return { ...reply, status: refused ? 400 : reply.status, body };
}

function responseOf({ status, body }: Reply): Response {
  const headers = { 'content-type': 'application/json' };
  return new Response(JSON.stringify(body ?? null), { status, headers });
}

function tokensOf(reply: openid.TokenEndpointResponse): Tokens {
  return {
    access: reply.access_token,
    ...(reply.refresh_token && { refresh: reply.refresh_token }),
    ...(reply.expires_in && { expiresAt: Date.now() + reply.expires_in * 1000 }),
  };
}
