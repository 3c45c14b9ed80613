import { readdirSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { SoPaLClient, signInOptions } from '../../client/index.js';
import { connectByHttps } from '../../client/node/https.js';
import { ServerApi } from '../../client/server-api.js';
import { formatLink } from '../../protocol/invite.js';
import { challengeOf } from '../../protocol/sign-in.js';
import { removePeople } from '../../server/console/people.js';
import { erasePerson } from '../../server/group/erasure.js';
import { requirePerson } from '../../server/group/people.js';
import { BY_OPERATOR, reinstate, suspend } from '../../server/group/suspension.js';
import { newToken } from '../../server/group/tokens.js';
import { EntraStandIn, OTHER_TENANT, worker } from '../sources/stand-ins/entra.js';
import { LinkedInStandIn } from '../sources/stand-ins/linkedin.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { tempDir } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { dump } from '../support/database.js';
import { withCode } from '../support/errors.js';
import { addTies, startGroup } from '../support/group.js';
import { addProvider, claimsOf, idsIn, logIn, meet, openBrowser, Visitor } from './support.js';

async function start(settings = {}, options = {}) {
  const group = await startGroup('ada@example.com-bob@example.com', options);
  const standIn = await OpenIdStandIn.start({ user: claimsOf('ada') });
  await addProvider(group, 'oidc', standIn, settings);
  return { group, standIn };
}

const devicesIn = ({ store }) => store.read.selectFrom('devices').selectAll().execute();

test.each(['device', 'server'])(
  'joins as the person on the roster, by way of the %s',
  async (returnTo) => {
    const { group, standIn } = await start({ returnTo });
    let page;
    const ada = await logIn(group, { openBrowser: (url) => (page = openBrowser(url)) });
    expect(ada.status.me).toEqual({ id: 'ada@example.com', name: 'ada' });
    expect((await page).html).toContain('You are signed in');
    expect(await meet(ada, await joinAs(group, 'bob@example.com'))).toMatchObject({ length: 1 });

    const { redirect_uri } = standIn.requests.find(({ path }) => path === '/authorize').query;
    expect(redirect_uri.startsWith(returnTo === 'device' ? 'http://127.0.0.1:' : group.url)).toBe(
      true,
    );
    await expect(openBrowser((await page).url)).rejects.toThrow('ECONNREFUSED');
    expect(await dump(group)).not.toMatch(/sample-secret|access-|sub-ada/);
  },
);

test('makes a second sign-in another device of the same member, even under a new address', async () => {
  const { group, standIn } = await start();
  const first = await logIn(group);
  standIn.user = claimsOf('ada', { email: 'countess@example.com' });
  expect(await meet(first, await logIn(group))).toMatchObject({ length: 0 });
});

describe('who may join', () => {
  const domains = { admit: 'domains', domains: 'example.com' };

  test.each([
    ['not-admitted', {}, claimsOf('eve')],
    ['email-unverified', {}, claimsOf('ada', { email_verified: false })],
    ['email-unverified', domains, claimsOf('eve', { email_verified: false })],
    ['not-admitted', domains, claimsOf('eve', { email: 'eve@notexample.com' })],
    ['not-admitted', domains, claimsOf('eve', { email: 'eve@mail.example.com' })],
  ])('%s under %o for %o', async (code, settings, user) => {
    const { group, standIn } = await start(settings);
    standIn.user = user;
    await expect(logIn(group)).rejects.toEqual(withCode(code));
    expect(await idsIn(group)).toEqual(['ada@example.com', 'bob@example.com']);
    expect(await devicesIn(group)).toEqual([]);
  });

  test('a domain admits someone new', async () => {
    const { group, standIn } = await start(domains);
    standIn.user = claimsOf('Cy');
    expect((await logIn(group)).status.me).toEqual({ id: 'cy@example.com', name: 'Cy' });
  });

  test('where anyone may, an unverified address still does not make them its owner', async () => {
    const { group, standIn } = await start({ admit: 'anyone' });
    standIn.user = claimsOf('ada', { email_verified: false });
    const stranger = await logIn(group);
    expect(stranger.status.me.id).toMatch(/^oidc:/);
    expect((await stranger.account.overview()).ties).toEqual([]);
  });

  test('an account in another tenant may not', async () => {
    const group = await startGroup('eve@example.com');
    const standIn = await EntraStandIn.start({ user: worker('eve', null, { tid: OTHER_TENANT }) });
    await addProvider(group, 'entra', standIn, { admit: 'anyone' });
    await expect(logIn(group)).rejects.toEqual(withCode('wrong-tenant'));
  });

  test('someone removed stays out, under any address, until the operator adds them', async () => {
    const { group, standIn } = await start(domains);
    await logIn(group);
    const { no } = await requirePerson(group.store.read, 'ada@example.com');
    await group.store.write((writer) => erasePerson(writer, no, true));
    for (const change of [{ sub: 'new' }, { email: 'new@example.com' }, {}]) {
      standIn.user = claimsOf('ada', change);
      await expect(logIn(group)).rejects.toEqual(withCode('not-admitted'));
    }
    await addTies(group.store, 'ada@example.com');
    expect((await logIn(group)).status.me.id).toBe('ada@example.com');
  });
});

test.each([
  ['wrong-issuer', { claims: { iss: 'https://other.example.com' } }, 'another issuer'],
  ['wrong-audience', { claims: { aud: 'other' } }, 'another application'],
  ['token-expired', { claims: { exp: 1 } }, 'has expired'],
  ['sign-in-denied', { user: undefined }, 'declined'],
])('ends in %s, in the browser too, and leaves no profile', async (code, fields, words) => {
  const { group, standIn } = await start();
  Object.assign(standIn, fields);
  const profileDir = tempDir();
  let page;
  const attempt = logIn(group, { profileDir, openBrowser: (url) => (page = openBrowser(url)) });
  await expect(attempt).rejects.toEqual(withCode(code));
  expect((await page).html).toContain(words);
  expect(readdirSync(profileDir)).toEqual([]);
  expect(await devicesIn(group)).toEqual([]);
});

test('refuses a browser with the wrong state, and goes on waiting for the right one', async () => {
  const { group } = await start();
  const client = await logIn(group, {
    async openBrowser(url) {
      const { next } = await new Visitor().step(url);
      const forged = await openBrowser(next.replace(/state=[\w-]+/, `state=${newToken()}`));
      expect(forged).toMatchObject({
        status: 400,
        html: expect.stringContaining('another sign-in'),
      });
      await openBrowser(next);
    },
  });
  expect(client.status.me.id).toBe('ada@example.com');
});

test('can be cancelled, can time out, and then listens no more', async () => {
  const { group } = await start();
  const abort = new AbortController();
  let url;
  const cancel = (opened) => {
    url = opened;
    abort.abort();
  };
  await expect(logIn(group, { signal: abort.signal, openBrowser: cancel })).rejects.toEqual(
    withCode('sign-in-cancelled'),
  );
  await expect(openBrowser(url)).rejects.toThrow('ECONNREFUSED');
  await expect(logIn(group, { timeoutMs: 50, openBrowser() {} })).rejects.toEqual(
    withCode('sign-in-timed-out'),
  );
});

test('says what is wrong before it opens a browser', async () => {
  const group = await startGroup('ada');
  const opened = vi.fn();
  const fails = (code, options = {}) =>
    expect(logIn(group, { openBrowser: opened, ...options })).rejects.toEqual(withCode(code));
  await fails('no-provider');
  await addProvider(group, 'oidc', await OpenIdStandIn.start());
  await addProvider(group, 'linkedin', await LinkedInStandIn.start());
  await fails('provider-needed');
  await fails('no-provider', { provider: 'github' });
  await fails('bad-argument', { openBrowser: undefined });
  await fails('sign-in-cancelled', { signal: AbortSignal.abort() });
  const profileDir = tempDir();
  await joinAs(group, 'ada', { profileDir });
  await fails('already-joined', { profileDir });
  await expect(SoPaLClient.login('http://127.0.0.1', {})).rejects.toEqual(withCode('bad-argument'));
  expect(opened).not.toHaveBeenCalled();

  await fails('cannot-open-browser', {
    provider: 'oidc',
    openBrowser: () => Promise.reject(new Error('none')),
  });
  expect((await signInOptions(formatLink(group.address))).providers).toEqual([
    { id: 'linkedin', kind: 'linkedin', label: 'LinkedIn', givesTies: true },
    { id: 'oidc', kind: 'oidc', label: 'OpenID Connect', givesTies: false },
  ]);
});

describe("the server's own checks, with a provider that knows no PKCE", () => {
  async function begin() {
    const clock = { now: Date.now() };
    const group = await startGroup('ada@example.com', { now: () => clock.now });
    await addProvider(group, 'linkedin', await LinkedInStandIn.start({ user: claimsOf('ada') }), {
      connections: false,
    });
    const post = async (server, step, body) => {
      const call = { method: 'POST', path: `/v1/sign-in/${step}`, body };
      return JSON.parse((await new ServerApi(connectByHttps, server.address).call(call)).body);
    };
    async function answer() {
      const verifier = newToken();
      const request = { state: newToken(), challenge: challengeOf(verifier), port: 4000 };
      const { url } = await post(group, 'start', request);
      return { verifier, answer: new URL((await new Visitor().step(url)).next).search };
    }
    return { group, clock, answer, finish: (body, server = group) => post(server, 'finish', body) };
  }

  test('an answer works once, even when sent twice at the same moment', async () => {
    const { answer, finish } = await begin();
    const body = await answer();
    const outcomes = await Promise.allSettled([finish(body), finish(body)]);
    expect(outcomes.map(({ reason }) => reason?.code ?? 'ok').sort()).toEqual([
      'ok',
      'wrong-state',
    ]);
  });

  test('an answer is no use without the verifier, under another state, or late', async () => {
    const { answer, finish, clock } = await begin();
    const [stolen, forged, late] = [await answer(), await answer(), await answer()];
    stolen.verifier = newToken();
    forged.answer = forged.answer.replace(/state=[\w-]+/, `state=${newToken()}`);
    await expect(finish(stolen)).rejects.toEqual(withCode('wrong-state'));
    await expect(finish(forged)).rejects.toEqual(withCode('wrong-state'));
    clock.now += 11 * 60_000;
    await expect(finish(late)).rejects.toEqual(withCode('wrong-state'));
  });

  test('another instance can finish what one began', async () => {
    const { group, answer, finish } = await begin();
    const body = await answer();
    const other = await startGroup('', { dataDir: group.dataDir });
    expect(await finish(body, other)).toHaveProperty('token');
  });
});

describe.each([{ admit: 'anyone' }, { admit: 'domains', domains: 'example.com' }])(
  'under %o',
  (settings) => {
    const CHANGES = [{}, { sub: 'new' }, { email: 'new@example.com' }];

    test('someone suspended cannot sign in until that ends', async () => {
      const { group, standIn } = await start(settings);
      await logIn(group);
      const { no } = await requirePerson(group.store.read, 'ada@example.com');
      await group.store.write((writer) => suspend(writer, [no], BY_OPERATOR));
      for (const change of CHANGES) {
        standIn.user = claimsOf('ada', change);
        await expect(logIn(group)).rejects.toEqual(withCode('suspended'));
      }
      await group.store.write((writer) => reinstate(writer, [no], 'operator'));
      expect((await logIn(group)).status.me.id).toBe('ada@example.com');
    });

    test('nor can someone whom the operator removed', async () => {
      const { group, standIn } = await start(settings);
      await logIn(group);
      await removePeople(group.store, { via: 'command', name: 'root' }, ['ada@example.com']);
      for (const change of CHANGES) {
        standIn.user = claimsOf('ada', change);
        await expect(logIn(group)).rejects.toEqual(withCode('not-admitted'));
      }
    });
  },
);
