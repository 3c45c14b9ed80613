import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { generate } from 'selfsigned';
import { describe, expect, test } from 'vitest';
import { pinOf } from '../../protocol/ciphers.js';
import { parseInvite } from '../../protocol/invite.js';
import { certificateOf } from '../../server/group/address.js';
import { createInvites } from '../../server/group/invites.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { argumentsFor, locate } from '../support/database.js';
import { startGroup } from '../support/group.js';
import { enrol, send } from '../support/http.js';

const publicUrl = 'https://pal.example.org';
const inviteOf = async (group) => parseInvite((await createInvites(group.store, ['ada']))[0]);

async function otherCertificate() {
  const made = await generate([{ name: 'commonName', value: 'Other' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  });
  return { cert: made.cert, key: made.private };
}

describe('invites', () => {
  test.each([
    [{ publicUrl: `${publicUrl}/` }, true],
    [{ publicUrl, plainHttp: true }, false],
    [{ publicUrl, plainHttp: true, pin: 'group' }, true],
    [{ publicUrl, pin: 'none' }, false],
  ])('name the public URL, and with %j pin the group: %s', async (options, pinned) => {
    const group = await startGroup('ada', options);
    const pin = pinned ? pinOf((await certificateOf(group.store)).cert) : null;
    expect(await inviteOf(group)).toMatchObject({ urls: [publicUrl], pin });
    expect(group.url.startsWith('http:')).toBe(Boolean(options.plainHttp));
    expect((await send(group, 'GET /readyz')).json).toEqual({ status: 'ready' });
  });

  test("can pin a certificate of the operator's, which the server then serves", async () => {
    const tls = await otherCertificate();
    const group = await startGroup('ada', { tls, pin: { certificate: tls.cert } });
    expect((await inviteOf(group)).pin).toBe(pinOf(tls.cert));
    await expect(joinAs(group, 'ada')).resolves.toBeDefined();
  });
});

test('metrics count requests by route, and are for the operator alone', async () => {
  const group = await startGroup('ada-bob bob-cy');
  const ada = await enrol(group, 'ada');
  await ada.bundle();
  await ada.send('GET /v1/apps/made-up');
  const text = (await send(group, 'GET /metrics')).bytes.toString();
  expect(text).toContain(
    '_seconds_count{method="GET",route="/v1/apps/capabilities",status="200"} 1',
  );
  expect(text).toMatch(/^socialpal_ties 2$/m);
  expect(text).toMatch(/^process_resident_memory_bytes \d+$/m);
  expect(text).not.toContain('made-up');

  const passedOn = await send(group, 'GET /metrics', {
    headers: { 'x-forwarded-for': '192.0.2.1' },
  });
  const elsewhere = await send(await startGroup('', { metricsFrom: ['private'] }), 'GET /metrics');
  expect([passedOn.status, elsewhere.status]).toEqual([403, 403]);
});

test('the log has a line for each request, and no name, ID, token or address', async () => {
  const lines = [];
  const log = pino({ level: 'debug', base: null }, { write: (line) => lines.push(line) });
  const failing = () => ({
    name: 'failing',
    download: () => Promise.reject(new Error('row lovelace')),
  });
  const group = await startGroup('lovelace-babbage', {
    log,
    apps: [failing],
    names: { lovelace: 'Countess' },
  });
  const ada = await enrol(group, 'lovelace');
  await ada.send('POST /v1/account/ties/remove', { body: { id: 'babbage' } });
  await ada.send(`GET /lovelace?token=${ada.token}`);
  const failed = await ada.send('GET /v1/apps/failing');
  expect([failed.status, failed.json.message]).toEqual([
    500,
    expect.not.stringContaining('lovelace'),
  ]);
  await ada.send(`DELETE /v1/account/devices/${ada.id}`);
  await expect.poll(() => lines.filter((line) => line.includes('answered')).length).toBe(5);
  expect(lines.join()).toContain('a request failed');
  expect(lines.join()).not.toMatch(
    new RegExp(`lovelace|babbage|Countess|127\\.0|${ada.token}|${ada.id}`),
  );
});

describe('social-pal server', () => {
  const local = ['server', '--host', '127.0.0.1', '--port', '0'];

  test('says where it listens, and ends cleanly on SIGTERM', async () => {
    const run = startCli([...local, ...argumentsFor(await locate())]);
    const [, url] = await run.waitFor(/^listening on (https:\S+)\n$/);
    expect((await send({ url }, 'GET /healthz')).json).toEqual({ status: 'ok' });
    expect((await run.stop()).code).toBe(0);
  });

  test.each([
    [['--plain-http'], 'needs a public URL'],
    [['--public-url', 'http://pal.example.org'], 'must be like https://'],
    [['--trust-proxy', 'loopback,10.0.0.0/33'], '"10.0.0.0/33" is not an address'],
    [['--tls-cert', 'cert.pem'], 'go together'],
    [['--pin', 'cert.pem'], 'cannot use that certificate'],
  ])('refuses %j', async (flags, reason) => {
    const cwd = tempDir();
    writeFileSync(join(cwd, 'cert.pem'), 'not a certificate');
    const { code, stderr } = await runCli([...local, '--data', cwd, ...flags], { cwd });
    expect([code, stderr]).toEqual([2, expect.stringContaining(reason)]);
  });
});
