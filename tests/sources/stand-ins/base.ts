// What the providers' stand-ins share: a server on loopback, codes, tokens and planned faults.
import { createHash, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { once } from 'node:events';
import express from 'express';
import { onTestFinished } from 'vitest';

export const CLIENT = { clientId: 'sample-client', clientSecret: 'sample-secret~of.the_app' };

const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
const key = newKey();

/** A JSON Web Token under the key with the id "one". */
export function signToken(claims, privateKey) {
  const signed = [{ alg: 'RS256', kid: 'one' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${sign('sha256', Buffer.from(signed), privateKey).toString('base64url')}`;
}

/** Serves `app` on loopback until the running test ends, and returns its address. */
export async function serve(app) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

export class StandIn {
  app = express();
  url = '';
  /** Who the browser is signed in as. With nobody, the person declines. */
  user;
  /** Laid over the claims of each ID token. */
  claims = {};
  signWithOtherKey = false;
  tokenLife = 3600;
  requests = [];
  codes = new Map();
  accessTokens = new Map();
  refreshTokens = new Map();
  faults = [];

  static async start(fields = {}) {
    const standIn = Object.assign(new this(), fields);
    standIn.app.use(express.urlencoded(), (request, response, next) => {
      standIn.requests.push(request);
      const fault = standIn.faults.find((one) => one.times > 0 && one.match.test(request.url));
      if (!fault) return next();
      fault.times--;
      if (fault.cut) return request.socket.destroy();
      response.status(fault.status).set(fault.headers).send(fault.body);
    });
    standIn.url = await serve(standIn.app);
    standIn.routes(standIn.app);
    return standIn;
  }

  routes(_app) {}

  /** Answers the next requests whose path and query match with this instead. */
  fail(match, fault) {
    this.faults.push({ match, times: 1, status: 200, headers: {}, body: {}, ...fault });
  }

  revokeTokens() {
    this.accessTokens.clear();
    this.refreshTokens.clear();
  }

  authorize(request, response, { extra = {}, denial = 'access_denied' } = {}) {
    const { query } = request;
    if (query.client_id !== CLIENT.clientId) return response.status(400).send('unknown client');
    const code = randomUUID();
    if (this.user) this.codes.set(code, { ...query, user: this.user });
    const answer = { ...(this.user ? { code } : { error: denial }), state: query.state, ...extra };
    response.redirect(`${query.redirect_uri}?${new URLSearchParams(answer)}`);
  }

  knowsClient(form) {
    return form.client_id === CLIENT.clientId && form.client_secret === CLIENT.clientSecret;
  }

  /** The grant behind a code or a refresh token, each of which works once. */
  redeem(form) {
    const [store, value] = form.refresh_token
      ? [this.refreshTokens, form.refresh_token]
      : [this.codes, form.code];
    const grant = store.get(value);
    store.delete(value);
    if (!grant || form.refresh_token) return grant;
    const challenge = createHash('sha256')
      .update(form.code_verifier ?? '')
      .digest('base64url');
    if (grant.code_challenge && grant.code_challenge !== challenge) return undefined;
    return grant.redirect_uri === form.redirect_uri ? grant : undefined;
  }

  issue(grant, { refresh = false } = {}) {
    const tokens = { access_token: `access-${randomUUID()}`, expires_in: this.tokenLife };
    this.accessTokens.set(tokens.access_token, grant);
    if (!refresh) return tokens;
    const refresh_token = `refresh-${randomUUID()}`;
    this.refreshTokens.set(refresh_token, grant);
    return { ...tokens, refresh_token };
  }

  grantOf(request) {
    return this.accessTokens.get(request.get('authorization')?.replace('Bearer ', ''));
  }

  idToken(claims) {
    const iat = Math.floor(Date.now() / 1000);
    const payload = { aud: CLIENT.clientId, iat, exp: iat + 600, ...claims, ...this.claims };
    const { privateKey } = this.signWithOtherKey ? newKey() : key;
    return signToken(payload, privateKey);
  }

  jwks() {
    return { keys: [{ ...key.publicKey.export({ format: 'jwk' }), kid: 'one', use: 'sig' }] };
  }
}

/** Pages of two, with an empty one after the first. Returns page `index` and whether more follow. */
export function pageOf(items, index) {
  const pages = [items.slice(0, 2), []];
  for (let at = 2; at < items.length; at += 2) pages.push(items.slice(at, at + 2));
  return { items: pages[index], more: items.length > 2 && index < pages.length - 1 };
}
