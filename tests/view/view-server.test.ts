import { once } from 'node:events';
import { get } from 'node:http';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { action } from '../../device/contracts/surface.js';
import { serveView } from '../../main/view/view-server.js';
import { sampleSurface } from '../renderer/samples.js';
import { closing } from '../support/cleanup.js';

async function ask(url, headers = {}) {
  const [response] = await once(get(url, { headers, agent: false }), 'response');
  return response.resume();
}

async function opened(surface = sampleSurface(), options = {}) {
  const view = closing(await serveView(surface, options));
  const { headers } = await ask(view.url);
  const page = new URL(headers.location, view.url);
  const cookie = headers['set-cookie'][0].split(';')[0];
  const dial = (more = {}) =>
    new WebSocket(`ws://${page.host}${page.pathname}socket`, {
      headers: { cookie, origin: page.origin, ...more },
    });
  return { view, page, cookie, setCookie: headers['set-cookie'][0], dial };
}

function heard(socket) {
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(data)));
  return messages;
}

test('the link admits one browser, once', async () => {
  const { view, page, cookie, setCookie } = await opened();
  expect(page.hostname).toBe('127.0.0.1');
  expect(setCookie).toContain(`Path=${page.pathname}; HttpOnly; SameSite=Strict`);
  const shown = await ask(page, { cookie });
  expect(shown.statusCode).toBe(200);
  expect(shown.headers['content-security-policy']).toMatch(/^default-src 'none'/);
  expect(shown.headers['content-security-policy']).not.toContain('unsafe');

  expect((await ask(view.url)).statusCode).toBe(403);
  expect((await ask(page)).statusCode).toBe(403);
  expect((await ask(page.origin, { cookie })).statusCode).toBe(403);
  expect((await ask(view.url, { cookie })).statusCode).toBe(303);
});

test('a wrong token does not spend the link', async () => {
  const view = closing(await serveView(sampleSurface()));
  expect((await ask(`${view.url}x`)).statusCode).toBe(403);
  expect((await ask(view.url)).statusCode).toBe(303);
});

test('trying the spent link makes one new link, which only the terminal gets', async () => {
  const onLink = vi.fn();
  const { view } = await opened(sampleSurface(), { onLink });
  expect((await ask(view.url)).statusCode).toBe(403);
  expect((await ask(view.url)).statusCode).toBe(403);
  expect(onLink).toHaveBeenCalledOnce();
  expect((await ask(onLink.mock.calls[0][0])).statusCode).toBe(303);
});

test('another host name, another origin or no cookie is refused', async () => {
  const { page, cookie, dial } = await opened();
  const host = `rebound.example:${page.port}`;
  expect((await ask(page, { cookie, host })).statusCode).toBe(403);
  const wrong = [
    { host },
    { origin: 'https://web.example' },
    { origin: 'null' },
    { cookie: 'a=b' },
  ];
  for (const headers of wrong) {
    const [error] = await once(dial(headers), 'error');
    expect(error.message).toContain('403');
  }
});

test("only the page's own files are served", async () => {
  const { page, cookie } = await opened();
  expect((await ask(`${page}main.js`, { cookie })).statusCode).toBe(200);
  for (const name of ['..%2F..%2Fcli.js', 'missing.js', 'a/main.js']) {
    expect((await ask(page + name, { cookie })).statusCode).toBe(404);
  }
});

test('actions are checked, and a change arrives before the outcome', async () => {
  const surface = sampleSurface(0);
  surface.actions = { set: action(z.int(), (value) => surface.set(value)) };
  const socket = (await opened(surface)).dial();
  const messages = heard(socket);
  await once(socket, 'open');
  const calls = [
    ['set', 7],
    ['set', 'seven'],
    ['constructor', 1],
  ];
  for (const [call, [name, input]] of calls.entries()) {
    socket.send(JSON.stringify({ call, name, input }));
    await expect.poll(() => messages.at(-1)?.call, { timeout: 10_000 }).toBe(call);
  }
  expect(messages).toMatchObject([
    { type: 'hello', actions: ['set'] },
    { state: 0 },
    { state: 7 },
    { outcome: { ok: true } },
    { outcome: { code: 'bad-input' } },
    { outcome: { code: 'unknown-action' } },
  ]);
  socket.send('{');
  await once(socket, 'close');
});
