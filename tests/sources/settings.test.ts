import { expect, test } from 'vitest';
import { SOURCES } from '../../server/sign-in/sources/index.js';
import { fieldsOf, parseSettings } from '../../server/sign-in/sources/settings.js';
import { OTHER_TENANT, TENANT } from './stand-ins/entra.js';

const { settings } = SOURCES.get('entra');
const valid = { tenants: [TENANT], clientId: 'id', clientSecret: 'secret' };

test.each([...SOURCES.keys()])('%s describes every setting, and marks its secret', (kind) => {
  const fields = fieldsOf(SOURCES.get(kind).settings);
  for (const field of fields) {
    expect(field).toMatchObject({ label: expect.any(String), help: expect.any(String) });
    expect('default' in field).toBe(!field.required);
  }
  expect(fields.filter(({ type }) => type === 'secret')).toMatchObject([{ name: 'clientSecret' }]);
});

test('takes settings as a form or a command line gives them', () => {
  expect(
    parseSettings(settings, {
      tenants: ` ${TENANT.toUpperCase()}, ${OTHER_TENANT}\n`,
      clientId: ' id ',
      clientSecret: 'secret\n',
      orgChart: 'false',
      loginUrl: '',
      apiUrl: 'https://graph.microsoft.us/',
    }),
  ).toEqual({
    ...valid,
    tenants: [TENANT, OTHER_TENANT],
    orgChart: false,
    loginUrl: 'https://login.microsoftonline.com',
    apiUrl: 'https://graph.microsoft.us',
  });
});

test.each([
  [{ clientSecret: ' ' }, 'the setting clientSecret is missing'],
  [{ clientId: 7 }, 'the setting clientId must be text'],
  [{ tenants: '' }, 'the setting tenants is missing'],
  [{ tenants: 'common' }, 'the setting tenants must hold GUIDs'],
  [{ orgChart: 'perhaps' }, 'the setting orgChart must be true or false'],
  [{ apiUrl: 'http://graph.example.com' }, 'the setting apiUrl must start with https://'],
  [{ apiUrl: 'graph.example.com' }, 'the setting apiUrl must start with https://'],
  [{ apiUrl: 'https://graph.example.com?x' }, 'the setting apiUrl must have no ?'],
  [{ tenant: TENANT }, 'there is no setting "tenant"; there are tenants, clientId'],
])('refuses %o', (change, message) => {
  expect(() => parseSettings(settings, { ...valid, ...change })).toThrow(message);
});
