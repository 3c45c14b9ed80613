import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { withCode } from '../support/errors.js';
import { connect } from './connect.js';
import { FacebookStandIn, graphError } from './stand-ins/facebook.js';

const user = { id: '10000000000000001', name: 'Ada Example', friends: [] };

async function start(overrides = {}) {
  const standIn = await FacebookStandIn.start({ user, version: overrides.version ?? 'v26.0' });
  return { standIn, ...connect('facebook', standIn, overrides) };
}

test('keeps every digit of an id, and takes no address', async () => {
  expect(await (await start({ version: 'v25.0' })).signIn()).toMatchObject({
    subject: 'facebook:sample-client:10000000000000001',
    name: 'Ada Example',
    email: null,
  });
});

test('finds it normal that none of many friends uses the app', async () => {
  expect(await (await start()).ties()).toEqual([]);
});

test.each([
  [190, 'token-revoked'],
  [102, 'token-revoked'],
  [4, 'rate-limited'],
  [17, 'rate-limited'],
  [341, 'rate-limited'],
  [10, 'permission-missing'],
  [200, 'permission-missing'],
  [299, 'permission-missing'],
  [100, 'provider-failed'],
])('reads error %i as %s, whatever the status', async (number, code) => {
  const { ties, standIn } = await start();
  for (const status of [200, 400, 403]) {
    standIn.fail(/me\/friends/, { status, body: { data: [], ...graphError(number) } });
    await expect(ties()).rejects.toEqual(withCode(code));
  }
});

test('tries again after errors 1 and 2', async () => {
  const { ties, standIn, waits } = await start();
  for (const number of [1, 2])
    standIn.fail(/me\/friends/, { status: 400, body: graphError(number) });
  expect(await ties()).toEqual([]);
  expect(waits).toEqual([1000, 2000]);
});

test('keeps the secret in the token request out of its errors', async () => {
  const { signIn, standIn } = await start();
  standIn.fail(/access_token/, { cut: true });
  const error = await signIn().catch((thrown) => thrown);
  expect(error).toEqual(withCode('provider-unreachable'));
  expect(inspect(error, { depth: null })).not.toContain('sample-secret');
});
