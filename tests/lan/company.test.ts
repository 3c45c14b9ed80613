// An office whose only way out is a proxy, and whose certificates come from its own authority.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatLink, parseInvite } from '../../protocol/invite.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { eventually } from '../support/devices.js';
import { saved } from '../support/files.js';
import { needProgram } from '../support/needs.js';
import { buildLab } from './lab.js';
import { startNearby } from './office.js';

const PROXY = { HTTPS_PROXY: 'http://ada:secret@10.1.0.1:3128' };
const STORE = '/etc/ssl/certs/ca-certificates.crt';
const OURS = /proxy|^SSL_CERT|^NODE_EXTRA_CA/i;
const PLAIN = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name)));

/** A host whose commands get `env`, and see `store` as the system's authorities. */
function setUp(host, env = {}, store = STORE) {
  const script = `mount --bind "$0" ${STORE} && exec "$@"`;
  const via = ['nsenter', '--target', `${host.pid}`, '--net', 'unshare', '--mount'];
  const options = { via: [...via, 'sh', '-c', script, store], env: { ...PLAIN, ...env } };
  return { ...host, cli: (...args) => startCli(args, options) };
}

/** 10.1.0.0/24 is the office and 10.2.0.0/24 the world. Nothing routes between them. */
async function openCompany(context) {
  const tinyproxy = needProgram(context, 'tinyproxy');
  const lab = await buildLab(context);
  const gate = await lab.host('gate', '10.1.0.1/24');
  lab.plug(gate, 'eth1', '10.2.0.1/24', { bridge: 'world' });
  const settings = 'Port 3128\nListen 10.1.0.1\nBasicAuth ada secret\nLogLevel Connect\n';
  const proxy = gate.start(['stdbuf', '-oL', tinyproxy, '-d', '-c', saved(settings, 'proxy.conf')]);
  await eventually(() => expect(gate.sh('ss -ltn')).toContain(':3128'));
  const data = ['--data', tempDir()];
  const admin = async (...args) => (await runCli(['admin', ...args, ...data])).stdout.trim();
  await admin('import', saved('source,target\nada,bob\nada,cy\nbob,cy\n'));
  return {
    admin,
    inside: (name, number) => lab.host(name, `10.1.0.${number}/24`),
    outside: (name, number) => lab.host(name, `10.2.0.${number}/24`, { bridge: 'world' }),
    serve: (host, ...args) => host.cli('server', ...data, ...args).waitFor(/listening/),
    /** Everything that the proxy was asked to connect to. */
    asked: () => [...new Set(proxy.output.match(/(?<=: CONNECT )\S+/g))],
  };
}

/** A certificate for `address`, and a system's store that has its authority. */
function certify(context, address) {
  const cwd = tempDir();
  const make = (line) =>
    execFileSync(
      needProgram(context, 'openssl'),
      `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 ${line}`.split(' '),
      { cwd, stdio: 'pipe' },
    );
  make('-subj /CN=Sample-authority -keyout ca.key -out ca.pem');
  make(
    `-subj /CN=site -CA ca.pem -CAkey ca.key -keyout key.pem -out cert.pem -addext subjectAltName=IP:${address}`,
  );
  const store = saved(`${readFileSync(STORE)}${readFileSync(join(cwd, 'ca.pem'))}`, 'store.crt');
  return { store, cert: join(cwd, 'cert.pem'), key: join(cwd, 'key.pem') };
}

test('the server and its relay are reached through the proxy, and colleagues beside it', async (context) => {
  const company = await openCompany(context);
  await company.serve(setUp(await company.outside('cloud', 2)), '--relay');
  const hosts = {
    ada: setUp(await company.inside('ada', 2), PROXY),
    bob: setUp(await company.inside('bob', 3), PROXY),
    cy: setUp(await company.outside('cy', 3)),
  };

  const invite = await company.admin('invite', 'ada');
  const refusals = [
    [{}, invite, 'the network is unreachable'],
    [{ ...PROXY, NO_PROXY: '10.2.0.0/24' }, invite, 'the network is unreachable'],
    [{ https_proxy: '10.1.0.1:3128' }, invite, 'wants a password'],
    [PROXY, formatLink({ ...parseInvite(invite), pin: 'A'.repeat(43) }), "is not the group's"],
  ];
  for (const [env, link, reason] of refusals) {
    const { ended } = setUp(hosts.ada, env).cli('join', link, '--profile', tempDir());
    expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
  }

  const profiles = {};
  for (const [id, host] of Object.entries(hosts)) {
    profiles[id] = tempDir();
    const link = await company.admin('invite', id);
    expect(await host.cli('join', link, '--profile', profiles[id]).ended).toMatchObject({
      code: 0,
    });
  }
  const place = ['--place', await company.admin('place', 'Lobby')];
  const ada = await startNearby(hosts.ada, profiles.ada, ...place);
  await startNearby(hosts.bob, profiles.bob);
  await startNearby(hosts.cy, profiles.cy, ...place);
  await ada.lists(['bob', 'cy'], 45_000);
  expect(company.asked()).toEqual(['10.2.0.2:7433']);

  const lost = setUp(hosts.bob, { HTTPS_PROXY: '10.1.0.1:9' });
  const { stdout } = await lost.cli('doctor', '--profile', profiles.bob).ended;
  expect(stdout).toContain('The proxy does not lead to the server.');
});

test("a device trusts the company's authority once the system does", async (context) => {
  const company = await openCompany(context);
  const { store, cert, key } = certify(context, '10.2.0.2');
  const cloud = setUp(await company.outside('cloud', 2));
  await company.serve(
    cloud,
    '--tls-cert',
    cert,
    '--tls-key',
    key,
    '--public-url',
    'https://10.2.0.2:7433',
  );
  const invite = await company.admin('invite', 'ada');
  expect(parseInvite(invite).pin).toBeNull();

  const ada = await company.inside('ada', 2);
  const profile = ['--profile', tempDir()];
  expect((await setUp(ada, PROXY).cli('join', invite, ...profile).ended).stderr).toContain(
    'is not trusted',
  );
  expect((await setUp(ada, PROXY, store).cli('join', invite, ...profile).ended).code).toBe(0);
  expect((await setUp(ada, PROXY).cli('doctor', ...profile).ended).stdout).toContain(
    'this system lacks its authority',
  );
});

const PROVIDER = `
  const [cert, key] = process.argv.slice(1).map((path) => fs.readFileSync(path));
  const issuer = 'https://10.2.0.2';
  https.createServer({ cert, key }, (_, response) => {
    const endpoints = { authorization_endpoint: issuer + '/authorize', token_endpoint: issuer, jwks_uri: issuer };
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ issuer, ...endpoints }));
  }).listen(443, () => console.log('ready'));`;

test("the server reaches its provider through the proxy, under the company's authority", async (context) => {
  const company = await openCompany(context);
  const { store, cert, key } = certify(context, '10.2.0.2');
  const cloud = await company.outside('cloud', 2);
  const provider = cloud.start([process.execPath, '-e', PROVIDER, cert, key]);
  await eventually(() => expect(provider.output).toContain('ready'));
  await company.serve(setUp(await company.inside('rack', 9), PROXY, store));
  const settings = ['issuer=https://10.2.0.2', 'clientId=pal', 'clientSecret=sample'];
  const said = await company.admin(
    'provider',
    'set',
    'oidc',
    ...settings.flatMap((it) => ['--set', it]),
  );

  const ada = setUp(await company.inside('ada', 2));
  const login = ada.cli('login', /socialpal:\S+/.exec(said)[0], '--profile', tempDir());
  await eventually(() =>
    expect(login.stdout + login.stderr).toContain('https://10.2.0.2/authorize?'),
  );
  expect(company.asked()).toEqual(['10.2.0.2:443']);
});
