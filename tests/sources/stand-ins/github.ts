import { CLIENT, pageOf, StandIn } from './base.js';

/** An account. `follows` holds ids. */
export function coder(id, login, follows = [], fields = {}) {
  const emails = [{ email: `${login}@example.com`, primary: true, verified: true }];
  return { id, login, follows, emails, type: 'User', ...fields };
}

/** GitHub's OAuth and REST API. `user` is one of `accounts`. */
export class GitHubStandIn extends StandIn {
  accounts = [];
  /** The app setting that gives eight-hour tokens with a refresh token. */
  expiring = false;

  get settings() {
    return { ...CLIENT, loginUrl: this.url, apiUrl: `${this.url}/api` };
  }

  routes(app) {
    app.get('/login/oauth/authorize', (request, response) => {
      if (request.query.code_challenge_method !== 'S256') return response.sendStatus(400);
      this.authorize(request, response, { extra: { iss: `${this.url}/login/oauth` } });
    });
    app.post('/login/oauth/access_token', (request, response) => {
      const reply = this.token(request.body);
      if (request.get('accept') === 'application/json') response.json(reply);
      else response.type('urlencoded').send(String(new URLSearchParams(reply)));
    });

    app.use('/api', (request, response, next) => {
      if (!request.get('user-agent')) return response.sendStatus(403);
      response.locals.me = this.grantOf(request)?.user;
      if (response.locals.me) next();
      else response.status(401).json({ message: 'Bad credentials' });
    });
    app.get('/api/user', (_, response) => {
      const { me } = response.locals;
      response.json({ ...summaryOf(me), name: me.name ?? null, email: 'shown@example.org' });
    });
    const list = (path, itemsOf) =>
      app.get(path, (request, response) => {
        const index = Number(request.query.page ?? 1) - 1;
        const { items, more } = pageOf(itemsOf(response.locals.me), index);
        const link = (page, rel) => `<${this.url}${path}?page=${page}>; rel="${rel}"`;
        const links = [index > 0 && link(index, 'prev'), more && link(index + 2, 'next')];
        if (links.some(Boolean)) response.set('link', links.filter(Boolean).join(', '));
        response.json(items);
      });
    const where = (test) => this.accounts.filter(test).map(summaryOf);
    list('/api/user/emails', (me) => me.emails);
    list('/api/user/following', (me) => where(({ id }) => me.follows.includes(id)));
    list('/api/user/followers', (me) => where(({ follows }) => follows.includes(me.id)));
  }

  /** Errors too go out under HTTP 200. */
  token(form) {
    if (!this.knowsClient(form)) return { error: 'incorrect_client_credentials' };
    const grant = this.redeem(form);
    if (!grant) return { error: form.code ? 'bad_verification_code' : 'bad_refresh_token' };
    const tokens = this.issue(grant, { refresh: this.expiring });
    const expires_in = this.expiring ? tokens.expires_in : undefined;
    return { ...tokens, expires_in, token_type: 'bearer' };
  }
}

function summaryOf({ id, login, type }) {
  return { id, login, type };
}
