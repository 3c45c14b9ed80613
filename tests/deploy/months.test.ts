import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { expect, test, vi } from 'vitest';
import { parseInvite } from '../../protocol/invite.js';
import { createInvites } from '../../server/group/invites.js';
import { tempDir } from '../support/cleanup.js';
import { consoleCalls } from '../support/console.js';
import { runSql } from '../support/database.js';
import { enrol, send, tieIds } from '../support/http.js';
import { makeCertificate } from './certificates.js';
import { needPostgres, openGroup, patiently, placeIn, startInstance } from './site.js';

const serialOf = ({ cert }) => new X509Certificate(cert).serialNumber;

async function servedBy({ port }) {
  const socket = connect({ host: '127.0.0.1', port, rejectUnauthorized: false });
  await once(socket, 'secureConnect');
  const { serialNumber } = socket.getPeerX509Certificate();
  socket.destroy();
  return serialNumber;
}

/** A server, and the three places where it tells its operator things. */
async function watched(location, flags = []) {
  const store = await openGroup(location, 'ada-bob');
  const server = await startInstance(location, flags);
  const call = await consoleCalls({ ...server, store });
  return {
    server,
    store,
    alerts: () => call('alerts'),
    logs: (text) => vi.waitFor(() => expect(server.stderr).toContain(text), patiently),
    async metric(name) {
      const { bytes } = await send(server, 'GET /metrics');
      return Number(new RegExp(`^socialpal_${name} (.+)$`, 'm').exec(bytes)[1]);
    },
  };
}

function certificateFiles(first) {
  const dir = tempDir();
  const [cert, key] = [join(dir, 'cert.pem'), join(dir, 'key.pem')];
  const put = (parts) => {
    if (parts.cert) writeFileSync(cert, parts.cert);
    if (parts.key) writeFileSync(key, parts.key);
  };
  put(first);
  return { cert, put, flags: ['--tls-cert', cert, '--tls-key', key] };
}

test('an expiring certificate is told of, and its renewal is served, with SIGHUP or without', async () => {
  const [old, renewed, later] = await Promise.all([5, 90, -1].map((days) => makeCertificate(days)));
  const { put, flags } = certificateFiles(old);
  const { server, alerts, logs, metric } = await watched({ dataDir: tempDir() }, [
    ...flags,
    '--public-url',
    'https://localhost',
  ]);
  const expiry = () => metric('certificate_expiry_timestamp_seconds');
  await logs('the certificate expires on');
  expect(await alerts()).toEqual({ expiry: expect.stringContaining('expires on') });
  expect(await expiry()).toBe(Date.parse(new X509Certificate(old.cert).validTo) / 1000);

  put({ cert: renewed.cert });
  server.child.kill('SIGHUP');
  await logs('the new certificate is not being served');
  expect(await servedBy(server)).toBe(serialOf(old));
  put(renewed);
  await expect.poll(() => servedBy(server), patiently).toBe(serialOf(renewed));
  expect([await alerts(), await metric('alerts')]).toEqual([{}, 0]);
  expect(await expiry()).toBeGreaterThan(Date.now() / 1000 + 89 * 86_400);

  put(later);
  server.child.kill('SIGHUP');
  await logs('the certificate expired on');
  expect((await server.stop()).code).toBe(0);
});

test('a renewal that would break the pin is not served, and one that keeps the key is', async () => {
  const old = await makeCertificate();
  const { cert, put, flags } = certificateFiles(old);
  const { server, logs } = await watched({ dataDir: tempDir() }, [...flags, '--pin', cert]);
  put(await makeCertificate());
  await logs('devices have pinned the old one');
  expect(await servedBy(server)).toBe(serialOf(old));
  const renewed = await makeCertificate(180, undefined, old.keyPair);
  put(renewed);
  await expect.poll(() => servedBy(server), patiently).toBe(serialOf(renewed));
});

test('a database that has become read-only is told of unasked, while downloads go on', async (context) => {
  const { url } = await needPostgres(context);
  const { server, store, alerts, logs, metric } = await watched(
    await placeIn(context, 'PostgreSQL'),
  );
  const ada = await enrol({ ...server, store }, 'ada');
  const readOnly = async (state) => {
    await runSql(url, `alter system set default_transaction_read_only = ${state}`);
    await runSql(url, 'select pg_reload_conf()');
  };
  expect(await metric('database_writable')).toBe(1);
  await readOnly('on');
  try {
    await logs('the database takes no writes');
    expect(await alerts()).toEqual({ database: expect.stringContaining('read-only') });
    expect(await metric('database_writable')).toBe(0);
    expect(tieIds(await ada.bundle())).toEqual(['bob']);
  } finally {
    await readOnly('off');
  }
  await expect.poll(() => metric('database_writable'), patiently).toBe(1);
  await logs('the alert is over');
});

test('a second process that is killed drops out of invites', async () => {
  const location = { dataDir: tempDir() };
  const { server, store } = await watched(location);
  const urls = async () => parseInvite((await createInvites(store, ['ada']))[0]).urls;
  await (await startInstance(location)).stop('SIGKILL');
  expect((await urls())[0]).toBe(server.url);
  await expect.poll(urls, patiently).toEqual([server.url]);
});
