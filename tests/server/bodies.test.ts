import { expect, test } from 'vitest';
import { MAX_IDENTIFIERS } from '../../protocol/sign-in.js';
import { sessionHeaders } from '../support/console.js';
import { startGroup } from '../support/group.js';
import { enrol, send } from '../support/http.js';

const CONTACTS = 'PUT /v1/account/contacts';

test("a body's elements are counted before it is parsed", async () => {
  const group = await startGroup('ada-bob');
  const [{ token }, headers] = [await enrol(group, 'ada'), await sessionHeaders(group)];
  // None of these is whole, so a parser would have called it bad, and not large.
  for (const [route, count] of [
    [CONTACTS, MAX_IDENTIFIERS + 100],
    ['PUT /v1/apps/cards', 3000],
    ['POST /console/api/saveSettings', 3000],
  ]) {
    for (const element of ['0,', '[', '{"":', '"\\\\",']) {
      const body = `{"identifiers":[${element.repeat(count)}`;
      expect((await send(group, route, { token, headers, body })).status, route).toBe(413);
    }
  }
});

test('text is not counted, and neither another encoding nor an escape hides anything', async () => {
  const ada = await enrol(await startGroup('ada-bob'), 'ada');
  const remove = async (body, headers) =>
    (await ada.send('POST /v1/account/ties/remove', { body, headers })).json.code;
  expect(await remove({ id: 'zed', note: `"${',['.repeat(3000)}\\u0000` })).toBe('not-found');
  expect(await remove({ id: '\\\0' })).toBe('bad-request');
  const headers = { 'content-type': 'application/json; charset=utf-16le' };
  expect(await remove(Buffer.from('{"id":"bob"}', 'utf16le'), headers)).toBe('bad-request');

  const body = { book: 'phone', identifiers: ['email:bob@example.com', 0, 0] };
  expect((await ada.send(CONTACTS, { body })).json.message).toMatch(/^bad identifiers\.1: /);
});
