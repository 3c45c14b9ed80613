import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { followLink } from '../../main/network/follow-link.js';
import { announceServer } from '../../main/network/server-announcer.js';
import { ownRelay } from '../../main/own-relay.js';
import { parseInvite, webInvite } from '../../protocol/invite.js';
import { makeTicket, relayPublicKey } from '../../protocol/relay-keys.js';
import {
  decodeRelayMessage,
  encodeRelayMessage,
  RELAY_PROTOCOL,
} from '../../protocol/relay-messages.js';
import { parseRoomLink } from '../../protocol/room-link.js';
import { createInvites, createKioskInvite } from '../../server/group/invites.js';
import { readSettings, updateSettings } from '../../server/group/settings.js';
import { pageDir } from '../../server/http/package-root.js';
import { listPlaces, makePlace } from '../../server/phones/places.js';
import { closing } from '../support/cleanup.js';
import { startGroup } from '../support/group.js';
import { enrol, redeem, send } from '../support/http.js';

const inviteOf = async ({ store }) => (await createInvites(store, ['ada']))[0];
const groupKeyOf = async (device) =>
  Buffer.from((await device.bundle()).header.epochs[0].groupKey, 'base64url');

test('the page comes compressed, under a policy that names the relay and nothing else', async () => {
  const group = await startGroup();
  const get = (path, headers = {}) => send(group, `GET ${path}`, { headers });
  const built = readFileSync(join(pageDir('phone'), 'index.html'));
  const plain = await get('/app/');
  expect(plain.bytes).toEqual(built);
  expect(gunzipSync((await get('/app/', { 'accept-encoding': 'gzip' })).bytes)).toEqual(built);
  expect(
    brotliDecompressSync((await get('/app/', { 'accept-encoding': 'gzip, br' })).bytes),
  ).toEqual(built);
  const kept = { 'if-none-match': plain.headers.etag };
  expect((await get('/app/', kept)).status).toBe(304);

  await group.store.write((writer) =>
    updateSettings(writer, { relay: 'https://relay.example.org/a;b' }),
  );
  await group.context.replica.refresh();
  const { status, headers } = await get('/app/', kept);
  const policy = headers['content-security-policy'];
  expect([status, policy]).toEqual([200, expect.not.stringMatching(/unsafe|\*/)]);
  expect(policy.match(/\w+:\/\/[^\s;]+/g)).toEqual([
    group.url.replace('https', 'wss'),
    'wss://relay.example.org',
  ]);

  expect((await get('/app')).headers.location).toBe('/app/');
  for (const path of [
    '/app/none.js',
    '/app/..%2fconsole%2findex.html',
    '/app/../console/main.js',
  ]) {
    expect((await send(group, 'GET /', { path })).status, path).toBe(404);
  }
});

test('a place keeps its code under any spelling, and a kiosk has the one of its name', async () => {
  const group = await startGroup('ada');
  const { store } = group;
  const [place, same] = await Promise.all([
    makePlace(store, 'Café 2'),
    makePlace(store, ' cafe\u0301  2'),
  ]);
  expect(same).toEqual(place);
  expect(parseRoomLink(place.link)).toEqual({
    kind: 'place',
    server: group.url,
    code: place.code,
    name: 'Café 2',
  });
  await expect(makePlace(store, ' \u200b')).rejects.toMatchObject({ code: 'bad-request' });

  const { token } = (await redeem(group, await createKioskInvite(store, 'Café 10'))).json;
  const { json } = await send(group, 'GET /v1/kiosk/place', { token });
  expect(await listPlaces(store)).toEqual([place, json]);
  expect((await (await enrol(group, 'ada')).send('GET /v1/kiosk/place')).status).toBe(403);
});

test("the relay inside admits the group's members alone, and is named while a server runs it", async () => {
  const group = await startGroup('ada', { relay: ownRelay });
  const knock = async (groupKey) => {
    const ws = new WebSocket(`${group.url}/relay`, RELAY_PROTOCOL, { rejectUnauthorized: false });
    const { nonce } = decodeRelayMessage((await once(ws, 'message'))[0]);
    ws.send(encodeRelayMessage({ kind: 'join', tickets: [makeTicket(groupKey, nonce, 'hall')] }));
    return Promise.race(['message', 'close'].map((event) => once(ws, event).then(() => event)));
  };
  const key = await groupKeyOf(await enrol(group, 'ada'));
  expect([await knock(key), await knock(Buffer.alloc(32))]).toEqual(['message', 'close']);
  const { keys } = (await send(group, 'GET /v1/relay-keys')).json;
  expect([keys[0].key, keys.length]).toEqual([relayPublicKey(key).toString('base64url'), 91]);

  const relayOf = async ({ store }) => (await readSettings(store.read)).relay;
  const { dataDir } = group;
  expect(await relayOf(await startGroup('', { dataDir }))).toBe('/relay');
  await group.close();
  expect(await relayOf(await startGroup('', { dataDir }))).toBe('');
});

test('invites name the servers that run, whichever comes or goes', async () => {
  const first = await startGroup('ada');
  const { dataDir } = first;
  const urls = async (via) => parseInvite(await inviteOf(via)).urls;
  const second = await startGroup('', { dataDir });
  expect(await urls(second)).toEqual([first.url, second.url]);
  await second.close();
  expect(await urls(first)).toEqual([first.url]);
  const third = await startGroup('', { dataDir });
  await first.close();
  expect(await urls(third)).toEqual([third.url]);
});

test('an invite leads to its own server after that has moved', async () => {
  const old = await startGroup('ada');
  const invite = webInvite(await inviteOf(old));
  await old.close();
  const [other, moved] = [await startGroup('ada'), await startGroup('', { dataDir: old.dataDir })];
  for (const server of [other, moved]) closing(announceServer(server, '127.0.0.1'));
  await expect
    .poll(async () => parseInvite(await followLink(invite)), { timeout: 60_000 })
    .toEqual({ ...parseInvite(invite), urls: [moved.url, old.url] });
});
