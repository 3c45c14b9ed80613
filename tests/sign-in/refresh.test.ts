import { pino } from 'pino';
import { expect, test } from 'vitest';
import { linkAccount, linkedAccounts } from '../../client/index.js';
import { requirePerson } from '../../server/group/people.js';
import { BY_OPERATOR, suspend } from '../../server/group/suspension.js';
import { listProviders, saveProvider } from '../../server/sign-in/providers.js';
import { EntraStandIn, worker } from '../sources/stand-ins/entra.js';
import { coder, GitHubStandIn } from '../sources/stand-ins/github.js';
import { dump } from '../support/database.js';
import { startGroup } from '../support/group.js';
import { addProvider, idsIn, logIn, openBrowser, tiesIn } from './support.js';

const HOUR = 3_600_000;
const ALL = ['ada-bob', 'ada-cy', 'ada-di'];

async function start(fields = {}) {
  let now = Date.now();
  const lines = [];
  const log = pino({}, { write: (line) => lines.push(line) });
  const group = await startGroup('', { now: () => now, log });
  const accounts = [
    coder(1, 'ada', [2, 3, 4]),
    coder(2, 'bob', [1]),
    coder(3, 'cy', [1]),
    coder(4, 'di', [1]),
  ];
  const github = await GitHubStandIn.start({ accounts, user: accounts[0], ...fields });
  await addProvider(group, 'github', github, { admit: 'anyone' });
  const ada = await logIn(group);
  const fetches = () => github.requests.filter(({ url }) => /following\?per/.test(url)).length;
  const pass = (hours, servers = [group]) => {
    now += hours * HOUR;
    return Promise.all(servers.map(({ context }) => context.signIn.refreshDue()));
  };
  return { group, github, accounts, ada, pass, fetches, lines, now: () => now };
}

test('reads the ties again after about a day, and forgets those no longer tied', async () => {
  const { group, accounts, pass, fetches } = await start();
  accounts[1].follows = [];
  await pass(20);
  expect([fetches(), await tiesIn(group)]).toEqual([1, ALL]);
  await pass(7);
  expect([fetches(), await tiesIn(group)]).toEqual([2, ['ada-cy', 'ada-di']]);
  expect(await idsIn(group)).toHaveLength(3);
});

test.each([
  ['provider-failed', { body: { message: 'an error under HTTP 200' } }],
  ['provider-unreachable', { cut: true, times: 2 }],
  ['permission-missing', { status: 403 }],
  ['rate-limited', { status: 429, headers: { 'retry-after': '3000' } }],
  ['foreign-link', { body: [], headers: { link: '<http://127.0.0.1:1/next>; rel="next"' } }],
])('%s on a later page removes no tie, and is tried again', async (code, fault) => {
  const { group, github, accounts, ada, pass, lines } = await start();
  accounts[1].follows = [];
  github.fail(/following\?page=3/, fault);
  await pass(27);
  expect(await tiesIn(group)).toEqual(ALL);
  expect(await linkedAccounts(ada)).toMatchObject([{ ties: 3, problem: { code } }]);
  expect(await listProviders(group.store)).toMatchObject([{ accounts: 1, failing: 1 }]);
  expect(lines.join()).toContain(code);
  expect(lines.join()).not.toContain('access-');

  await pass(0.5);
  expect(await tiesIn(group)).toEqual(ALL);
  await pass(0.6);
  expect(await linkedAccounts(ada)).toMatchObject([{ ties: 2, problem: null }]);
});

test('a revoked token keeps the ties, is not tried again, and is mended by linking', async () => {
  const { group, github, ada, pass, fetches } = await start({ expiring: true });
  github.revokeTokens();
  await pass(27);
  const asked = github.requests.length;
  await pass(27);
  expect(github.requests).toHaveLength(asked);
  expect(await tiesIn(group)).toEqual(ALL);
  expect(await linkedAccounts(ada)).toMatchObject([{ problem: { code: 'token-revoked' } }]);
  expect(await linkAccount(ada, { openBrowser })).toMatchObject([{ ties: 3, problem: null }]);
  expect(fetches()).toBe(2);
});

test('keeps a renewed token, sealed, even if the fetch after it fails', async () => {
  const { group, github, ada, pass } = await start({ expiring: true });
  github.fail(/followers/, { status: 404 });
  await pass(27);
  await pass(2);
  expect(await linkedAccounts(ada)).toMatchObject([{ problem: null }]);
  expect(await dump(group)).not.toMatch(/access-|refresh-/);
});

test('a first fetch that fails does not fail the sign-in', async () => {
  const { group, github, accounts } = await start();
  github.user = accounts[1];
  github.fail(/followers/, { status: 404 });
  const bob = await logIn(group);
  expect(await linkedAccounts(bob)).toMatchObject([
    { fetchedAt: null, problem: { code: 'provider-failed' } },
  ]);
  expect(await tiesIn(group)).toEqual(ALL);
});

test('two instances fetch an account once between them', async () => {
  const { group, pass, fetches, now } = await start();
  await pass(27, [group, await startGroup('', { dataDir: group.dataDir, now })]);
  expect(fetches()).toBe(2);
});

test('sends no stored token to an address that was set later', async () => {
  const { group, ada, pass } = await start();
  const other = await GitHubStandIn.start();
  await saveProvider(group.store, { kind: 'github', settings: other.settings });
  await pass(27);
  expect(other.requests).toEqual([]);
  expect(await linkedAccounts(ada)).toMatchObject([
    { ties: 3, problem: { code: 'token-revoked' } },
  ]);
});

test("drops a source's ties and tokens once the operator turns them off", async () => {
  const { group, pass } = await start();
  const directory = [worker('eli', 'fay'), worker('fay')];
  const entra = await EntraStandIn.start({ directory, user: directory[0] });
  await addProvider(group, 'entra', entra, { admit: 'anyone' });
  await logIn(group, { provider: 'entra' });
  expect(await tiesIn(group)).toEqual([...ALL, 'eli-fay']);
  await saveProvider(group.store, { kind: 'entra', settings: { orgChart: false } });
  await pass(27);
  expect(await tiesIn(group)).toEqual(ALL);
  const query = group.store.read.selectFrom('accounts').select('tokens');
  expect(await query.where('provider', '=', 'entra').execute()).toEqual([{ tokens: null }]);
});

test('what was reported under a token that has died lapses after two weeks', async () => {
  const { group, github, pass } = await start({ expiring: true });
  github.revokeTokens();
  await pass(27);
  await pass(12 * 24);
  expect(await tiesIn(group)).toEqual(ALL);
  await pass(24);
  expect([await tiesIn(group), await idsIn(group)]).toEqual([[], ['ada@example.com']]);
});

test("and meanwhile gives way to a colleague's fresh report", async () => {
  const { group, github, accounts, pass } = await start({ expiring: true });
  github.revokeTokens();
  await pass(27);
  accounts[1].follows = [];
  for (const user of [accounts[1], accounts[2]]) {
    github.user = user;
    await logIn(group);
  }
  expect(await tiesIn(group)).toEqual(['ada-cy', 'ada-di']);
});

test('reads nothing for someone who is suspended', async () => {
  const { group, pass, fetches } = await start();
  const { no } = await requirePerson(group.store.read, 'ada@example.com');
  await group.store.write((writer) => suspend(writer, [no], BY_OPERATOR));
  await pass(27);
  expect(fetches()).toBe(1);
});
