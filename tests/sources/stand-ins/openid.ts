import { CLIENT, StandIn } from './base.js';

/** A plain OpenID Connect provider that can be made to misbehave. `user` holds the claims. */
export class OpenIdStandIn extends StandIn {
  /** What it calls itself, where that is not its address. */
  issuer;
  /** Keeps all but `sub` out of the ID token. */
  userInfoOnly = false;
  /** How it takes the secret, and what its discovery says of that. */
  takes = 'basic';
  lists;

  get settings() {
    return { ...CLIENT, issuer: this.issuer ?? this.url };
  }

  routes(app) {
    app.get('/.well-known/openid-configuration', (_, response) =>
      response.json({
        issuer: this.settings.issuer,
        authorization_endpoint: `${this.url}/authorize`,
        token_endpoint: `${this.url}/token`,
        userinfo_endpoint: `${this.url}/userinfo`,
        jwks_uri: `${this.url}/keys`,
        token_endpoint_auth_methods_supported: this.lists,
      }),
    );
    app.get('/keys', (_, response) => response.json(this.jwks()));
    app.get('/authorize', (request, response) => this.authorize(request, response));
    app.get('/userinfo', (request, response) => response.json(this.grantOf(request).user));
    app.post('/token', (request, response) => {
      const [client_id, client_secret] = atob(request.get('authorization')?.slice(6) ?? '')
        .split(':')
        .map(decodeURIComponent);
      if (!this.knowsClient(this.takes === 'basic' ? { client_id, client_secret } : request.body)) {
        return response.status(401).set('www-authenticate', 'Basic').json({
          error: 'invalid_client',
        });
      }
      const grant = this.redeem(request.body);
      if (!grant) return response.status(400).json({ error: 'invalid_grant' });
      const about = this.userInfoOnly ? { sub: grant.user.sub } : grant.user;
      const id_token = this.idToken({ iss: this.settings.issuer, nonce: grant.nonce, ...about });
      response.json({ ...this.issue(grant), token_type: 'Bearer', id_token });
    });
  }
}
