import { afterEach, expect, test, vi } from 'vitest';
import { providerKinds } from '../../server/sign-in/provider-settings.js';
import {
  listProviders,
  removeProvider,
  saveProvider,
  testProvider,
} from '../../server/sign-in/providers.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { dump } from '../support/database.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { addProvider } from './support.js';

afterEach(() => vi.unstubAllEnvs());

async function start() {
  const [group, standIn] = [await startGroup(), await OpenIdStandIn.start()];
  const saved = await addProvider(group, 'oidc', standIn);
  return { group, store: group.store, standIn, saved };
}

test('offers a return to the device only where the provider allows it', () => {
  const kinds = providerKinds().filter(({ fields }) =>
    fields.some(({ name }) => name === 'returnTo'),
  );
  expect(kinds.map(({ kind }) => kind)).toEqual(['oidc', 'entra', 'github']);
});

test('admits the roster by default, and neither shows nor stores the secret as it is', async () => {
  const { group, saved, standIn } = await start();
  expect(saved).toEqual({
    id: 'oidc',
    kind: 'oidc',
    label: 'OpenID Connect',
    settings: {
      issuer: standIn.url,
      clientId: 'sample-client',
      admit: 'roster',
      domains: [],
      returnTo: 'device',
      loopbackHost: '127.0.0.1',
      trustAddresses: false,
    },
    secretsSet: ['clientSecret'],
    accounts: 0,
    failing: 0,
    lastError: null,
  });
  expect(await dump(group)).not.toContain('sample-secret');
});

test('changes only what is given, and a blank secret keeps the stored one', async () => {
  const { store } = await start();
  const settings = { clientSecret: '', admit: 'domains', domains: '@Example.com example.org' };
  expect(await saveProvider(store, { kind: 'oidc', label: 'Staff', settings })).toMatchObject({
    label: 'Staff',
    settings: { clientId: 'sample-client', domains: ['example.com', 'example.org'] },
  });
  expect((await testProvider(store, 'oidc')).ok).toBe(true);
});

test('tests a form without saving it, and sends the stored secret nowhere new', async () => {
  const { store } = await start();
  const other = await OpenIdStandIn.start();
  const tried = (settings) => testProvider(store, { kind: 'oidc', settings });
  expect(await tried({ clientSecret: 'mistyped' })).toEqual({
    ok: false,
    message: 'the provider refuses the client ID or secret',
  });
  expect((await tried({ issuer: other.url })).message).toContain('clientSecret is needed again');
  expect(other.requests).toEqual([]);
  expect((await testProvider(store, 'oidc')).ok).toBe(true);
});

test.each([
  [{ kind: 'myspace' }, 'there is no kind of provider "myspace"'],
  [{ id: 'Has Spaces' }, "a provider's id"],
  [{ id: 'oidc', kind: 'github' }, 'another kind'],
  [{ id: 'second' }, 'the setting issuer is missing'],
  [{ settings: { admit: 'friends' } }, 'must be one of roster, domains, anyone'],
  [{ settings: { admit: 'domains' } }, 'the setting domains is missing'],
  [{ settings: { admit: 'anyone', domains: 'example.com' } }, 'counts only when admit is'],
  [{ settings: { admit: 'domains', domains: 'https://example.com' } }, 'must hold domains'],
])('refuses %j and changes nothing', async (input, message) => {
  const { store, saved } = await start();
  await expect(saveProvider(store, { kind: 'oidc', settings: {}, ...input })).rejects.toThrow(
    message,
  );
  expect(await listProviders(store)).toEqual([saved]);
});

test('removes a provider once', async () => {
  const { store } = await start();
  await removeProvider(store, 'oidc');
  expect(await listProviders(store)).toEqual([]);
  await expect(removeProvider(store, 'oidc')).rejects.toEqual(withCode('no-provider'));
});

test('with a sealing key, the database alone does not open a secret', async () => {
  const { group, store, standIn } = await start();
  vi.stubEnv('SOCIAL_PAL_SEALING_KEY', 'a sample key');
  await saveProvider(store, { kind: 'oidc', settings: {} });
  expect((await testProvider(store, 'oidc')).ok).toBe(true);
  for (const key of ['', 'another key']) {
    vi.stubEnv('SOCIAL_PAL_SEALING_KEY', key);
    expect((await testProvider(store, 'oidc')).message).toContain('SOCIAL_PAL_SEALING_KEY');
  }
  await addProvider(group, 'oidc', standIn);
  expect((await testProvider(store, 'oidc')).ok).toBe(true);
});
