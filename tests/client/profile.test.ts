import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer as createHttps } from 'node:https';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { SoPaLClient } from '../../client/index.js';
import { FolderStorage } from '../../client/node/folder-storage.js';
import { formatLink, parseInvite } from '../../protocol/invite.js';
import { certificateOf } from '../../server/group/address.js';
import { createInvites } from '../../server/group/invites.js';
import { closing, tempDir } from '../support/cleanup.js';
import { discover, joinAs } from '../support/clients.js';
import { withCode } from '../support/errors.js';
import { addTies, startGroup } from '../support/group.js';
import { root } from '../support/needs.js';

const fileOf = ({ profileDir }) => join(profileDir, 'profile.json');
const flip = (bytes) => bytes.map((byte) => byte ^ 0x55);
const sealer = { name: 'sample', seal: flip, unseal: flip };

/** The group's server behind its own certificate again, but answering as `intercept` says. */
async function withFront(group, intercept) {
  const port = group.port;
  const certificate = await certificateOf(group.store);
  await group.close();
  const front = closing(createHttps(certificate, intercept));
  await once(front.listen(port, '127.0.0.1'), 'listening');
}

test('a profile is one versioned file that only its owner can read', async () => {
  const profileDir = join(tempDir(), 'new', 'profile');
  await joinAs(await startGroup('a-b'), 'a', { profileDir });
  expect(readdirSync(profileDir)).toEqual(['profile.json']);
  expect(JSON.parse(readFileSync(fileOf({ profileDir }), 'utf8')).format).toBe(1);
  if (process.platform === 'win32') return;
  expect([profileDir, fileOf({ profileDir })].map((path) => statSync(path).mode & 0o777)).toEqual([
    0o700, 0o600,
  ]);
});

test('a damaged or newer profile is refused, and left as it is', async () => {
  const client = await joinAs(await startGroup('a-b'), 'a');
  const text = readFileSync(fileOf(client), 'utf8');
  const cases = [
    ['damaged-profile', ''],
    ['damaged-profile', text.slice(0, -40)],
    ['damaged-profile', text.replace('127.0.0.1', '127.0.0.2')],
    ['newer-version', '{"format":2}'],
  ];
  for (const [code, content] of cases) {
    writeFileSync(fileOf(client), content);
    await expect(SoPaLClient.open({ profileDir: client.profileDir })).rejects.toEqual(
      withCode(code),
    );
    expect(readFileSync(fileOf(client), 'utf8')).toBe(content);
  }
});

test('a sealed profile opens only with its sealer, and an unsealed one stays so', async () => {
  const group = await startGroup('a-b');
  const sealed = await joinAs(group, 'a', { sealer });
  const { profileDir } = sealed;
  expect(readFileSync(fileOf(sealed), 'utf8')).not.toContain('token');
  const broken = { ...sealer, unseal: () => Promise.reject(new Error('locked')) };
  for (const other of [undefined, { ...sealer, name: 'other' }, broken]) {
    await expect(SoPaLClient.open({ profileDir, sealer: other })).rejects.toEqual(
      withCode('profile-sealed'),
    );
  }
  expect((await SoPaLClient.open({ profileDir, sealer })).status.me.id).toBe('a');

  const plain = await joinAs(group, 'b');
  await (await SoPaLClient.open({ profileDir: plain.profileDir, sealer })).renewCapability();
  expect((await SoPaLClient.open({ profileDir: plain.profileDir })).status.me.id).toBe('b');
});

test('a join that fails spends no invite and leaves no folder', async () => {
  const [group, other] = [await startGroup('a-b'), await startGroup('a-b')];
  const [invite] = await createInvites(group.store, ['a']);
  const taken = await joinAs(group, 'b');
  const profileDir = join(tempDir(), 'new');
  const failures = [
    [
      'wrong-certificate',
      formatLink({ ...parseInvite(invite), urls: other.address.urls }),
      profileDir,
    ],
    ['wrong-certificate', formatLink({ ...parseInvite(invite), pin: null }), profileDir],
    ['bad-invite', formatLink({ ...parseInvite(invite), token: 'x'.repeat(43) }), profileDir],
    ['already-joined', invite, taken.profileDir],
    // Windows answers a read below a file as if there were merely no such file.
    [
      process.platform === 'win32' ? 'cannot-write' : 'cannot-read',
      invite,
      join(fileOf(taken), 'below-a-file'),
    ],
  ];
  for (const [code, link, dir] of failures) {
    await expect(SoPaLClient.join(link, { profileDir: dir })).rejects.toEqual(withCode(code));
  }
  expect(existsSync(profileDir)).toBe(false);
  await SoPaLClient.join(invite, { profileDir });
  await expect(SoPaLClient.join(invite, { profileDir: tempDir() })).rejects.toEqual(
    withCode('invite-used'),
  );
});

const NO_ROUTE = JSON.stringify({ code: 'not-found', message: 'the server has no such route' });

test('a bundle cut off in transit leaves the last good one in use', async () => {
  const group = await startGroup('a-b');
  const [a, b] = [await joinAs(group, 'a'), await joinAs(group, 'b')];
  const before = readFileSync(fileOf(a));
  const whole = a.membership.download('capabilities');
  let cut;
  await withFront(group, (request, response) => {
    if (request.url.endsWith('/capabilities')) cut(response);
    else response.writeHead(404).end(NO_ROUTE);
  });
  cut = (response) =>
    response
      .writeHead(200, { 'content-length': whole.length })
      .write(whole.subarray(0, 100), () => response.destroy());
  await expect(a.updateCapabilities()).rejects.toEqual(withCode('server-unreachable'));
  cut = (response) => response.end(whole.subarray(0, -16));
  await expect(a.updateCapabilities()).rejects.toEqual(withCode('bad-bundle'));
  expect([readFileSync(fileOf(a)).equals(before), discover(a, b)[0].length]).toEqual([true, 1]);
});

test('a busy server that has no news route is asked again, and only for what has changed', async () => {
  const group = await startGroup('a-b');
  const client = await joinAs(group, 'a');
  const conditions = [];
  await withFront(group, (request, response) => {
    if (request.url === '/v1/news') return response.writeHead(404).end(NO_ROUTE);
    conditions.push(request.headers['if-none-match']);
    response.writeHead(conditions.length === 1 ? 503 : 304, { 'retry-after': '1' }).end();
  });
  await client.updateCapabilities();
  expect(conditions).toEqual(Array(4).fill(expect.stringMatching(/^".+"$/)));
});

test('a full disk leaves the last good state in use', async () => {
  const group = await startGroup('a-b c');
  const { profileDir } = await joinAs(group, 'a');
  const storage = new FolderStorage(profileDir);
  storage.write = () => Promise.reject(Object.assign(new Error('write'), { code: 'ENOSPC' }));
  const client = await SoPaLClient.open({ storage });
  await addTies(group.store, 'a-c');
  await expect(client.updateCapabilities()).rejects.toThrow(
    /cannot write the profile .*: the disk is full/,
  );
  expect(discover(client, await joinAs(group, 'b'))[0].length).toBe(1);
});

test('kill -9 while a profile is written over and over leaves it whole', async () => {
  const group = await startGroup(Array.from({ length: 500 }, (_, i) => ['a', `p${i}`]));
  const { profileDir } = await joinAs(group, 'a');
  const script = `
    import { SoPaLClient } from '${pathToFileURL(join(root, 'dist/library.js'))}';
    const client = await SoPaLClient.open({ profileDir: process.argv[1] });
    for (;;) { await client.renewCapability(); console.log('written'); }`;
  for (const delay of [0, 7, 19, 31]) {
    const writers = [0, 1].map(() =>
      spawn(process.execPath, ['--input-type=module', '-e', script, profileDir]),
    );
    await Promise.all(writers.map((writer) => once(writer.stdout, 'data')));
    await sleep(delay);
    await Promise.all(writers.map((writer) => writer.kill('SIGKILL') && once(writer, 'exit')));
    expect((await SoPaLClient.open({ profileDir })).status.me.id).toBe('a');
  }
});
