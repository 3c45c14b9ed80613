import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Agent } from 'node:https';
import { connect as connectPlain } from 'node:net';
import { connect } from 'node:tls';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createInvites } from '../../server/group/invites.js';
import { startGroup } from '../support/group.js';
import { enrol, randomKey, redeem, send } from '../support/http.js';

const BUNDLE = 'GET /v1/apps/capabilities';
const patiently = { timeout: 30_000 };

function keptAlive(maxSockets) {
  const agent = new Agent({ keepAlive: true, maxSockets });
  onTestFinished(() => agent.destroy());
  return agent;
}

/** A connection to write anything on. `closed` resolves to all that the server sent. */
async function dial(group, { tls = true, reading = true } = {}) {
  const options = { host: '127.0.0.1', port: group.port, rejectUnauthorized: false };
  const socket = (tls ? connect : connectPlain)(options).on('error', () => {});
  onTestFinished(() => socket.destroy());
  await once(socket, tls ? 'secureConnect' : 'connect');
  const line = { socket, text: '' };
  if (reading) socket.on('data', (bytes) => (line.text += bytes));
  line.closed = new Promise((resolve) => socket.on('close', () => resolve(line.text)));
  return line;
}

const head = (line, ...headers) =>
  [`${line} HTTP/1.1`, 'Host: pal', ...headers, '', ''].join('\r\n');
const joining = (...headers) => head('POST /v1/join', 'Content-Type: application/json', ...headers);

describe('one address', () => {
  test('can have 2,000 attendees join, among wrong tokens', { timeout: 600_000 }, async () => {
    const ids = Array.from({ length: 2000 }, (_, i) => `guest${i}`);
    const group = await startGroup(ids.join(' '));
    const invites = await createInvites(group.store, ids);
    const agent = keptAlive(8);
    const wrong = {
      body: { token: randomKey(), device: { name: 'x', publicKey: randomKey() } },
      agent,
    };
    const [joins, failures] = [[], []];
    for (const [i, invite] of invites.entries()) {
      if (i % 5 === 0) failures.push(send(group, 'POST /v1/join', wrong));
      joins.push(redeem(group, invite, { agent }));
    }
    const statuses = async (replies) =>
      new Set((await Promise.all(replies)).map(({ status }) => status));
    expect(await statuses(joins)).toEqual(new Set([201]));
    expect(await statuses(failures)).toEqual(new Set([400, 429]));
  });

  test('past its failures gets 429, while right tokens from it still work', async () => {
    const group = await startGroup('ada-bob', {
      limits: { failureBurst: 3, failuresPerSecond: 0 },
    });
    const replies = [];
    for (let i = 0; i < 4; i++) replies.push(await send(group, BUNDLE, { token: randomKey() }));
    expect(replies.map(({ status }) => status)).toEqual([401, 401, 401, 429]);
    expect(replies[3].headers['retry-after']).toMatch(/^\d+$/);
    expect((await (await enrol(group, 'ada')).send(BUNDLE)).status).toBe(200);
  });

  test.each([
    [['loopback'], 401],
    [['10.0.0.0/8'], 429],
    [undefined, 429],
  ])(
    'is what X-Forwarded-For says only if the proxy is trusted: %j',
    async (trustProxy, status) => {
      const group = await startGroup('', {
        trustProxy,
        limits: { failureBurst: 1, failuresPerSecond: 0 },
      });
      const from = async (chain) =>
        (await send(group, BUNDLE, { headers: { 'x-forwarded-for': chain } })).status;
      expect([
        await from('192.0.2.1'),
        await from('192.0.2.9, 192.0.2.1'),
        await from('192.0.2.2'),
      ]).toEqual([401, 429, status]);
    },
  );
});

test('a device that asks too often is refused, and no other is', async () => {
  const group = await startGroup('ada-bob', { limits: { deviceBurst: 2.5, devicePerSecond: 0 } });
  const [greedy, other] = [await enrol(group, 'ada'), await enrol(group, 'ada')];
  const statuses = [];
  for (const device of [greedy, greedy, greedy, other])
    statuses.push((await device.send(BUNDLE)).status);
  expect(statuses).toEqual([200, 200, 429, 200]);
});

describe('a bad request', () => {
  test.each([
    ['broken JSON', 'POST /v1/join', { body: '{"token":' }, 400],
    ['no body', 'POST /v1/join', {}, 400],
    ['the wrong shape', 'POST /v1/join', { body: [[[]]] }, 400],
    ['deep nesting', 'POST /v1/join', { body: '['.repeat(2000) + ']'.repeat(2000) }, 400],
    ['deeper nesting', 'POST /v1/join', { body: '['.repeat(4000) + ']'.repeat(4000) }, 413],
    [
      'a compressed body',
      'POST /v1/join',
      { body: gzipSync('{}'), headers: { 'content-encoding': 'gzip' } },
      400,
    ],
    ['a broken path', 'GET /v1/apps/%E0%A4%A', {}, 400],
    ['an unknown route', 'GET /v1/nothing', {}, 404],
  ])('gets an error of ours: %s', async (_, line, options, status) => {
    const reply = await send(await startGroup(), line, options);
    expect([reply.status, Object.keys(reply.json)]).toEqual([status, ['code', 'message']]);
  });

  test.each([
    ['declared', joining('Content-Length: 3000000000')],
    ['chunked', `${joining('Transfer-Encoding: chunked')}4000\r\n${' '.repeat(0x4000)}\r\n`],
  ])('that is too large is refused before it ends: %s', async (_, text) => {
    const line = await dial(await startGroup());
    line.socket.write(text);
    await expect.poll(() => line.text, patiently).toMatch(/^HTTP\/1.1 413.*too-large/s);
  });
});

describe('a slow caller is cut off', () => {
  test.each([
    ['before TLS', false, ''],
    ['before its request', true, ''],
    ['in its head', true, 'GET /healthz HTTP/1.1\r\nX-Slow: '],
    ['in its body', true, joining('Content-Length: 8000')],
  ])('%s', async (_, tls, start) => {
    const group = await startGroup('', { limits: { stepMs: 2000, unreadMs: 600_000 } });
    const { socket, closed } = await dial(group, { tls });
    socket.write(start);
    const drip = setInterval(() => start && socket.write(' '), 100);
    expect(await closed.finally(() => clearInterval(drip))).not.toMatch(/^HTTP\/1.1 [23]/);
  });
});

/** An app whose downloads are `size` bytes, and wait for `before`. */
function sample(size, before = () => {}) {
  return () => ({
    name: 'sample',
    async download() {
      await before();
      return { etag: 'same', type: 'application/octet-stream', body: () => Buffer.alloc(size) };
    },
  });
}

test.for([0, 40])('a large download arrives whole beside %i other connections', async (length) => {
  // The first part ends just where a piece does.
  const parts = [49_152, 5, 0, 1_000_003, 70_000].map((size) => randomBytes(size));
  const download = async () => ({
    etag: 'same',
    type: 'application/octet-stream',
    body: () => parts,
  });
  const group = await startGroup('ada-bob', { apps: [() => ({ name: 'sample', download })] });
  const ada = await enrol(group, 'ada');
  await Promise.all(Array.from({ length }, () => dial(group)));
  expect((await ada.send('GET /v1/apps/sample')).bytes.equals(Buffer.concat(parts))).toBe(true);
});

test('downloads left unread hold up their own device alone, and not for ever', async () => {
  const limits = { unsentPerDevice: 1, unreadMs: 4000 };
  const group = await startGroup('ada-bob', { apps: [sample(30_000_000)], limits });
  const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
  const { socket } = await dial(group, { reading: false });
  socket.write(head('GET /v1/apps/sample', `Authorization: Bearer ${ada.token}`).repeat(3));
  await once(socket, 'readable');
  expect([(await ada.send(BUNDLE)).status, (await bob.send(BUNDLE)).status]).toEqual([429, 200]);
  await expect
    .poll(async () => (await ada.send(BUNDLE)).status, { ...patiently, interval: 500 })
    .toBe(200);
});

test("a flood of silent connections pushes out its own, and not a device's", async () => {
  const group = await startGroup('ada-bob', { limits: { strangers: 10, stepMs: 600_000 } });
  const ada = await enrol(group, 'ada');
  const device = await dial(group);
  const ask = () =>
    device.socket.write(head('GET /v1/account', `Authorization: Bearer ${ada.token}`));
  ask();
  await expect.poll(() => device.text, patiently).toContain('200 OK');
  const flood = await Promise.all(Array.from({ length: 40 }, () => dial(group, { tls: false })));
  await expect
    .poll(() => flood.filter(({ socket }) => socket.destroyed).length, patiently)
    .toBe(30);
  ask();
  await expect.poll(() => device.text.match(/200 OK/g).length, patiently).toBe(2);
  expect((await ada.send(BUNDLE)).status).toBe(200);
});

test('overload gets 503 with Retry-After, and those already in line are served', async () => {
  let release;
  const stuck = new Promise((resolve) => {
    release = resolve;
  });
  const group = await startGroup('ada-bob', {
    apps: [sample(10, () => stuck)],
    limits: { queueMs: 0 },
  });
  const ada = await enrol(group, 'ada');
  const first = Array.from({ length: 9 }, () => ada.send('GET /v1/apps/sample'));
  await expect.poll(() => group.context.downloads.waiting, patiently).toBe(1);
  const refused = await ada.send(BUNDLE);
  expect([refused.status, refused.json.code, refused.headers['retry-after']]).toEqual([
    503,
    'busy',
    '2',
  ]);
  expect((await send(group, 'GET /healthz')).status).toBe(200);
  release();
  expect((await Promise.all(first)).map(({ status }) => status)).toEqual(Array(9).fill(200));
  expect((await ada.send(BUNDLE)).status).toBe(200);
});

test('a stop lets a download under way finish, and takes no new connection', async () => {
  const size = 30_000_000;
  const group = await startGroup('ada-bob', { apps: [sample(size)] });
  const { token } = await enrol(group, 'ada');
  const { socket } = await dial(group, { reading: false });
  socket.write(head('GET /v1/apps/sample', `Authorization: Bearer ${token}`));
  await once(socket, 'readable');
  const stopped = group.close(100_000);
  await expect(send(group, 'GET /healthz')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  expect(Buffer.concat(await socket.toArray()).length).toBeGreaterThan(size);
  await stopped;
});
