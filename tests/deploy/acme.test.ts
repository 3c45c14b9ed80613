// Against pebble, an ACME authority for tests, in a namespace with no way out.
import { X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildLab } from '../lan/lab.js';
import { tempDir } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { needProgram } from '../support/needs.js';
import { makeCertificate } from './certificates.js';
import { openGroup, patiently } from './site.js';

const DOMAIN = ['--domain', 'localhost', '--acme-url', 'https://127.0.0.1:14000/dir'];
const FETCH_ROOT = `fetch('https://127.0.0.1:15000/roots/0').then((reply) => reply.text()).then(console.log)`;

/** A host on which the name `localhost` has a server, and a way to start its authority. */
async function site(context) {
  const [pebble] = ['pebble', 'openssl'].map((name) => needProgram(context, name));
  const host = await (await buildLab(context)).host('pal');
  const dir = tempDir();
  const file = (name, text) => {
    writeFileSync(join(dir, name), text);
    return join(dir, name);
  };
  const { cert, key } = await makeCertificate();
  const trusted = file('trusted.pem', cert);
  const dataDir = tempDir();
  await openGroup({ dataDir }, 'ada-bob');
  const via = ['nsenter', '--target', String(host.pid), '--net'];
  const env = { PATH: process.env.PATH, SSL_CERT_FILE: trusted };
  const cli = (...args) => startCli(args, { via, env });
  return {
    host,
    cli,
    invite: async (id) =>
      (await cli('admin', 'invite', id, '--web', '--data', dataDir).ended).stdout.trim(),
    async serve(...flags) {
      const server = cli('server', '--data', dataDir, ...flags);
      await server.waitFor(/listening on/);
      return server;
    },
    async startAuthority(more = {}) {
      const config = {
        listenAddress: '127.0.0.1:14000',
        managementListenAddress: '127.0.0.1:15000',
        certificate: file('cert.pem', cert),
        privateKey: file('key.pem', key),
        httpPort: 80,
        tlsPort: 443,
        ...more,
      };
      const settings = file('pebble.json', JSON.stringify({ pebble: config }));
      const run = host.start([pebble, '-config', settings], {
        PEBBLE_VA_NOSLEEP: '1',
        PEBBLE_AUTHZREUSE: '0',
      });
      const fetchRoot = `NODE_EXTRA_CA_CERTS=${trusted} ${process.execPath} -e "${FETCH_ROOT}" 2>/dev/null`;
      file('trusted.pem', `${cert}\n${await vi.waitFor(() => host.sh(fetchRoot), patiently)}`);
      return run;
    },
    /** The certificate at a port, once OpenSSL accepts it for the name, and it is not `old`. */
    accepted: (port, old = undefined) =>
      vi.waitFor(() => {
        const shown = new X509Certificate(
          host.sh(`openssl s_client -connect 127.0.0.1:${port} -servername localhost -CAfile ${trusted} \
            -verify_hostname localhost -verify_return_error < /dev/null 2>&1`),
        );
        expect(shown.serialNumber).not.toBe(old?.serialNumber);
        return shown;
      }, patiently),
  };
}

const logs = (server, pattern) =>
  vi.waitFor(() => expect(server.stderr).toMatch(pattern), patiently);

test('a certificate is got on port 443 and renewed by the same process, and pins keep holding', async (context) => {
  const { cli, serve, invite, startAuthority, accepted } = await site(context);
  const before = await serve('--public-url', 'https://localhost:7433');
  const [pinned, unused] = [tempDir(), await invite('bob')];
  expect((await cli('join', await invite('ada'), '--profile', pinned).ended).code).toBe(0);
  await before.stop();

  await startAuthority({ httpPort: 1, certificateValidityPeriod: 45 });
  const server = await serve(...DOMAIN);
  const first = await accepted(443);
  expect(first.issuer).toContain('Pebble');
  const link = await invite('bob');
  expect(link).toMatch(/^https:\/\/localhost\/app\/#token=[\w-]{43}$/);

  await accepted(443, first);
  for (const text of [link, unused]) {
    expect(await cli('join', text, '--profile', tempDir()).ended).toMatchObject({ code: 0 });
  }
  const { stdout } = await cli('doctor', '--json', '--profile', pinned).ended;
  expect(JSON.parse(stdout).find(({ id }) => id === 'server')).toMatchObject({ verdict: 'ok' });
  expect(server.stderr).not.toContain('cannot get');
  expect((await server.stop()).code).toBe(0);
}, 240_000);

test('on another port it is got through port 80, once the authority is up, and kept over a restart', async (context) => {
  const { serve, invite, startAuthority, accepted } = await site(context);
  const server = await serve(...DOMAIN, '--port', '8443');
  await logs(server, /cannot get a certificate for localhost: cannot reach 127.0.0.1:14000/);
  const authority = await startAuthority({ tlsPort: 1 });
  const first = await accepted(8443);
  await logs(server, /the alert is over/);
  expect(await invite('ada')).toContain('https://localhost:8443/app/#');
  await server.stop();

  await serve(...DOMAIN, '--port', '8443');
  expect((await accepted(8443)).serialNumber).toBe(first.serialNumber);
  expect(authority.output.match(/Issued certificate/g)).toHaveLength(1);
}, 240_000);

test("a name that leads elsewhere is logged with the authority's reasons, and the server goes on", async (context) => {
  const { cli, serve, invite, startAuthority } = await site(context);
  await startAuthority({ httpPort: 1, tlsPort: 2 });
  const server = await serve(...DOMAIN, '--pin', 'group');
  await logs(
    server,
    /must lead to this computer, but on port 443, the authority says: .+on port 80, the authority says/,
  );
  expect((await cli('join', await invite('ada'), '--profile', tempDir()).ended).code).toBe(0);
  expect((await server.stop()).code).toBe(0);
});
