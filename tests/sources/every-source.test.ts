// What must hold for each source, whatever its provider's habits.
import { describe, expect, test } from 'vitest';
import { withCode } from '../support/errors.js';
import { connect, REDIRECT_URI } from './connect.js';
import { EntraStandIn, worker } from './stand-ins/entra.js';
import { FacebookStandIn } from './stand-ins/facebook.js';
import { coder, GitHubStandIn } from './stand-ins/github.js';
import { LinkedInStandIn } from './stand-ins/linkedin.js';
import { OpenIdStandIn } from './stand-ins/openid.js';

const others = [2, 3, 4, 5, 6];
const ELSEWHERE = 'https://elsewhere.example.com/page-2';

/** In each, the user has five ties over several pages; `later` matches a page after the first. */
const cases = {
  oidc: { start: () => OpenIdStandIn.start({ user: { sub: 'ada' } }) },
  entra: {
    start() {
      const directory = [worker('ada'), ...others.map((id) => worker(`w${id}`, 'ada'))];
      return EntraStandIn.start({ directory, user: directory[0] });
    },
    later: /skiptoken=2/,
    linkTo: (link) => ({ body: { value: [], '@odata.nextLink': link } }),
  },
  github: {
    start() {
      const accounts = [coder(1, 'ada', others), ...others.map((id) => coder(id, `c${id}`, [1]))];
      return GitHubStandIn.start({ accounts, user: accounts[0] });
    },
    later: /followers\?page=3/,
    linkTo: (link) => ({ body: [], headers: { link: `<${link}>; rel="next"` } }),
  },
  facebook: {
    start() {
      const friends = others.map((id) => ({ id: `1000000000000000${id}`, name: `Friend ${id}` }));
      return FacebookStandIn.start({ user: { id: '10000000000000001', name: 'Ada', friends } });
    },
    later: /after=2/,
    linkTo: (link) => ({ body: { data: [], paging: { next: link } } }),
  },
  linkedin: {
    start: () =>
      LinkedInStandIn.start({
        user: { sub: 'ada', connections: ['b', 'c', null, null, 'd', null, 'e', 'f'] },
      }),
    later: /start=4/,
  },
};

describe.each(Object.keys(cases))('%s', (kind) => {
  const { later, linkTo } = cases[kind];
  async function start(overrides = {}) {
    const standIn = await cases[kind].start();
    return { standIn, ...connect(kind, standIn, overrides) };
  }

  test('passes its test with the right secret alone', async () => {
    expect(await (await start()).connection.test(REDIRECT_URI)).toMatch(/secret/);
    const { connection } = await start({ clientSecret: 'mistyped' });
    await expect(connection.test(REDIRECT_URI)).rejects.toEqual(withCode('provider-misconfigured'));
  });

  test('reports a declined sign-in', async () => {
    const { standIn, signIn } = await start();
    standIn.user = undefined;
    await expect(signIn()).rejects.toEqual(withCode('sign-in-denied'));
  });

  test('refuses another state, and a code that was used', async () => {
    const { authorize } = await start();
    const { answer, attempt, redeem } = await authorize();
    answer.set('state', 'another');
    await expect(redeem()).rejects.toEqual(withCode('wrong-state'));
    answer.set('state', attempt.state);
    await redeem();
    await expect(redeem()).rejects.toThrow(/used or too old|refused/);
  });

  if (!later) return;

  test('reads on past an empty page', async () => {
    const found = await (await start()).ties();
    expect(found).toHaveLength(5);
    expect(new Set(found.map(({ subject }) => subject)).size).toBe(5);
  });

  test('waits as long as a 429 asks, or backs off', async () => {
    const { standIn, ties, waits } = await start();
    standIn.fail(later, { status: 429, headers: { 'retry-after': '1.5' } });
    standIn.fail(later, { status: 500, times: 2 });
    expect(await ties()).toHaveLength(5);
    expect(waits).toEqual([1500, 2000, 4000]);
  });

  test('hands a long wait to its caller', async () => {
    const { standIn, ties, waits } = await start();
    standIn.fail(later, { status: 429, headers: { 'retry-after': '900' } });
    await expect(ties()).rejects.toMatchObject({ code: 'rate-limited', waitMs: 900_000 });
    expect(waits).toEqual([]);
  });

  test.each([
    ['rate-limited', { status: 429, headers: { 'retry-after': '1' }, times: 99 }],
    ['permission-missing', { status: 403 }],
    ['provider-failed', { status: 503, times: 99 }],
    ['provider-failed', { status: 404 }],
    ['provider-failed', { status: 200, body: { error: 'something broke' } }],
    ['provider-failed', { status: 200, body: '<html>Sign in to the guest network</html>' }],
    ['provider-failed', { status: 302, headers: { location: ELSEWHERE } }],
    ['provider-unreachable', { cut: true }],
  ])('gives %s, not half a list, when a later page fails (%o)', async (code, fault) => {
    const { standIn, ties, strays } = await start();
    standIn.fail(later, fault);
    await expect(ties()).rejects.toEqual(withCode(code));
    expect(strays).toEqual([]);
  });

  test('reports a revoked token', async () => {
    const { standIn, signIn, connection } = await start();
    const { tokens, subject } = await signIn();
    standIn.revokeTokens();
    await expect(connection.ties(tokens.access, subject)).rejects.toEqual(
      withCode('token-revoked'),
    );
  });

  if (!linkTo) return;

  test('sends nothing to a next page on another origin', async () => {
    const { standIn, ties, strays } = await start();
    for (const link of [ELSEWHERE, `${standIn.url}@example.com/`, '//example.com/next']) {
      standIn.fail(later, linkTo(link));
      await expect(ties()).rejects.toEqual(withCode('foreign-link'));
    }
    expect(strays).toEqual([]);
  });

  test('gives up on pages that run in a circle', async () => {
    const { standIn, ties } = await start();
    const again = linkTo(`${standIn.url}/again`);
    standIn.fail(later, again);
    standIn.fail(/again/, { ...again, times: 99 });
    await expect(ties()).rejects.toThrow('a list that never ends');
  });
});
