// A certified OpenID Connect implementation, with a sign-in form of our own.
import { generateKeyPairSync } from 'node:crypto';
import express from 'express';
import Provider from 'oidc-provider';
import { CLIENT, serve, signToken } from '../sources/stand-ins/base.js';
import { claimsOf } from './support.js';

const FORM = `<!doctype html><title>Sample provider</title><form method="post">
<label>User <input name="user"></label>
<button>Sign in</button> <button name="deny" value="yes">Deny</button></form>`;

const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;

/**
 * Sends browsers back to `serverCallback`, or without one to any port on loopback. Anyone can sign
 * in as any user. The address of one whose name starts with "new" is unverified.
 */
export async function startRealProvider(serverCallback) {
  const app = express();
  const issuer = await serve(app);
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: CLIENT.clientId,
        client_secret: CLIENT.clientSecret,
        token_endpoint_auth_method: 'client_secret_post',
        application_type: serverCallback ? 'web' : 'native',
        redirect_uris: [serverCallback ?? 'http://127.0.0.1/sign-in/callback'],
      },
    ],
    jwks: { keys: [{ ...key.export({ format: 'jwk' }), kid: 'one' }] },
    cookies: { keys: ['a sample key'] },
    claims: { email: ['email', 'email_verified'], profile: ['name'] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => claimsOf(sub, { sub, email_verified: !sub.startsWith('new') }),
    }),
  });
  app.get('/interaction/:uid', (_, response) => response.send(FORM));
  app.post('/interaction/:uid', express.urlencoded(), async (request, response) => {
    const { user: accountId, deny } = request.body;
    if (deny) return provider.interactionFinished(request, response, { error: 'access_denied' });
    const grant = new provider.Grant({ accountId, clientId: CLIENT.clientId });
    grant.addOIDCScope('openid profile email');
    const consent = { grantId: await grant.save() };
    await provider.interactionFinished(request, response, { login: { accountId }, consent });
  });
  // While `claims` is set, it is laid over each ID token, which is then signed again.
  const real = { settings: { ...CLIENT, issuer }, claims: undefined };
  provider.use(async (exchange, next) => {
    await next();
    if (!real.claims || !exchange.body?.id_token) return;
    const issued = JSON.parse(Buffer.from(exchange.body.id_token.split('.')[1], 'base64url'));
    exchange.body.id_token = signToken({ ...issued, ...real.claims }, key);
  });
  app.use(provider.callback());
  return real;
}

/** Signs in at that provider, in a browser that is signed in as nobody. */
export async function signInAs(page, url, user) {
  await page.context().clearCookies();
  await page.goto(url);
  await page.getByLabel('User').fill(user);
  await page.getByRole('button', { name: 'Sign in' }).click({ noWaitAfter: true });
}

/** Takes an answer to the device that opened `url`, under its own state unless one is given. */
export function answerWith(page, url, answer) {
  const { searchParams } = new URL(url);
  const query = new URLSearchParams({ state: searchParams.get('state'), ...answer });
  return page.goto(`${searchParams.get('redirect_uri')}?${query}`);
}
