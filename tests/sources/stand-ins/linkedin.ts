import { CLIENT, StandIn } from './base.js';

/** LinkedIn. `user` is `{ sub, name, email, connections }`; a null connection is a hidden one. */
export class LinkedInStandIn extends StandIn {
  approved = true;

  get settings() {
    return { ...CLIENT, loginUrl: `${this.url}/oauth`, apiUrl: this.url, connections: true };
  }

  routes(app) {
    const issuer = `${this.url}/oauth`;
    app.get('/oauth/.well-known/openid-configuration', (_, response) =>
      response.json({
        issuer,
        authorization_endpoint: `${issuer}/v2/authorization`,
        token_endpoint: `${issuer}/v2/accessToken`,
        jwks_uri: `${issuer}/openid/jwks`,
      }),
    );
    app.get('/oauth/openid/jwks', (_, response) => response.json(this.jwks()));
    app.get('/oauth/v2/authorization', (request, response) => {
      const { scope, redirect_uri, state } = request.query;
      if (scope.includes('r_1st_connections') && !this.approved) {
        return response.redirect(`${redirect_uri}?error=unauthorized_scope_error&state=${state}`);
      }
      this.authorize(request, response, { denial: 'user_cancelled_authorize' });
    });
    app.post('/oauth/v2/accessToken', ({ body }, response) => {
      if (!this.knowsClient(body) || body.code_verifier) {
        return response.status(401).json({ error: 'invalid_client' });
      }
      const grant = this.redeem(body);
      if (!grant) return response.status(400).json({ error: 'invalid_request' });
      const { sub, name, email } = grant.user;
      const id_token = this.idToken({ iss: issuer, sub, name, email, email_verified: 'true' });
      response.json({ ...this.issue(grant), id_token });
    });
    app.get('/v2/connections', (request, response) => {
      const grant = this.grantOf(request);
      if (!grant) return response.status(401).json({ code: 'REVOKED_ACCESS_TOKEN' });
      if (!grant.scope.includes('r_1st_connections')) return response.sendStatus(403);
      const { connections } = grant.user;
      const start = Number(request.query.start);
      const count = Math.min(2, Number(request.query.count));
      const shown = connections.slice(start, start + count).filter(Boolean);
      response.json({
        elements: shown.map((id) => ({ to: `urn:li:person:${id}` })),
        paging: { start, count, total: connections.length, links: [] },
      });
    });
  }
}
