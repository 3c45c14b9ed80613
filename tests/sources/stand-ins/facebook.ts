import { createHmac } from 'node:crypto';
import { CLIENT, pageOf, StandIn } from './base.js';

export const graphError = (code, fields = {}) => ({
  error: { message: 'Sample error', type: 'OAuthException', code, ...fields },
});

/** Facebook Login and the Graph API. `user` is `{ id, name, friends }`. */
export class FacebookStandIn extends StandIn {
  version = 'v26.0';

  get settings() {
    return { ...CLIENT, loginUrl: this.url, apiUrl: this.url };
  }

  routes(app) {
    const root = `/${this.version}`;
    app.get(`${root}/dialog/oauth`, (request, response) => this.authorize(request, response));
    app.get(`${root}/oauth/access_token`, ({ query }, response) => {
      if (!this.knowsClient(query)) {
        const message = 'Error validating client secret.';
        return response.status(400).json(graphError(1, { message }));
      }
      const grant = query.grant_type === 'client_credentials' ? {} : this.redeem(query);
      if (grant) response.json({ ...this.issue(grant), token_type: 'bearer' });
      else response.status(400).json(graphError(100));
    });

    app.use(`${root}/me`, (request, response, next) => {
      const grant = this.grantOf(request);
      if (!grant) return response.status(400).json(graphError(190, { error_subcode: 458 }));
      const { appsecret_proof, appsecret_time } = request.query;
      const proof = createHmac('sha256', CLIENT.clientSecret)
        .update(`${request.get('authorization').slice(7)}|${appsecret_time}`)
        .digest('hex');
      const fresh = Date.now() / 1000 - Number(appsecret_time) < 300;
      if (proof !== appsecret_proof || !fresh) return response.status(400).json(graphError(100));
      response.locals.grant = grant;
      next();
    });
    app.get(`${root}/me`, (_, response) => {
      const { id, name } = response.locals.grant.user;
      response.json({ id, name, email: 'unproved@example.com' });
    });
    app.get(`${root}/me/friends`, (request, response) => {
      const { user, scope } = response.locals.grant;
      if (!scope.includes('user_friends')) return response.status(403).json(graphError(200));
      const index = Number(request.query.after ?? 0);
      const { items, more } = pageOf(user.friends, index);
      const stale = 'appsecret_proof=00&appsecret_time=1';
      const next = more ? `${this.url}${request.path}?after=${index + 1}&${stale}` : undefined;
      const paging = user.friends.length > 0 ? { cursors: { after: 'Qg' }, next } : undefined;
      response.json({ data: items, paging, summary: { total_count: 412 } });
    });
  }
}
