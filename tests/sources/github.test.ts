import { expect, test } from 'vitest';
import { withCode } from '../support/errors.js';
import { connect } from './connect.js';
import { coder, GitHubStandIn } from './stand-ins/github.js';

async function start(accounts = [coder(1, 'ada')], fields = {}) {
  const standIn = await GitHubStandIn.start({ accounts, user: accounts[0], ...fields });
  return { standIn, ...connect('github', standIn) };
}

test('keys on the number, so a new login is the same account', async () => {
  const { signIn, standIn } = await start();
  const before = await signIn();
  standIn.user = coder(1, 'countess');
  expect(before).toMatchObject({ name: 'ada', email: 'ada@example.com', domain: 'example.com' });
  expect(await signIn()).toMatchObject({ subject: before.subject, name: 'countess' });
});

test('takes neither an unverified address nor the one on the profile', async () => {
  const emails = [{ email: 'chief@example.com', primary: true, verified: false }];
  expect((await (await start([coder(1, 'eve', [], { emails })])).signIn()).email).toBeNull();
});

test('counts only people who follow each other', async () => {
  const { ties } = await start([
    coder(1, 'ada', [2, 3, 5]),
    coder(2, 'mutual', [1]),
    coder(3, 'idol'),
    coder(4, 'fan', [1]),
    coder(5, 'firm', [1], { type: 'Organization' }),
  ]);
  expect((await ties()).map(({ name }) => name)).toEqual(['mutual']);
});

test.each([
  ['bad_verification_code', 'grant-refused'],
  ['incorrect_client_credentials', 'provider-misconfigured'],
  ['redirect_uri_mismatch', 'provider-misconfigured'],
  ['unverified_user_email', 'email-unverified'],
])('reads %s under HTTP 200 as %s', async (error, code) => {
  const { signIn, standIn } = await start();
  standIn.fail(/access_token/, { body: { error } });
  await expect(signIn()).rejects.toEqual(withCode(code));
});

test.each([403, 429])('obeys each way of stating a rate limit under %i', async (status) => {
  const { ties, standIn, waits } = await start();
  const spent = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': Date.now() / 1000 + 1800 };
  standIn.fail(/following/, { status, headers: { ...spent, 'retry-after': '7' } });
  standIn.fail(/following/, { status, body: { message: 'You exceeded a secondary rate limit' } });
  standIn.fail(/following/, { status, headers: spent });
  const error = await ties().catch((thrown) => thrown);
  expect(waits).toEqual([7000, 60_000]);
  expect(error.code).toBe('rate-limited');
  expect(Math.abs(error.waitMs - 1_800_000)).toBeLessThan(120_000);
});

test('renews a token that expires', async () => {
  const { signIn, connection } = await start(undefined, { expiring: true });
  const { tokens, subject } = await signIn();
  expect(tokens.expiresAt).toBeGreaterThan(Date.now());
  const renewed = await connection.renew(tokens.refresh);
  expect(await connection.ties(renewed.access, subject)).toEqual([]);
  await expect(connection.renew(tokens.refresh)).rejects.toEqual(withCode('grant-refused'));
});
