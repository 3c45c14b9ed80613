import { CLIENT, pageOf, StandIn } from './base.js';

export const TENANT = '11111111-aaaa-4aaa-8aaa-111111111111';
export const OTHER_TENANT = '22222222-bbbb-4bbb-8bbb-222222222222';

const DOMAINS = ['example.com', 'example.net'];

/** A directory entry. `manager` is another's id. */
export function worker(id, manager, fields = {}) {
  const mail = `${id}@example.com`;
  const displayName = id[0].toUpperCase() + id.slice(1);
  return { id, manager, displayName, mail, userPrincipalName: mail, tid: TENANT, ...fields };
}

/** Entra ID and Graph. `user` is one of `directory`. */
export class EntraStandIn extends StandIn {
  directory = [];

  get settings() {
    return { ...CLIENT, tenants: [TENANT], loginUrl: this.url, apiUrl: this.url };
  }

  routes(app) {
    app.get('/:tenant/v2.0/.well-known/openid-configuration', ({ params }, response) => {
      const many = params.tenant === 'organizations';
      if (!many && params.tenant !== TENANT && params.tenant !== OTHER_TENANT) {
        return response.status(400).json({ error: 'invalid_tenant' });
      }
      response.json({
        issuer: `${this.url}/${many ? '{tenantid}' : params.tenant}/v2.0`,
        authorization_endpoint: `${this.url}/${params.tenant}/oauth2/v2.0/authorize`,
        token_endpoint: `${this.url}/${params.tenant}/oauth2/v2.0/token`,
        jwks_uri: `${this.url}/keys`,
      });
    });
    app.get('/keys', (_, response) => response.json(this.jwks()));
    app.get('/:tenant/oauth2/v2.0/authorize', (request, response) => {
      // Only for `localhost` may the port differ from the registered one.
      if (request.query.redirect_uri.startsWith('http://127.0.0.1')) {
        return response.status(400).send('AADSTS50011');
      }
      this.authorize(request, response);
    });
    app.post('/:tenant/oauth2/v2.0/token', ({ body }, response) => this.token(body, response));

    app.use('/v1.0', (request, response, next) => {
      const grant = this.grantOf(request);
      const refuse = (status, code) => response.status(status).json({ error: { code } });
      if (!grant) return refuse(401, 'InvalidAuthenticationToken');
      if (!grant.scope.includes('User.Read.All')) return refuse(403, 'Authorization_RequestDenied');
      response.locals.me = grant.user;
      next();
    });
    app.get('/v1.0/organization', (_, response) =>
      response.json({ value: [{ verifiedDomains: DOMAINS.map((name) => ({ name })) }] }),
    );
    app.get('/v1.0/me/manager', (_, response) => {
      const manager = this.directory.find(({ id }) => id === response.locals.me.manager);
      if (manager) return response.json(entryOf(manager));
      response.status(404).json({ error: { code: 'Request_ResourceNotFound' } });
    });
    app.get(['/v1.0/me/directReports', '/v1.0/users/:id/directReports'], (request, response) => {
      const id = request.params.id ?? response.locals.me.id;
      const index = Number(request.query.$skiptoken ?? 0);
      const reports = this.directory.filter(({ manager }) => manager === id);
      const { items, more } = pageOf(reports, index);
      const next = `${this.url}${request.path}?$skiptoken=${index + 1}`;
      response.json({ value: items.map(entryOf), '@odata.nextLink': more ? next : undefined });
    });
  }

  token(form, response) {
    if (!this.knowsClient(form)) return response.status(401).json({ error: 'invalid_client' });
    if (form.grant_type === 'client_credentials') {
      return response.json({ ...this.issue({ scope: '' }), token_type: 'Bearer' });
    }
    const grant = this.redeem(form);
    if (!grant) return response.status(400).json({ error: 'invalid_grant' });
    const { id, tid, mail, displayName, userPrincipalName, userType } = grant.user;
    const id_token = this.idToken({
      iss: `${this.url}/${tid}/v2.0`,
      sub: `pairwise-${id}`,
      tid,
      oid: id,
      name: displayName,
      preferred_username: userType === 'Guest' ? mail : userPrincipalName,
      acct: userType === 'Guest' ? 1 : 0,
      ...(mail && { email: mail, xms_edov: DOMAINS.includes(mail.split('@')[1]) }),
      nonce: grant.nonce,
    });
    const refresh = grant.scope.includes('offline_access');
    response.json({ ...this.issue(grant, { refresh }), token_type: 'Bearer', id_token });
  }
}

function entryOf({ manager: _, tid: __, ...fields }) {
  return { '@odata.type': '#microsoft.graph.user', accountEnabled: true, ...fields };
}
