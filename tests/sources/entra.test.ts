import { expect, test } from 'vitest';
import { withCode } from '../support/errors.js';
import { connect, REDIRECT_URI } from './connect.js';
import { EntraStandIn, OTHER_TENANT, TENANT, worker } from './stand-ins/entra.js';

const THIRD_TENANT = '33333333-cccc-4ccc-8ccc-333333333333';

async function start(directory = [worker('ada')], overrides = {}) {
  const standIn = await EntraStandIn.start({ directory, user: directory[0] });
  return { standIn, ...connect('entra', standIn, overrides) };
}
const names = (accounts) => accounts.map(({ name }) => name).sort();

test('keys an account on tenant and object ID, as Graph does', async () => {
  const { signIn, ties, standIn } = await start([worker('ada', 'grace'), worker('grace')]);
  const [manager] = await ties();
  standIn.user = standIn.directory[1];
  expect(await signIn()).toMatchObject(manager);
  expect(manager).toEqual({
    subject: `entra:${TENANT}:grace`,
    name: 'Grace',
    email: 'grace@example.com',
  });
});

test.each([false, undefined])('takes no email when xms_edov is %s', async (xms_edov) => {
  const { signIn, standIn } = await start();
  standIn.claims = { xms_edov, email: 'chief@example.org', email_verified: true };
  const { email, aliases } = await signIn();
  expect([email, aliases]).toEqual(['ada@example.com', undefined]);
});

test.each([[[TENANT]], [[TENANT, THIRD_TENANT]]])('admits only the tenants %j', async (tenants) => {
  const { signIn, standIn } = await start(undefined, { tenants });
  expect((await signIn()).subject).toBe(`entra:${TENANT}:ada`);
  standIn.user = worker('eve', undefined, { tid: OTHER_TENANT });
  await expect(signIn()).rejects.toEqual(withCode('wrong-tenant'));
  standIn.claims = { tid: TENANT };
  await expect(signIn()).rejects.toEqual(withCode('wrong-issuer'));
});

test('with several tenants, still checks the audience and the signature', async () => {
  const { signIn, standIn } = await start(undefined, { tenants: [TENANT, OTHER_TENANT] });
  standIn.claims = { aud: 'another-client' };
  await expect(signIn()).rejects.toEqual(withCode('wrong-audience'));
  Object.assign(standIn, { claims: {}, signWithOtherKey: true });
  await expect(signIn()).rejects.toEqual(withCode('bad-signature'));
});

test('ties a member to manager, reports and team, and to nobody else', async () => {
  const { ties } = await start([
    worker('ada', 'grace'),
    worker('grace', 'chief'),
    worker('chief'),
    worker('alan', 'grace'),
    worker('mary', 'ada'),
    worker('niece', 'alan'),
    worker('supplier', 'ada', { '@odata.type': '#microsoft.graph.orgContact' }),
    worker('gone', 'grace', { accountEnabled: false }),
  ]);
  expect(names(await ties())).toEqual(['Alan', 'Grace', 'Mary']);
});

test.each([
  [25, 25],
  [26, 1],
])('one of %i reports has %i ties', async (size, count) => {
  const team = Array.from({ length: size }, (_, index) => worker(`w${index}`, 'grace'));
  expect(await (await start([...team, worker('grace')])).ties()).toHaveLength(count);
});

test("takes a colleague's address only in a domain that the tenant has proved", async () => {
  const { ties } = await start([
    worker('ada'),
    worker('eve', 'ada', { mail: 'chief@example.org' }),
    worker('cy', 'ada', { mail: 'cy@example.net' }),
    worker('bob', 'ada', { mail: null }),
  ]);
  expect((await ties()).map(({ email }) => email)).toEqual([
    'eve@example.com',
    'cy@example.net',
    'bob@example.com',
  ]);
});

test('tells having no manager from any other 404', async () => {
  const { ties, standIn } = await start();
  expect(await ties()).toEqual([]);
  standIn.fail(/manager/, { status: 404, body: 'Not found' });
  await expect(ties()).rejects.toEqual(withCode('provider-failed'));
});

test('renews tokens across tenants, until they are revoked', async () => {
  const { signIn, connection, standIn } = await start(undefined, {
    tenants: [TENANT, OTHER_TENANT],
  });
  const { tokens, subject } = await signIn();
  const renewed = await connection.renew(tokens.refresh);
  expect(renewed.refresh).not.toBe(tokens.refresh);
  expect(await connection.ties(renewed.access, subject)).toEqual([]);
  standIn.revokeTokens();
  await expect(connection.renew(renewed.refresh)).rejects.toEqual(withCode('grant-refused'));
});

test('asks for no more than a sign-in when the org chart is off', async () => {
  const { authorize, connection } = await start(undefined, { orgChart: false });
  expect((await authorize()).url.searchParams.get('scope')).toBe('openid profile email');
  expect(connection.ties).toBeUndefined();
});

test('fails its test for a tenant that does not exist', async () => {
  const { connection } = await start(undefined, { tenants: THIRD_TENANT });
  await expect(connection.test(REDIRECT_URI)).rejects.toThrow(THIRD_TENANT);
});
