// The operator's commands, in real processes, beside a running server.
import { X509Certificate } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { certificateOf } from '../../server/group/address.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { runCli } from '../support/cli.js';
import { sessionHeaders } from '../support/console.js';
import { argumentsFor } from '../support/database.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { enrol, redeem, send } from '../support/http.js';
import { LOGO } from './sample-files.js';

async function setUp(ties = 'ada-bob bob-cy') {
  const group = await startGroup(ties, { names: { ada: 'Ada Lovelace' } });
  const run = (args, options) => runCli(['admin', ...args, ...argumentsFor(group)], options);
  const admin = async (...args) => {
    const { code, stdout, stderr } = await run(args);
    expect(code, stderr).toBe(0);
    return args.includes('--json') ? JSON.parse(stdout) : stdout;
  };
  const logged = async () =>
    (await admin('log', '--json')).map(({ via, kind }) => `${via} ${kind}`);
  return { group, run, admin, logged };
}

test('console prints a link, with the fingerprint beside it, and can end all sessions', async () => {
  const { group, run, admin, logged } = await setUp();
  const { stdout, stderr } = await run(['console', '--name', 'Olive']);
  expect(stdout).toMatch(new RegExp(`^${group.url}/console/#sign-in=[\\w-]{43}\\n$`));
  expect(stderr).toContain(
    new X509Certificate((await certificateOf(group.store)).cert).fingerprint256,
  );
  const headers = await sessionHeaders(group, stdout.trim());
  const summary = () => send(group, 'POST /console/api/summary', { headers, body: {} });
  expect((await summary()).json.operator).toBe('Olive');
  await admin('console', '--sign-out-all');
  expect((await summary()).status).toBe(401);
  expect(await logged()).toEqual([
    'command sign-in-link',
    'console sign-in',
    'command sign-out-all',
  ]);
});

test('invite prints links in order, or a mail merge, and none if an ID is unknown', async () => {
  const { group, run, admin } = await setUp();
  const links = (await admin('invite', 'cy', 'ada')).trim().split('\n');
  expect(links).toHaveLength(2);
  await redeem(group, links[1]);
  expect(await admin('people', '--joined')).toMatch(
    /^ada {2}Ada Lovelace {2}joined 20\d\d-[^\n]+\n$/,
  );
  const sheet = parse(await admin('invite', '--all'), { bom: true, columns: true });
  expect(sheet.map(({ id }) => id)).toEqual(['bob', 'cy']);
  expect(await run(['invite', '--csv', 'ada', 'zed'])).toMatchObject({ code: 1, stdout: '' });
  expect(await run(['invite'])).toMatchObject({ code: 2 });
});

test('people are added, looked up, shut out, removed, erased and let back in', async () => {
  const { group, run, admin, logged } = await setUp();
  expect(await admin('add', 'Dee@Example.com', '--name', 'Dee')).toBe('dee@example.com\n');
  expect(await admin('people', 'dee', '--json')).toEqual({
    id: 'dee@example.com',
    name: 'Dee',
    joinedAt: null,
  });
  const laptop = await enrol(group, 'ada');
  expect(await admin('person', 'ada')).toMatch(
    new RegExp(`${laptop.id} +Laptop[^]*bob +sample.csv`),
  );
  await admin('revoke', laptop.id);
  expect((await laptop.send('GET /v1/account')).status).toBe(401);

  expect(await run(['remove', 'cy', 'zed'])).toMatchObject({ code: 1 });
  expect(await admin('ties')).toBe('a,b\nada,bob\nbob,cy\n');
  await admin('remove', 'cy');
  await admin('erase', 'dee@example.com');
  expect(await admin('log')).not.toContain('dee@');
  await admin('readmit', 'dee@example.com');
  expect(await admin('files', '--json')).toEqual([{ source: 'sample.csv', ties: 1 }]);
  await admin('files', '--remove', 'sample.csv');
  expect(await admin('ties')).toBe('a,b\n');
  const kinds = ['add-person', 'revoke-device', 'remove-person', 'erase', 'readmit', 'remove-file'];
  expect(await logged()).toEqual(kinds.map((kind) => `command ${kind}`));
});

test('settings reach the running server, and coverage measures its graph', async () => {
  const { group, run, admin } = await setUp();
  const laptop = await enrol(group, 'ada');
  await admin(
    'settings',
    '--name',
    'Sample Office',
    '--max-length',
    '6',
    '--self-reported-ties',
    'on',
  );
  expect((await laptop.bundle()).header.group).toMatchObject({ maxLength: 6 });
  expect(
    await admin('settings', '--self-reported-ties', 'off', '--epoch-hours', '6', '--json'),
  ).toEqual({
    name: 'Sample Office',
    maxLength: 6,
    selfReportedTies: false,
    inviteDays: 14,
    epochHours: 6,
    networks: [],
    relay: '',
    reach: 6,
  });
  expect(await run(['settings', '--max-length', '5'])).toMatchObject({ code: 2 });
  expect(await admin('coverage')).toContain(
    '1 of 3 people have joined.\nImported ties alone join 100%',
  );
});

test('a provider is set up with a secret from standard input, tested and removed', async () => {
  const { group, run, admin, logged } = await setUp();
  const { issuer, clientId, clientSecret } = (await OpenIdStandIn.start()).settings;
  expect((await runCli(['admin', 'provider', 'kinds'])).stdout).toMatch(/^oidc: .*^ {2}issuer /ms);
  const set = [
    'provider',
    'set',
    'oidc',
    '--set',
    `issuer=${issuer}`,
    '--set',
    `clientId=${clientId}`,
  ];
  const { stdout } = await run([...set, '--set-file', 'clientSecret=-'], {
    input: `${clientSecret}\n`,
  });
  expect(stdout).toContain(`${group.url}/sign-in/callback`);
  await admin('provider', 'test', 'oidc');
  const list = await admin('provider', 'list', '--json');
  expect(list).toMatchObject([{ id: 'oidc', secretsSet: ['clientSecret'] }]);
  expect(JSON.stringify(list) + (await admin('log'))).not.toContain(clientSecret);
  await admin('provider', 'remove', 'oidc');
  expect(await run(['provider', 'test', 'oidc'])).toMatchObject({ code: 1 });
  expect(await logged()).toEqual(['command save-provider', 'command remove-provider']);
});

test('an event is dressed, and its kiosks are listed and revoked', async () => {
  const { group, run, admin } = await setUp();
  const event = await admin(
    'event',
    '--colour',
    '#b4236c',
    '--pin',
    '0042',
    '--logo',
    saved(LOGO, 'logo.svg'),
    '--json',
  );
  expect(event).toEqual({
    name: 'Our group',
    colour: '#b4236c',
    pin: '0042',
    logo: `data:image/svg+xml;base64,${btoa(LOGO)}`,
  });
  expect(await admin('event', '--json')).toEqual(event);
  expect(await admin('event', '--no-logo', '--json')).toEqual({ ...event, logo: null });
  expect(await run(['event', '--logo', saved('x', 'logo.txt')])).toMatchObject({ code: 1 });

  const { device } = (await redeem(group, await admin('kiosk', 'Main hall'))).json;
  expect(await admin('kiosks')).toMatch(new RegExp(`${device} +Main hall .* running`));
  await admin('revoke', device);
  expect(await admin('kiosks', '--json')).toEqual([]);
});
