import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { expect, test } from 'vitest';
import { SoPaLClient } from '../../client/index.js';
import { pinOf } from '../../protocol/ciphers.js';
import { parseInvite } from '../../protocol/invite.js';
import { createInvites } from '../../server/group/invites.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { discover, joinAs } from '../support/clients.js';
import { argumentsFor } from '../support/database.js';
import { enrol, redeem, send, tieIds } from '../support/http.js';
import { openGroup, patiently, placeIn, startInstance, startSite } from './site.js';

test('an invite redeemed at both instances at once works once', async (context) => {
  const site = await startSite(context, 'ada-bob');
  for (const invite of await createInvites(site.store, Array(20).fill('ada'))) {
    const replies = await Promise.all([...site.instances, site].map((via) => redeem(via, invite)));
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 410, 410]);
  }
});

test("a tie added at one instance, or imported, is in the other's very next bundle", async (context) => {
  const site = await startSite(context, 'ada bob cy');
  const [one, other] = site.instances;
  const [ada, bob] = [await enrol(site, 'ada'), await enrol(site, 'bob')];
  expect(tieIds(await ada.bundle(other))).toEqual([]);
  await send(one, 'POST /v1/account/ties/confirm', { token: ada.token, body: { id: 'bob' } });
  await send(one, 'POST /v1/account/ties/confirm', { token: bob.token, body: { id: 'ada' } });
  expect(tieIds(await ada.bundle(other))).toEqual(['bob']);

  const file = join(tempDir(), 'large.csv');
  writeFileSync(
    file,
    `a,b\nada,cy\n${Array.from({ length: 30_000 }, (_, i) => `cy,p${i}\n`).join('')}`,
  );
  expect((await runCli(['admin', 'import', file, ...argumentsFor(site)])).code).toBe(0);
  for (const via of [one, other, site]) {
    expect((await ada.bundle(via)).header.sizes[1]).toEqual({ near: 3, far: 30_000 });
  }
});

test('devices served by different instances match', async (context) => {
  const site = await startSite(context, 'ada-bob bob-cy cy-dee');
  expect((await site.instances[1].stop()).code).toBe(0);
  const ada = await joinAs(site, 'ada');
  await ada.renewCapability();
  await site.restart(1);
  await site.instances[0].stop();
  const [cy, dee] = [await joinAs(site, 'cy'), await joinAs(site, 'dee')];
  expect(discover(ada, cy)).toMatchObject(Array(2).fill({ length: 2, common: ['bob'] }));
  ada.endSoPaLSession('peer');
  expect(discover(ada, dee)).toMatchObject(Array(2).fill({ length: 3 }));
});

test('nginx uses both, hides the metrics, logs no path, and answers for them when they are down', async (context) => {
  const site = await startSite(context, 'ada-bob');
  const ada = await enrol(site, 'ada');
  await Promise.all(Array.from({ length: 10 }, () => ada.bundle()));
  for (const { port } of site.instances)
    await expect.poll(site.nginx.log, patiently).toContain(`:${port} 200`);
  expect(site.nginx.log()).not.toContain('/v1');
  expect([
    (await send(site, 'GET /metrics')).status,
    (await send(site, 'GET /METRICS/')).status,
  ]).toEqual([404, 403]);
  expect((await send(site.instances[0], 'GET /metrics')).status).toBe(200);

  await Promise.all(site.instances.map((instance) => instance.stop()));
  const { status, headers, json } = await ada.send('GET /v1/apps/capabilities');
  expect([status, headers['retry-after'], json.code]).toEqual([503, '2', 'unavailable']);
});

test("with an authority's certificate invites have no pin, and devices check it as a browser does", async (context) => {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
  const made = await generate([{ name: 'commonName', value: 'Sample authority' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  });
  const site = await startSite(context, 'ada-bob', { cert: made.cert, key: made.private });
  const [invite] = await createInvites(site.store, ['ada']);
  expect(parseInvite(invite)).toMatchObject({ urls: [site.url], pin: null });
  await expect(SoPaLClient.join(invite, { profileDir: tempDir() })).rejects.toMatchObject({
    code: 'wrong-certificate',
  });

  const authority = join(tempDir(), 'authority.pem');
  writeFileSync(authority, made.cert);
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: authority };
  expect((await runCli(['join', invite, '--profile', tempDir()], { env })).code).toBe(0);
});

test('a group moves from SQLite to PostgreSQL with every device still working', async (context) => {
  const [before, after] = [await placeIn(context, 'SQLite'), await placeIn(context, 'PostgreSQL')];
  const store = await openGroup(before, 'ada-bob bob-cy');
  const old = await startInstance(before);
  const [ada, cy] = [await joinAs({ store }, 'ada'), await joinAs({ store }, 'cy')];
  const [invite] = await createInvites(store, ['bob']);
  const dir = tempDir();
  const admin = async (location, ...args) =>
    (await runCli(['admin', ...args, ...argumentsFor(location)], { cwd: dir })).stdout;
  expect(await admin(before, 'backup', 'group.gz')).toBe(
    'backed up 3 people, 2 devices to group.gz\n',
  );
  await old.stop();
  expect(await admin(after, 'restore', 'group.gz')).toBe('restored 3 people, 2 devices\n');

  await startInstance(after, [], old.port);
  await ada.updateCapabilities();
  expect(discover(ada, cy)).toMatchObject(Array(2).fill({ length: 2 }));
  const bob = await SoPaLClient.join(invite, { profileDir: tempDir() });
  cy.endSoPaLSession('peer');
  expect(discover(bob, cy)).toMatchObject(Array(2).fill({ length: 1 }));
  await admin(after, 'certificate', '.');
  expect(pinOf(readFileSync(join(dir, 'group-cert.pem')))).toBe(parseInvite(invite).pin);
});

test("two devices meet in a place through nginx and the instances' relay", async (context) => {
  const site = await startSite(context, 'ada-bob bob-cy');
  const link = (await runCli(['admin', 'place', 'Hall', ...argumentsFor(site)])).stdout.trim();
  const runs = [];
  for (const id of ['ada', 'cy']) {
    const { profileDir } = await joinAs(site, id);
    runs.push(
      startCli(['nearby', '--json', '--interface', 'lo', '--place', link, '--profile', profileDir]),
    );
  }
  for (const run of runs) {
    await expect
      .poll(() => run.stderr + run.stdout, patiently)
      .toMatch(/You are in Hall.*"length":2/s);
  }
});
