import { expect, test } from 'vitest';
import { Guest } from '../../../main/kiosk/guest.js';
import { discoverLocally } from '../../../protocol/discovery.js';
import { revokeDevices } from '../../../server/group/devices.js';
import { findPerson } from '../../../server/group/people.js';
import { listTies } from '../../../server/group/ties.js';
import { listKiosks } from '../../../server/kiosks/kiosks.js';
import { addPhones, enrolKiosk, idOf, NAMES, startEvent } from '../../kiosk/support.js';
import { joinAs } from '../../support/clients.js';
import { dump } from '../../support/database.js';

const WRONG = '0000-0000-0000-0000';

const post = ({ api }, route, body) =>
  api.call({ method: 'POST', path: `/v1/kiosk/${route}`, body });
const ask = async (...call) => JSON.parse((await post(...call)).body);
const signIn = async (kiosk, code) =>
  new Guest((await post(kiosk, 'badge', { code })).body, kiosk.deviceKey);
const failure = (call) =>
  call.then(
    () => 'none',
    ({ code }) => code,
  );

test("a kiosk has no ties, and a code's first use makes a member and leaves no other trace", async () => {
  const event = await startEvent();
  const kiosk = await enrolKiosk(event);
  expect(kiosk.bundle.header).toMatchObject({ me: null, ties: [], sizes: [], credential: null });
  expect(await listKiosks(event.store.read)).toMatchObject([{ name: 'Main hall' }]);

  const ada = await signIn(kiosk, event.codes.ada.toLowerCase().replaceAll('-', ' '));
  expect(ada.me).toEqual({ id: idOf('ada'), name: NAMES.ada });
  expect((await findPerson(event.store.read, idOf('ada'))).joined_at).not.toBeNull();
  expect((await findPerson(event.store.read, idOf('bob'))).joined_at).toBeNull();

  const bob = await signIn(kiosk, event.codes.bob);
  const [found] = discoverLocally(bob.persona(true), ada.persona(true), Date.now);
  expect(found).toMatchObject({ length: 1, credential: { name: NAMES.ada, kiosk: 'Main hall' } });

  const rows = async () => (await dump(event)).replace(/"seen_at":\d+/g, '');
  const before = await rows();
  await signIn(kiosk, event.codes.ada);
  expect(await rows()).toBe(before);
});

test('a kiosk cannot act as a member, nor a member as a kiosk, nor a revoked kiosk at all', async () => {
  const event = await startEvent();
  const kiosk = await enrolKiosk(event);
  await signIn(kiosk, event.codes.ada);
  const id = idOf('bob');
  for (const [method, path, body] of [
    ['GET', '/v1/account'],
    ['DELETE', '/v1/account'],
    ['POST', '/v1/account/invites'],
    ['POST', '/v1/account/ties/confirm', { id }],
    ['POST', '/v1/account/ties/remove', { id }],
    ['PUT', '/v1/apps/capabilities', { seed: 'A'.repeat(43), renew: true }],
  ]) {
    expect(await failure(kiosk.api.call({ method, path, body })), path).toBe('forbidden');
  }
  const device = { name: 'Mine', publicKey: 'A'.repeat(43) };
  const join = { method: 'POST', path: '/v1/join', body: { token: event.codes.ada, device } };
  expect(await failure(kiosk.api.call(join))).toBe('bad-invite');

  const { membership } = await joinAs(event, id);
  expect(await failure(signIn(membership, event.codes.ada))).toBe('forbidden');
  expect(await failure(membership.api.call({ method: 'GET', path: '/v1/kiosk' }))).toBe(
    'forbidden',
  );

  await event.store.write((writer) => revokeDevices(writer, [kiosk.enrolment.device]));
  expect(await failure(signIn(kiosk, event.codes.ada))).toBe('unauthorised');
});

test('wrong codes are slowed and a flood refused, yet the next right code gets in', async () => {
  const event = await startEvent();
  const [kiosk, other] = [await enrolKiosk(event), await enrolKiosk(event, 'Foyer')];
  const start = performance.now();
  const flood = await Promise.all(Array.from({ length: 60 }, () => failure(signIn(kiosk, WRONG))));
  const seconds = (performance.now() - start) / 1000;
  const tried = flood.filter((code) => code === 'bad-badge').length;
  expect(new Set(flood)).toEqual(new Set(['bad-badge', 'rate-limited']));
  expect(tried).toBeLessThanOrEqual(10 + seconds);

  for (let i = 0; i < 20; i++) {
    expect((await signIn(i % 2 ? other : kiosk, event.codes.ada)).me.name).toBe(NAMES.ada);
  }
});

test('a tie is proposed only with two fresh passes of that kiosk, and changes no tie', async () => {
  const clock = { ahead: 0 };
  const event = await startEvent({ now: () => Date.now() + clock.ahead });
  const [kiosk, other] = [await enrolKiosk(event), await enrolKiosk(event, 'Foyer')];
  const { pass: ada } = await signIn(kiosk, event.codes.ada);
  const { pass: flo } = await signIn(kiosk, event.codes.flo);
  const propose = (by, ...passes) => failure(post(by, 'ties/propose', { passes }));
  const ties = await listTies(event.store.read);

  expect(await propose(kiosk, ada, flo.replace(/^\d+/, '3'))).toBe('bad-pass');
  expect(await propose(kiosk, ada, 'é')).toBe('bad-pass');
  expect(await propose(other, ada, flo)).toBe('bad-pass');
  expect(await propose(kiosk, ada, ada)).toBe('bad-request');
  expect(await propose(kiosk, ada, flo)).toBe('none');
  expect(await listTies(event.store.read)).toEqual(ties);
  clock.ahead = 3_601_000;
  expect(await propose(kiosk, ada, flo)).toBe('bad-pass');
});

test('a sign-in by phone is collected once, after the button, by the kiosk that asked', async () => {
  const event = await startEvent();
  const [kiosk, other] = [await enrolKiosk(event, 'Hall <A>'), await enrolKiosk(event, 'Foyer')];
  expect(await failure(post(kiosk, 'phone'))).toBe('no-provider');
  const phone = await addPhones(event);
  const { url, ticket } = await ask(kiosk, 'phone');
  const collect = (by, secret = ticket) => post(by, 'phone/collect', { ticket: secret });

  const question = await phone('cy', url);
  expect(question.html).toContain('Sign in at Hall &#60;A&#62;?');
  expect((await collect(kiosk)).status).toBe(204);
  await question.press('yes');
  expect((await collect(other)).status).toBe(204);
  expect((await collect(kiosk, url.split('/').at(-1))).status).toBe(204);
  expect(new Guest((await collect(kiosk)).body, kiosk.deviceKey).me.name).toBe(NAMES.cy);
  expect((await collect(kiosk)).status).toBe(204);
});
