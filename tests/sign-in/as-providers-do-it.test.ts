// Where real providers differ from the plain reading of the standards.
import { describe, expect, test } from 'vitest';
import { linkAccount, linkedAccounts } from '../../client/index.js';
import { signInAddresses } from '../../server/console/providers.js';
import { connect } from '../sources/connect.js';
import { CLIENT } from '../sources/stand-ins/base.js';
import { EntraStandIn, worker } from '../sources/stand-ins/entra.js';
import { coder, GitHubStandIn } from '../sources/stand-ins/github.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { addProvider, claimsOf, idsIn, logIn, openBrowser, tiesIn, Visitor } from './support.js';

describe('Entra', () => {
  async function start(roster, directory, settings = {}) {
    const clock = { now: Date.now() };
    const group = await startGroup(roster, { now: () => clock.now });
    const entra = await EntraStandIn.start({ directory, user: directory[0] });
    await addProvider(group, 'entra', entra, settings);
    return { group, entra, clock };
  }

  test.for(['127.0.0.1', '[::1]'])('comes back to localhost, which may be %s', async (host) => {
    const { group } = await start('ada@example.com', [worker('ada')]);
    const ada = await logIn(group, {
      async openBrowser(url) {
        const { next } = await new Visitor().step(url);
        expect(next).toMatch(/^http:\/\/localhost:\d+\/sign-in\/callback\?/);
        await openBrowser(next.replace('localhost', host)).catch((error) => {
          // A host without IPv6 has no such address.
          if (!['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'ENETUNREACH'].includes(error.code)) throw error;
          return openBrowser(next.replace('localhost', '127.0.0.1'));
        });
      },
    });
    expect(ada.status.me.id).toBe('ada@example.com');
  });

  test('staff without a mailbox join, and no colleague becomes a second person', async () => {
    const roster = ['ada@example.com', 'bob@example.com', 'cy@example.com', 'di@example.net'];
    const { group, entra } = await start(roster.join(' '), [
      worker('ada', null, { mail: null }),
      worker('bob', 'ada', { mail: null }),
      worker('cy', 'ada', { mail: 'cyril@example.net' }),
      worker('di', 'ada', { mail: 'di@example.net' }),
    ]);
    for (const [at, user] of entra.directory.entries()) {
      entra.user = user;
      expect((await logIn(group)).status.me.id).toBe(roster[at]);
      expect(await idsIn(group)).toEqual(roster);
    }
  });

  test('a guest is neither admitted nor tied', async () => {
    const guest = worker('eve', 'ada', { userType: 'Guest' });
    const directory = [worker('ada'), worker('bob', 'ada'), guest];
    const { group, entra } = await start('', directory, { admit: 'anyone' });
    await logIn(group);
    expect(await tiesIn(group)).toEqual(['ada-bob']);
    entra.user = guest;
    await expect(logIn(group)).rejects.toEqual(withCode('not-admitted'));
    entra.claims = { acct: undefined, idp: 'https://sts.windows.net/another-tenant/' };
    await expect(logIn(group)).rejects.toEqual(withCode('not-admitted'));
  });

  test('interaction_required asks the member to sign in again, and is not retried', async () => {
    const { group, entra, clock } = await start('', [worker('ada')], { admit: 'anyone' });
    const ada = await logIn(group);
    const body = { error: 'interaction_required', error_description: 'AADSTS50076: Use MFA.' };
    entra.fail(/token/, { status: 400, body, times: 9 });
    for (const _ of [1, 2]) {
      clock.now += 27 * 3_600_000;
      await group.context.signIn.refreshDue();
    }
    expect(entra.faults[0].times).toBe(8);
    const [{ problem }] = await linkedAccounts(ada);
    expect(problem.message).toMatch(/sign in again \(AADSTS50076\)$/);
    entra.faults = [];
    expect(await linkAccount(ada, { openBrowser })).toMatchObject([{ problem: null }]);
  });

  test('missing consent is called that, with its number', async () => {
    const { group, entra } = await start('ada@example.com', [worker('ada')]);
    const body = { error: 'invalid_grant', error_description: 'AADSTS65001: No consent.' };
    entra.fail(/token/, { status: 400, body });
    await expect(logIn(group)).rejects.toThrow(/consent.*AADSTS65001/);
  });
});

describe('AD FS', () => {
  test.each([
    ['only sub', { body: { sub: 'sub-ada' } }, {}],
    ['401', { status: 401 }, {}],
    [
      '401, and the token has only upn',
      { status: 401 },
      { email: undefined, upn: 'Ada@example.com' },
    ],
  ])('is believed once the operator trusts it, where userinfo gives %s', async (_, reply, more) => {
    const group = await startGroup('ada@example.com');
    const user = claimsOf('ada', { email_verified: undefined, ...more });
    const adfs = await OpenIdStandIn.start({ user });
    adfs.fail(/userinfo/, { ...reply, times: 9 });
    await addProvider(group, 'oidc', adfs);
    await expect(logIn(group)).rejects.toEqual(withCode('email-unverified'));
    await addProvider(group, 'oidc', adfs, { trustAddresses: 'true' });
    expect((await logIn(group)).status.me.id).toBe('ada@example.com');
  });

  test('trust does not extend to an address that is marked as unverified', async () => {
    const adfs = await OpenIdStandIn.start({ user: claimsOf('ada', { email_verified: false }) });
    expect((await connect('oidc', adfs, { trustAddresses: true }).signIn()).email).toBeNull();
  });
});

test('warns of a redirect address that Google would refuse', async () => {
  const raw = await signInAddresses((await startGroup()).store);
  expect(raw.redirectWarning).toContain('Google');
  const named = await startGroup('', { publicUrl: 'https://pal.example.com' });
  expect((await signInAddresses(named.store)).redirectWarning).toBeNull();
});

test.each([
  ['ada@example.com', 'ada@example.com', {}],
  ['ada@example.com', '', { admit: 'domains', domains: 'example.com' }],
  ['ada@home.example', 'boss@example.com', { admit: 'anyone' }],
])("GitHub's account joins as %s, of all its verified addresses", async (id, roster, settings) => {
  const emails = [
    { email: 'boss@example.com', primary: false, verified: false },
    { email: 'ada@example.com', primary: false, verified: true },
    { email: 'ada@home.example', primary: true, verified: true },
  ];
  const user = coder(1, 'ada', [], { emails });
  const group = await startGroup(roster);
  await addProvider(group, 'github', await GitHubStandIn.start({ user }), settings);
  expect((await logIn(group)).status.me.id).toBe(id);
});

test.each([
  [undefined, 'basic', ['basic']],
  [undefined, 'post', ['basic', 'post']],
  [['client_secret_post'], 'post', ['post']],
  [['client_secret_basic', 'private_key_jwt'], 'basic', ['basic']],
])(
  'where discovery lists %j and %s is taken, the secret goes by %j',
  async (lists, takes, ways) => {
    const standIn = await OpenIdStandIn.start({ user: claimsOf('ada'), lists, takes });
    await connect('oidc', standIn).signIn();
    const sent = standIn.requests.filter(({ path }) => path === '/token');
    expect(
      sent.map(({ body }) => (body.client_secret === CLIENT.clientSecret ? 'post' : 'basic')),
    ).toEqual(ways);
  },
);

test('keeps the keys, and rides out a 503 or a 429 at any endpoint', async () => {
  const standIn = await OpenIdStandIn.start({ user: claimsOf('ada') });
  standIn.fail(/well-known/, { status: 503 });
  standIn.fail(/token/, { status: 429, headers: { 'retry-after': '7' } });
  standIn.fail(/keys/, { status: 503, times: 2 });
  const { signIn, waits } = connect('oidc', standIn);
  for (const _ of [1, 2, 3]) expect((await signIn()).email).toBe('ada@example.com');
  expect(waits).toEqual([1000, 7000, 1000, 2000]);
  expect(standIn.requests.filter(({ path }) => path === '/keys')).toHaveLength(3);
});

test('fetches the keys again once the provider has changed them', async () => {
  const standIn = await OpenIdStandIn.start({ user: claimsOf('ada') });
  const { signIn } = connect('oidc', standIn);
  standIn.fail(/keys/, { body: { keys: [{ ...standIn.jwks().keys[0], kid: 'retired' }] } });
  await expect(signIn()).rejects.toEqual(withCode('bad-signature'));
  expect((await signIn()).email).toBe('ada@example.com');
});

test('a throttle that outlasts one request of the device still ends in a sign-in', async () => {
  const group = await startGroup('ada@example.com');
  const standIn = await OpenIdStandIn.start({ user: claimsOf('ada') });
  await addProvider(group, 'oidc', standIn);
  await (await group.context.signIn.connect()).connection.test('https://pal.example.com');
  group.context.signIn.patienceMs = 100;
  standIn.fail(/token/, { status: 429, headers: { 'retry-after': '1' } });
  expect((await logIn(group)).status.me.id).toBe('ada@example.com');
});
