// The authorization code flow (RFC 6749, section 4.1), with room for each provider's habits.
import * as openid from 'openid-client';
import { z } from 'zod';
import { codeOf, SoPaLError } from '../../../protocol/errors.js';
import { explain, failedClaim } from './oauth-errors.js';
import { type Passing, passingByStatus, persist } from './retry.js';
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
  /** The provider wants the secret in the form, whatever its discovery says. */
  postsSecret?: boolean;
  without?: ('pkce' | 'nonce')[];
  /** Sends a token request, for a provider that does not take the standard's form. */
  requestToken?(endpoint: string, form: URLSearchParams): Promise<Reply>;
}

const METHODS = {
  client_secret_post: openid.ClientSecretPost,
  client_secret_basic: openid.ClientSecretBasic,
};
type Method = keyof typeof METHODS;

const discoveryShape = z.looseObject({
  issuer: z.string(),
  authorization_endpoint: z.url({ protocol: /^https?$/ }),
  token_endpoint: z.url(),
});

export class OAuthClient {
  private discovered?: Promise<openid.ServerMetadata>;
  /** The provider's signing keys, kept until a token does not fit them. */
  private keys?: Promise<Reply>;
  /** How the provider last took the secret. */
  private method?: Method;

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
      const callback = new URL(`${attempt.redirectUri}?${answer}`);
      if (issuer !== server.issuer) callback.searchParams.set('iss', issuer);
      const config = this.configure({ ...server, issuer }, (send) => (reply ??= send()));
      openid.enableNonRepudiationChecks(config);
      const granted = await openid.authorizationCodeGrant(config, callback, checks);
      return { tokens: tokensOf(granted), claims: granted.claims() ?? {} };
    };
    const verify = (): ReturnType<typeof check> =>
      check(server.issuer)
        .catch((error) => {
          const { claim, claims } = failedClaim(error);
          const issuer = claim === 'iss' && claims && this.dialect.tokenIssuer?.(claims);
          if (!issuer) throw error;
          return check(issuer);
        })
        .catch((error) => {
          throw explain(error);
        });
    const known = this.keys;
    return verify().catch((error) => {
      if (!known || codeOf(error) !== 'bad-signature') throw error;
      // The provider may have changed its keys since.
      if (this.keys === known) this.keys = undefined;
      return verify();
    });
  }

  /** The claims at the userinfo endpoint. None if there is none or, as with AD FS, it refuses us. */
  async userInfo(accessToken: string, sub: string): Promise<Claims> {
    const { userinfo_endpoint } = await this.server();
    if (!userinfo_endpoint) return {};
    const headers = { authorization: `Bearer ${accessToken}` };
    const { status, body } = await this.get(userinfo_endpoint, { headers });
    if (status === 401 || status === 403) return {};
    if (status === 200 && (body as Claims | undefined)?.sub === sub) return body as Claims;
    const message = `the provider's description of the account cannot be used (HTTP ${status})`;
    throw new SoPaLError('provider-failed', message);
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

  private get(url: string, init?: RequestInit): Promise<Reply> {
    return persist(this.web, url, () => request(this.web, url, init));
  }

  private async server(): Promise<openid.ServerMetadata> {
    const { server } = this.dialect;
    if (typeof server !== 'string') return server;
    this.discovered ??= this.discover(server).catch((error) => {
      this.discovered = undefined;
      throw error;
    });
    return this.discovered;
  }

  private async discover(server: string): Promise<openid.ServerMetadata> {
    const { discoveredIssuer } = this.dialect;
    const reply = await this.get(`${server}/.well-known/openid-configuration`);
    const found = discoveryShape.safeParse(reply.body).data;
    if (!found) {
      const message = `there is no OpenID Connect provider at ${server} (HTTP ${reply.status})`;
      throw new SoPaLError('provider-failed', message);
    }
    if (found.issuer.replace(/\/$/, '') !== (discoveredIssuer ?? server)) {
      const name = JSON.stringify(found.issuer.slice(0, 200));
      throw new SoPaLError('wrong-issuer', `the provider at ${server} calls itself ${name}`);
    }
    return found as openid.ServerMetadata;
  }

  private signingKeys(url: string): Promise<Reply> {
    this.keys ??= this.get(url)
      .then((reply) => {
        if (reply.status === 200 && Array.isArray((reply.body as Claims)?.keys)) return reply;
        const message = `the provider's keys cannot be read (HTTP ${reply.status})`;
        throw new SoPaLError('provider-failed', message);
      })
      .catch((error) => {
        this.keys = undefined;
        throw error;
      });
    return this.keys;
  }

  /**
   * The ways to show the secret, in the order to try them. With none listed it is Basic (OpenID
   * Connect Discovery 1.0, section 3), but some that list none take the form alone.
   */
  private methodsAt(server: openid.ServerMetadata): Method[] {
    const { postsSecret = typeof this.dialect.server !== 'string' } = this.dialect;
    if (postsSecret) return ['client_secret_post'];
    const listed = server.token_endpoint_auth_methods_supported;
    const offered = (Object.keys(METHODS) as Method[]).filter((one) => listed?.includes(one));
    return offered.length > 0 ? offered : ['client_secret_basic', 'client_secret_post'];
  }

  /** Sends a token request. A client may be registered for just one of the ways that are listed. */
  private async askForTokens(
    server: openid.ServerMetadata,
    url: string,
    form: URLSearchParams,
  ): Promise<Reply> {
    const { clientId, clientSecret, requestToken } = this.dialect;
    const send = async (method: Method): Promise<Reply> => {
      const [body, headers] = [new URLSearchParams(form), new Headers()];
      const authenticate = clientSecret ? METHODS[method](clientSecret) : openid.None();
      await authenticate(server, { client_id: clientId }, body, headers);
      const once = (): Promise<Reply> =>
        requestToken?.(url, body) ?? request(this.web, url, { method: 'POST', headers, body });
      return standardised(await persist(this.web, url, once, passingUnspent));
    };
    let first: Reply | undefined;
    for (const method of this.method ? [this.method] : this.methodsAt(server)) {
      const reply = await send(method);
      if (reply.status === 200) this.method = method;
      if (!clientSecret || !refusesClient(reply)) return reply;
      first ??= reply;
    }
    return first!;
  }

  private configure(
    server: openid.ServerMetadata,
    aroundToken = (send: () => Promise<Reply>): Promise<Reply> => send(),
  ): openid.Configuration {
    // `askForTokens` authenticates.
    const config = new openid.Configuration(server, this.dialect.clientId, undefined, () => {});
    // `request` makes the check instead, and exempts loopback alone.
    openid.allowInsecureRequests(config);
    config[openid.customFetch] = async (url, { body }) =>
      responseOf(
        body instanceof URLSearchParams
          ? await aroundToken(() => this.askForTokens(server, url, body))
          : await this.signingKeys(url),
      );
    return config;
  }
}

/** A code works once, and after any other failure it may have been spent. */
function passingUnspent(reply: Reply): Passing | undefined {
  return reply.status === 429 || reply.status === 503 ? passingByStatus(reply) : undefined;
}

function refusesClient({ status, body }: Reply): boolean {
  return status === 401 || /^invalid_(client|request)$/.test(String((body as Claims).error));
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
