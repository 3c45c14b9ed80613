import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { withCode } from '../support/errors.js';
import { connect, REDIRECT_URI } from './connect.js';
import { CLIENT } from './stand-ins/base.js';
import { OpenIdStandIn } from './stand-ins/openid.js';

const ada = { sub: 'u1', name: 'Ada\nExample', email: 'Ada@Example.com', email_verified: true };

async function start(fields = {}, overrides = {}) {
  const standIn = await OpenIdStandIn.start({ user: ada, ...fields });
  return { standIn, ...connect('oidc', standIn, overrides) };
}

test.each([{}, { userInfoOnly: true }, { lists: ['client_secret_basic'] }])(
  'signs in (%o)',
  async (fields) => {
    const { standIn, signIn, connection } = await start(fields);
    expect(await signIn()).toMatchObject({
      subject: `oidc:${standIn.url}#u1`,
      name: 'Ada Example',
      email: 'ada@example.com',
      domain: 'example.com',
    });
    expect(connection.ties).toBeUndefined();
  },
);

test('sends a PKCE challenge, a state and a nonce, and keeps the secret from the browser', async () => {
  const { url, attempt } = await (await start()).authorize();
  expect(Object.fromEntries(url.searchParams)).toMatchObject({
    code_challenge: attempt.challenge,
    code_challenge_method: 'S256',
    state: attempt.state,
    nonce: attempt.nonce,
  });
  expect(url.href).not.toContain('secret');
});

test.each([false, 'false', undefined])('takes no address whose flag is %o', async (flag) => {
  const { signIn } = await start({ user: { ...ada, email_verified: flag } });
  expect(await signIn()).toMatchObject({ email: null, domain: null });
});

test.each([
  ['wrong-issuer', { claims: { iss: 'https://other.example.com' } }],
  ['wrong-audience', { claims: { aud: 'another-client' } }],
  ['wrong-audience', { claims: { aud: [CLIENT.clientId, 'other'], azp: 'other' } }],
  ['token-expired', { claims: { exp: Math.floor(Date.now() / 1000) - 120 } }],
  ['wrong-state', { claims: { nonce: 'another' } }],
  ['bad-signature', { signWithOtherKey: true }],
  ['sign-in-denied', { user: undefined }],
])('refuses with %s, and the error holds no token (%o)', async (code, fields) => {
  const error = await (await start(fields)).signIn().catch((thrown) => thrown);
  expect(error).toEqual(withCode(code));
  expect(inspect(error, { depth: null })).not.toMatch(/access-|eyJ|sample-secret/);
});

test.each([
  ['state', 'wrong-state'],
  ['iss', 'wrong-issuer'],
])('refuses an answer with another %s before it redeems the code', async (name, code) => {
  const { authorize, standIn } = await start();
  const { answer, redeem } = await authorize();
  answer.set(name, 'https://other.example.com');
  await expect(redeem()).rejects.toEqual(withCode(code));
  expect(standIn.codes.size).toBe(1);
});

test('refuses a code the second time', async () => {
  const { authorize } = await start();
  const { redeem } = await authorize();
  await redeem();
  await expect(redeem()).rejects.toEqual(withCode('grant-refused'));
});

test.each([
  ['provider-failed', { status: 502, body: '<h1>Bad gateway</h1>' }],
  ['provider-failed', { body: { access_token: 'no-id-token' } }],
  ['provider-failed', { status: 307, headers: { location: '/elsewhere' } }],
  ['provider-failed', { body: 'x'.repeat(9 << 20) }],
  ['provider-unreachable', { cut: true }],
])('reports a broken token endpoint as %s (%#)', async (code, fault) => {
  const { standIn, signIn } = await start();
  standIn.fail(/token/, fault);
  await expect(signIn()).rejects.toEqual(withCode(code));
  expect(standIn.requests.map(({ path }) => path)).not.toContain('/elsewhere');
});

test('sends no secret to an endpoint without TLS', async () => {
  const { standIn, connection, strays } = await start();
  const endpoint = 'http://sso.example.com/token';
  standIn.fail(/well-known/, {
    body: { issuer: standIn.url, authorization_endpoint: endpoint, token_endpoint: endpoint },
  });
  await expect(connection.test(REDIRECT_URI)).rejects.toThrow('not https');
  expect(strays).toEqual([]);
});

describe('Google', () => {
  const issuer = 'https://accounts.google.com';

  test.each([
    [{ email: 'ada@example.com', hd: 'example.com' }, 'ada@example.com', 'example.com'],
    [{ email: 'ada@example.org', hd: 'example.com' }, 'ada@example.org', 'example.com'],
    [{ email: 'ada@gmail.com' }, 'ada@gmail.com', 'gmail.com'],
    [{ email: 'ada@example.com' }, null, null],
  ])('%o gives the address %s in the domain %s', async (claims, email, domain) => {
    const { signIn } = await start({ issuer, claims });
    expect(await signIn()).toMatchObject({ email, domain });
  });

  test('may leave the scheme out of its name, but is still checked in full', async () => {
    const { signIn, standIn } = await start({ issuer, claims: { iss: 'accounts.google.com' } });
    expect((await signIn()).subject).toBe(`oidc:${issuer}#u1`);
    standIn.claims = { iss: 'accounts.google.com', aud: 'another-client' };
    await expect(signIn()).rejects.toEqual(withCode('wrong-audience'));
    standIn.claims = { iss: 'accounts.example.com' };
    await expect(signIn()).rejects.toEqual(withCode('wrong-issuer'));
  });
});

describe('the test of the settings', () => {
  test('names an address at which there is no provider', async () => {
    const standIn = await OpenIdStandIn.start();
    const { connection } = connect('oidc', standIn, { issuer: `${standIn.url}/typo` });
    await expect(connection.test(REDIRECT_URI)).rejects.toThrow(/no OpenID Connect provider.*404/);
  });

  test('says what a provider under another name calls itself', async () => {
    const standIn = await OpenIdStandIn.start({ issuer: 'https://sso.example.com' });
    const { connection } = connect('oidc', standIn, { issuer: standIn.url });
    await expect(connection.test(REDIRECT_URI)).rejects.toThrow('"https://sso.example.com"');
  });
});
