import { expect, test } from 'vitest';
import { CALLS } from '../../server/console/calls.js';
import { createConsoleLink, LIFETIMES_MS } from '../../server/console/sessions.js';
import { findPerson } from '../../server/group/people.js';
import { sessionHeaders } from '../support/console.js';
import { startGroup } from '../support/group.js';
import { enrol, send } from '../support/http.js';

const ROUTES = [...Object.keys(CALLS), 'import', 'coverage', 'invite-sheet', 'sign-out'];
const refused = { code: 'unauthorised' };

async function statusOf(group, headers, name = 'summary', body = {}) {
  return (await send(group, `POST /console/api/${name}`, { headers, body })).status;
}

test("no call answers without a session, or to a member's device", async () => {
  const group = await startGroup('ada-bob');
  const { token } = await enrol(group, 'ada');
  for (const name of ROUTES) {
    expect(await statusOf(group, { authorization: `Bearer ${token}` }, name), name).toBe(401);
  }
});

test('a session needs both its cookie and its own proof, sent from its own page', async () => {
  const group = await startGroup('ada-bob');
  const [own, other] = [await sessionHeaders(group), await sessionHeaders(group)];
  const remove = (headers) => statusOf(group, headers, 'removePerson', { id: 'ada' });
  expect(await remove({ Cookie: own.Cookie })).toBe(401);
  expect(await remove({ 'X-Console-Proof': own['X-Console-Proof'] })).toBe(401);
  expect(await remove({ ...other, Cookie: own.Cookie })).toBe(401);
  for (const site of ['cross-site', 'same-site']) {
    expect(await remove({ ...own, 'Sec-Fetch-Site': site })).toBe(403);
  }
  const preflight = await send(group, 'OPTIONS /console/api/removePerson', {
    headers: { Origin: 'https://example.com', 'Access-Control-Request-Method': 'POST' },
  });
  expect(preflight.headers['access-control-allow-origin']).toBeUndefined();
  expect(await findPerson(group.store.read, 'ada')).toBeDefined();
  expect(await remove({ ...own, 'Sec-Fetch-Site': 'same-origin' })).toBe(200);
  expect(await findPerson(group.store.read, 'ada')).toBeUndefined();
});

test('a link works once, even if opened twice at a time, and is not stored', async () => {
  const group = await startGroup();
  const link = await createConsoleLink(group.store);
  const stored = await group.store.read.selectFrom('console_tokens').selectAll().execute();
  expect(JSON.stringify(stored)).not.toContain(link.split('=')[1]);
  const tries = await Promise.allSettled([1, 2, 3].map(() => sessionHeaders(group, link)));
  const opened = tries.filter(({ status }) => status === 'fulfilled');
  expect(opened).toHaveLength(1);
  // Nor is a session's token a link.
  await expect(sessionHeaders(group, opened[0].value.Cookie)).rejects.toMatchObject(refused);
});

test('links and sessions expire', async () => {
  let now = Date.now();
  const group = await startGroup('', { now: () => now });
  const [link, headers] = [await createConsoleLink(group.store), await sessionHeaders(group)];
  now += LIFETIMES_MS.link;
  await expect(sessionHeaders(group, link)).rejects.toMatchObject(refused);
  expect(await statusOf(group, headers)).toBe(200);
  now += LIFETIMES_MS.session - LIFETIMES_MS.link;
  expect(await statusOf(group, headers)).toBe(401);
});

test('a session holds at every instance of its group and at no other, until it is ended', async () => {
  const group = await startGroup();
  const twin = await startGroup('', { dataDir: group.dataDir });
  const [first, second, third] = [
    await sessionHeaders(group),
    await sessionHeaders(group),
    await sessionHeaders(twin),
  ];
  expect(await statusOf(twin, first)).toBe(200);
  expect(await statusOf(await startGroup(), first)).toBe(401);
  await statusOf(twin, first, 'sign-out');
  expect([await statusOf(group, first), await statusOf(group, second)]).toEqual([401, 200]);

  const unused = await createConsoleLink(group.store);
  await statusOf(group, second, 'signOutAll');
  expect([await statusOf(group, second), await statusOf(twin, third)]).toEqual([401, 401]);
  await expect(sessionHeaders(group, unused)).rejects.toMatchObject(refused);
});

test('the page has a strict policy, and the cookie is out of reach', async () => {
  const group = await startGroup();
  const policy = (await send(group, 'GET /console/')).headers['content-security-policy'];
  expect(policy).toMatch(
    /default-src 'none';script-src 'self';style-src 'self'.*frame-ancestors 'none'/,
  );
  expect(policy).not.toContain('unsafe');
  const token = (await createConsoleLink(group.store)).split('=')[1];
  const { headers } = await send(group, 'POST /console/api/sign-in', { body: { token } });
  expect(headers['set-cookie'][0]).toMatch(/^__Host-.*; HttpOnly; Secure; SameSite=Strict$/);
  expect(headers['cache-control']).toBe('no-store');
});

test.for([
  ['constructor', {}, 404],
  ['person', { id: 7 }, 400],
  ['person', { id: 'nobody' }, 404],
  ['people', { standing: 'all' }, 400],
  ['saveSettings', { maxLength: 5 }, 400],
  ['saveSettings', { epochs: [] }, 400],
  ['saveEvent', { logo: 'javascript:alert(1)' }, 400],
  ['badges', { offset: 0, limit: 1e6 }, 400],
  ['addPerson', { id: ' ', name: '' }, 400],
  ['revokeDevice', { id: 'none' }, 404],
  ['import', {}, 400],
])('%s refuses %j', async ([name, body, status]) => {
  const group = await startGroup();
  expect(await statusOf(group, await sessionHeaders(group), name, body)).toBe(status);
});
