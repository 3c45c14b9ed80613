import { expect, test } from 'vitest';
import { SoPaLError } from '../../protocol/errors.js';
import { startGroup } from '../support/group.js';
import { enrol, send } from '../support/http.js';

const card = { desk: '4.12', phone: '555 0100', workingOn: '<b>The engine</b>' };
const write = (device, body) => device.send('PUT /v1/apps/cards', { body });
const read = async (device) => (await device.send('GET /v1/apps/cards')).json;

test('a card goes to direct ties alone, for as long as they are', async () => {
  const group = await startGroup('ada-bob bob-cy');
  const [ada, bob, cy] = [
    await enrol(group, 'ada'),
    await enrol(group, 'bob'),
    await enrol(group, 'cy'),
  ];
  await write(ada, card);
  expect(await read(ada)).toEqual({ mine: card, ties: [] });
  expect(await read(bob)).toEqual({ mine: null, ties: [{ id: 'ada', card }] });
  expect(await read(cy)).toEqual({ mine: null, ties: [] });
  await ada.send('POST /v1/account/ties/remove', { body: { id: 'bob' } });
  expect((await read(bob)).ties).toEqual([]);
});

test('a card outlasts a restart and a bad upload, and an empty one deletes it', async () => {
  const first = await startGroup('ada-bob');
  const { token } = await enrol(first, 'ada');
  await send(first, 'PUT /v1/apps/cards', { token, body: card });
  await first.close();
  const group = await startGroup('', { dataDir: first.dataDir });
  const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
  const refused = await write(ada, { ...card, desk: 'x'.repeat(81) });
  expect([refused.status, refused.json.message]).toEqual([400, expect.stringContaining('desk')]);
  const { json, headers } = await bob.send('GET /v1/apps/cards');
  expect(json.ties).toEqual([{ id: 'ada', card }]);

  const again = () =>
    bob.send('GET /v1/apps/cards', { headers: { 'if-none-match': headers.etag } });
  expect((await again()).status).toBe(304);
  await write(ada, { desk: ' ', phone: '', workingOn: '' });
  expect((await again()).json.ties).toEqual([]);
});

/** As the example in docs/apps.md. */
function inToday({ replica }) {
  const present = new Set();
  return {
    name: 'in-today',
    upload(_person, body) {
      if (typeof body?.in !== 'boolean')
        throw new SoPaLError('bad-request', 'say whether you are in');
      return body.in ? 'in' : null;
    },
    follow: (person, item) => (item === null ? present.delete(person) : present.add(person)),
    async download({ person }) {
      const ties = person === null ? [] : await replica.neighbours(person);
      const count = String(ties.filter((tie) => present.has(tie)).length);
      return { etag: count, type: 'application/json', body: () => Buffer.from(count) };
    },
  };
}

test('an app from outside runs on the core as it is', async () => {
  const group = await startGroup('ada-bob ada-cy', { apps: [inToday] });
  const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
  expect((await bob.send('PUT /v1/apps/in-today', { body: {} })).status).toBe(400);
  await bob.send('PUT /v1/apps/in-today', { body: { in: true } });
  expect((await ada.send('GET /v1/apps/in-today')).json).toBe(1);
  expect((await ada.send('GET /v1/apps/cards')).status).toBe(404);
});
