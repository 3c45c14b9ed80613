// Entra's and Google's directories, with the quirks that their documentation gives.
import { generateKeyPairSync, verify } from 'node:crypto';
import { saveDirectory } from '../../server/directory/settings.js';
import { CLIENT, pageOf, StandIn } from '../sources/stand-ins/base.js';
import { EntraStandIn, TENANT } from '../sources/stand-ins/entra.js';

/** Graph's delta query, beside the sign-in. `directory` holds `worker`s. */
export class GraphStandIn extends EntraStandIn {
  consented = true;
  /** What comes after everyone, as if it had happened during the round. */
  late = [];

  get directorySettings() {
    return { ...CLIENT, tenant: TENANT, loginUrl: this.url, apiUrl: this.url };
  }

  routes(app) {
    app.get('/v1.0/users/delta', (request, response) => {
      const refuse = (status, code) => response.status(status).json({ error: { code } });
      if (!this.grantOf(request)) return refuse(401, 'InvalidAuthenticationToken');
      if (!this.consented) return refuse(403, 'Authorization_RequestDenied');
      if (/\$(top|expand|orderby)/.test(request.url)) return refuse(400, 'BadRequest');
      const index = Number(request.query.$skiptoken ?? 0);
      const { items, more } = pageOf(this.changes(), index);
      const link = `${this.url}${request.path}?$${more ? 'skip' : 'delta'}token=${index + 1}`;
      response.json({ value: items, [more ? '@odata.nextLink' : '@odata.deltaLink']: link });
    });
    super.routes(app);
  }

  /** Everyone, and then again those who have a manager, with nothing else. The first is replayed. */
  changes() {
    const users = this.directory.map(({ manager: _, tid: __, ...user }) => user);
    const managed = this.directory
      .filter(({ manager }) => manager)
      .map(({ id, manager }) => ({ id, 'manager@delta': [{ id: manager }] }));
    return [...users, ...managed, ...users.slice(0, 1), ...this.late];
  }
}

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

/** A user of Google Workspace. `manager` is whatever an administrator typed. */
export function googler(name, manager, fields = {}) {
  const relations = manager && [
    { type: 'assistant', value: 'ada@example.com' },
    { type: 'manager', value: manager },
  ];
  const primaryEmail = `${name}@example.com`;
  return { id: `id-${name}`, primaryEmail, name: { fullName: name }, relations, ...fields };
}

export class GoogleStandIn extends StandIn {
  users = [];

  get directorySettings() {
    const key = {
      type: 'service_account',
      client_email: 'reader@sample.iam.gserviceaccount.com',
      private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
      token_uri: `${this.url}/token`,
    };
    return { key: JSON.stringify(key, null, 2), admin: 'it@example.com', apiUrl: this.url };
  }

  routes(app) {
    app.post('/token', ({ body }, response) => {
      const [header, payload, signature] = body.assertion.split('.');
      const { sub, aud, scope, iat, exp } = JSON.parse(Buffer.from(payload, 'base64url'));
      const valid =
        body.grant_type === 'urn:ietf:params:oauth:grant-type:jwt-bearer' &&
        verify(
          'sha256',
          Buffer.from(`${header}.${payload}`),
          publicKey,
          Buffer.from(signature, 'base64url'),
        ) &&
        aud === `${this.url}/token` &&
        exp - iat <= 3600;
      if (!valid) return response.status(400).json({ error: 'invalid_grant' });
      response.json(this.issue({ sub, scope }));
    });
    app.get('/admin/directory/v1/users', (request, response) => {
      const { sub, scope } = this.grantOf(request);
      const { customer, maxResults, pageToken = '0' } = request.query;
      if (sub !== 'it@example.com' || !scope.endsWith('/admin.directory.user.readonly')) {
        return response.status(403).json({ error: { errors: [{ reason: 'forbidden' }] } });
      }
      if (customer !== 'my_customer' || maxResults > 500) return response.sendStatus(400);
      const index = Number.parseInt(pageToken, 10);
      if (index > 0 && pageToken !== `${index}+/=`) return response.sendStatus(400);
      const { items, more } = pageOf(this.users, index);
      response.json({
        kind: 'admin#directory#users',
        users: items.length > 0 ? items : undefined,
        nextPageToken: more ? `${index + 1}+/=` : undefined,
      });
    });
  }
}

export function addDirectory({ store }, kind, standIn, more = {}) {
  const settings = { ...standIn.directorySettings, ...more };
  return store.write((writer) => saveDirectory(writer, { kind, settings }));
}

export async function suspendedIn({ store }) {
  const people = store.read.selectFrom('suspensions').innerJoin('people', 'no', 'person');
  return (await people.select('id').orderBy('id').execute()).map(({ id }) => id);
}
