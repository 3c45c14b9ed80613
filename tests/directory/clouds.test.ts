import { describe, expect, test } from 'vitest';
import { checkDirectory, directoryOf } from '../../server/directory/settings.js';
import { TENANT, worker } from '../sources/stand-ins/entra.js';
import { withCode } from '../support/errors.js';
import { GoogleStandIn, GraphStandIn, googler } from './stand-ins.js';

/** Waits are noted in `waits`, and not waited for. */
function reader(kind, standIn) {
  const waits = [];
  const web = { fetch, sleep: async (ms) => void waits.push(ms) };
  const read = async (more = {}) => {
    const settings = { ...standIn.directorySettings, ...more };
    return directoryOf(kind).read(checkDirectory({ kind, settings }), web);
  };
  return { standIn, waits, read };
}
const chart = (entries) =>
  entries.map(({ key, manager, disabled }) => `${key}<${manager ?? ''}${disabled ? '!' : ''}`);

describe('Entra', () => {
  const CHART = ['ada<', 'bob<ada', 'cy<ada', 'room<!'];
  async function start(fields = {}) {
    const directory = [
      worker('ada', null, { mail: 'Ada.L@example.net', companyName: 'Example Ltd' }),
      worker('bob', 'ada', { mail: undefined }),
      worker('cy', 'ada'),
      worker('eve', 'ada', { userType: 'Guest' }),
      worker('room', null, { accountEnabled: false }),
    ];
    return reader('entra', await GraphStandIn.start({ directory, ...fields }));
  }

  test('gathers users who recur across pages, and leaves guests out', async () => {
    const entries = await (await start()).read();
    expect(chart(entries)).toEqual(CHART);
    expect(entries[0]).toMatchObject({
      name: 'Ada',
      addresses: ['ada.l@example.net', 'ada@example.com'],
      company: 'Example Ltd',
      account: `entra:${TENANT}:ada`,
    });
    expect(entries[1].addresses).toEqual(['bob@example.com']);
  });

  test('takes in what changes during a round', async () => {
    const gone = (id, reason = 'deleted') => ({ id, '@removed': { reason } });
    const late = [
      gone('room', 'changed'),
      gone('never-seen'),
      { id: 'bob', 'manager@delta': [{ id: 'cy' }, gone('ada')] },
      { id: 'cy', 'manager@delta': [gone('ada')] },
    ];
    expect(chart(await (await start({ late })).read())).toEqual(['ada<', 'bob<cy', 'cy<']);
  });

  test.each([
    [{ status: 429, headers: { 'retry-after': '12' } }, [12_000]],
    [{ status: 410 }, []],
    [{ status: 400, body: { error: { code: 'syncStateNotFound' } } }, []],
  ])('reads everyone despite %j', async (fault, expected) => {
    const { standIn, read, waits } = await start();
    standIn.fail(/skiptoken=3/, fault);
    expect([chart(await read()), waits]).toEqual([CHART, expected]);
  });

  test.each([
    ['provider-failed', { body: { value: [] } }],
    ['provider-failed', { status: 410 }],
    ['provider-failed', { status: 500 }],
    ['provider-unreachable', { cut: true }],
    ['foreign-link', { body: { value: [], '@odata.nextLink': 'http://127.0.0.1:1/next' } }],
  ])('is %s after %j on a later page', async (code, fault) => {
    const { standIn, read } = await start();
    standIn.fail(/skiptoken=3/, { ...fault, times: 9 });
    await expect(read()).rejects.toEqual(withCode(code));
  });

  test('names a wrong secret, and the permission that is missing', async () => {
    const { read } = await start({ consented: false });
    await expect(read({ clientSecret: 'old' })).rejects.toThrow('refuses the client ID or secret');
    await expect(read()).rejects.toThrow('application permission User.Read.All');
  });
});

describe('Google', () => {
  async function start() {
    const users = [
      googler('ada', undefined, { aliases: ['Countess@example.com'] }),
      googler('bob', 'ADA@example.com'),
      googler('cy', ' countess@example.com'),
      googler('di', 'Ada, I think', { suspended: true }),
      googler('eli', 'bob@example.com', { archived: true }),
    ];
    return reader('google', await GoogleStandIn.start({ users }));
  }
  const CHART = ['id-ada<', 'id-bob<id-ada', 'id-cy<id-ada', 'id-di<!', 'id-eli<id-bob!'];

  test('finds managers by address or alias, on every page', async () => {
    const entries = await (await start()).read();
    expect(chart(entries)).toEqual(CHART);
    expect(entries[0]).toMatchObject({
      addresses: ['ada@example.com'],
      account: 'oidc:https://accounts.google.com#id-ada',
    });
  });

  test.each(['userRateLimitExceeded', 'quotaExceeded'])(
    'outlasts a minute of 403 %s',
    async (reason) => {
      const { standIn, read, waits } = await start();
      standIn.fail(/pageToken=2/, {
        status: 403,
        body: { error: { errors: [{ reason }] } },
        times: 3,
      });
      expect(chart(await read())).toEqual(CHART);
      expect(waits.reduce((sum, ms) => sum + ms)).toBeGreaterThan(60_000);
    },
  );

  test.each([{ body: {} }, { status: 503 }])('fails after %j on a later page', async (fault) => {
    const { standIn, read } = await start();
    standIn.fail(/pageToken=2/, { ...fault, times: 9 });
    await expect(read()).rejects.toEqual(withCode('provider-failed'));
  });

  test('says what the set-up lacks', async () => {
    const { standIn, read } = await start();
    await expect(read({ key: '{"web":{}}' })).rejects.toThrow(
      "must be a service account's JSON key",
    );
    await expect(read({ admin: '' })).rejects.toThrow('name an administrator');
    standIn.fail(/token/, { status: 401, body: { error: 'unauthorized_client' } });
    await expect(read()).rejects.toThrow('delegate the scope');
  });
});
