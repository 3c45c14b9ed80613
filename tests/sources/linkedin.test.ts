import { expect, test } from 'vitest';
import { withCode } from '../support/errors.js';
import { connect } from './connect.js';
import { LinkedInStandIn } from './stand-ins/linkedin.js';

const user = { sub: 'aB3', name: 'Ada Example', email: 'ada@example.com', connections: ['cD4'] };

async function start(fields = {}, overrides = {}) {
  const standIn = await LinkedInStandIn.start({ user, ...fields });
  return { standIn, ...connect('linkedin', standIn, overrides) };
}

test('signs in with no nonce, no verifier and a flag that is a string', async () => {
  const { signIn, standIn } = await start();
  expect(await signIn()).toMatchObject({ name: 'Ada Example', email: 'ada@example.com' });
  standIn.claims = { email_verified: 'false' };
  expect((await signIn()).email).toBeNull();
});

test('gives a connection the subject that they sign in with', async () => {
  const { signIn, ties, standIn } = await start();
  const [connection] = await ties();
  standIn.user = { sub: 'cD4' };
  expect((await signIn()).subject).toBe(connection.subject);
});

test('does not take all private profiles for one person', async () => {
  const { ties } = await start({ user: { ...user, connections: ['private', 'cD4', 'private'] } });
  expect(await ties()).toHaveLength(1);
});

test('works for an app without approval only while connections are off', async () => {
  const asking = await start({ approved: false });
  await expect(asking.signIn()).rejects.toThrow('unauthorized_scope_error');
  const { signIn, connection } = await start({ approved: false }, { connections: undefined });
  expect((await signIn()).name).toBe('Ada Example');
  expect(connection.ties).toBeUndefined();
});

test('refuses a token from the issuer that LinkedIn used to be', async () => {
  const { signIn, standIn } = await start();
  standIn.claims = { iss: standIn.url };
  await expect(signIn()).rejects.toEqual(withCode('wrong-issuer'));
});
