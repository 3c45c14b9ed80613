import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterEach, expect, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { connectByHttps } from '../../client/node/https.js';
import { parseInvite } from '../../protocol/invite.js';
import { createInvites } from '../../server/group/invites.js';
import { OutgoingAgent } from '../../system/connect.js';
import { fetchOutside } from '../../system/fetch.js';
import { useSystemProxy, waysTo } from '../../system/proxy.js';
import { startGroup } from '../support/group.js';
import { listening, startProxy } from '../support/proxy.js';

afterEach(() => {
  vi.unstubAllEnvs();
  useSystemProxy(undefined);
});

function setProxy(HTTPS_PROXY, NO_PROXY = '') {
  for (const name of ['https_proxy', 'no_proxy', 'all_proxy', 'ALL_PROXY']) vi.stubEnv(name, '');
  vi.stubEnv('HTTPS_PROXY', HTTPS_PROXY).stubEnv('NO_PROXY', NO_PROXY);
}

async function groupByName() {
  const group = await startGroup('ada-bob');
  const { pin } = parseInvite((await createInvites(group.store, ['ada']))[0]);
  const host = `group.test:${new URL(group.url).port}`;
  const { signal } = new AbortController();
  const get = (expected = pin) =>
    connectByHttps(expected)({ url: `https://${host}/none`, method: 'GET', headers: {}, signal });
  return { host, get };
}

test.for([
  ['', 'group.example.org', true],
  ['*', 'group.example.org', false],
  ['example.org', 'group.example.org', false],
  ['a.test, .Example.ORG', 'GROUP.example.org.', false],
  ['*.example.org', 'group.example.org', false],
  ['example.org', 'badexample.org', true],
  ['example.org:443', 'example.org', false],
  ['example.org:8443', 'example.org', true],
  ['198.51.100.0/24', '198.51.100.7', false],
  ['198.51.100.0/30', '198.51.100.7', true],
  ['198.51.100.0/99 100.7', '198.51.100.7', true],
  ['localhost;198.51.*', '198.51.100.7', false],
  ['[2001:db8::7]:443', '2001:db8:0::7', false],
  ['2001:db8::/32', '2001:db8::7', false],
  ['', 'localhost', false],
  ['', '127.8.0.1', false],
  ['', '::ffff:7f00:1', false],
  ['', 'fe80::1%eth0', false],
])('with NO_PROXY=%s, whether %s takes the proxy is %s', async ([exempt, host, proxied]) => {
  setProxy('proxy.test:3128', exempt);
  const [first] = await waysTo({ host, port: 443 });
  expect(String(first)).toBe(proxied ? 'http://proxy.test:3128/' : 'direct');
});

test('a pin holds through a proxy that wants a password', async () => {
  const [{ host, get }, proxy] = [await groupByName(), await startProxy('ada:p@ss')];
  setProxy(`http://ada:p%40ss@${proxy.address}`);
  expect((await get()).status).toBe(404);
  expect(proxy.asked).toEqual([host]);
  await expect(get('A'.repeat(43))).rejects.toMatchObject({ code: 'wrong-certificate' });
  await expect(get(null)).rejects.toThrow(/is not trusted/);
});

test('a proxy that fails is named, and its password is not', async () => {
  const [{ get }, { address }] = [await groupByName(), await startProxy('ada:right')];
  for (const [setting, message] of [
    [address, `the proxy at ${address} wants a password`],
    [`ada:secret@${address}`, `the proxy at ${address} refused the user name and password`],
    [`socks5://ada:secret@${address}`, 'only HTTP proxies work'],
    ['http://ada:secret@no such:x', 'HTTPS_PROXY is not an address'],
  ]) {
    setProxy(setting);
    const error = await get().catch((thrown) => thrown);
    expect(error.message).toContain(message);
    expect(error.message).not.toContain('secret');
  }
});

test("the system's proxies are tried in turn, unless the environment names one", async () => {
  const [{ host, get }, system, named] = [
    await groupByName(),
    await startProxy(),
    await startProxy(),
  ];
  const strict = await startProxy('ada:right');
  useSystemProxy(async () => `PROXY ${strict.address};PROXY ${system.address}; DIRECT`);
  for (const setting of ['', named.address]) {
    setProxy(setting);
    expect((await get()).status).toBe(404);
  }
  expect([strict.asked, system.asked, named.asked]).toEqual([[host], [host], [host]]);
});

test('a fetch and a WebSocket take the proxy', async () => {
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    response
      .writeHead(302, { location: '/next' })
      .end(`${request.headers['content-type']} ${body}`);
  });
  new WebSocketServer({ server }).on('connection', (socket) => socket.close(4000));
  const [host, proxy] = [`site.test:${await listening(server)}`, await startProxy()];
  setProxy(proxy.address);

  const body = new URLSearchParams({ a: 'b c' });
  const reply = await fetchOutside(`http://${host}/`, { method: 'POST', body });
  expect([reply.status, reply.headers.get('location'), await reply.text()]).toEqual([
    302,
    '/next',
    'application/x-www-form-urlencoded;charset=UTF-8 a=b+c',
  ]);
  const url = `ws://${host}/`;
  const [code] = await once(new WebSocket(url, { agent: new OutgoingAgent(url) }), 'close');
  expect([code, proxy.asked]).toEqual([4000, [host, host]]);
});
