import { expect, test, vi } from 'vitest';
import { SoPaLError } from '../../protocol/errors.js';
import { GitHubStandIn } from '../sources/stand-ins/github.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { dump } from '../support/database.js';
import { startGroup } from '../support/group.js';
import { addProvider, claimsOf, idsIn, Visitor } from './support.js';

async function start() {
  const clock = { now: Date.now() };
  const group = await startGroup('ada@example.com', { now: () => clock.now });
  const standIn = await OpenIdStandIn.start({ user: claimsOf('ada') });
  await addProvider(group, 'oidc', standIn);
  const purpose = {
    question: vi.fn(({ door }, { name }) => ({
      title: `Open ${door}?`,
      text: name,
      button: 'Open',
    })),
    finish: vi.fn(async () => ({ title: 'It is open', text: '' })),
    abandon: vi.fn(),
  };
  const { browser } = group.context;
  browser.define('door', purpose);
  const { url } = await browser.begin('door', { door: '<b>the hall</b>' }, { lifeMs: 60_000 });
  return { group, standIn, purpose, url, clock, phone: new Visitor() };
}

test('asks, and continues once, after the button', async () => {
  const { group, purpose, url, phone } = await start();
  await new Visitor().step(url);
  const question = await phone.open(url);
  expect(question.html).toContain('Open &#60;b&#62;the hall');
  expect(question.headers['content-security-policy']).toContain("frame-ancestors 'none'");
  expect(purpose.finish).not.toHaveBeenCalled();
  expect(await dump(group)).not.toMatch(/the hall|access-/);

  expect((await phone.answer(question, 'yes')).html).toContain('It is open');
  expect((await phone.answer(question, 'yes')).status).toBe(400);
  expect((await phone.open(url)).status).toBe(400);
  expect(purpose.finish.mock.calls).toMatchObject([
    [{ door: '<b>the hall</b>' }, { id: 'ada@example.com' }],
  ]);
});

test('serves only the first of two people who opened the link', async () => {
  const { purpose, url, phone } = await start();
  const other = new Visitor();
  const questions = [await phone.open(url), await other.open(url)];
  await phone.answer(questions[0], 'yes');
  expect((await other.answer(questions[1], 'yes')).status).toBe(400);
  expect(purpose.finish).toHaveBeenCalledOnce();
});

test('holds each step to the browser that opened the link', async () => {
  const { purpose, url, phone } = await start();
  const callback = (await phone.step((await phone.step(url)).next)).next;
  expect((await new Visitor().open(callback)).html).toContain('another browser');
  const question = await phone.open(callback);
  expect((await new Visitor().answer(question, 'yes')).html).toContain('another browser');
  expect(purpose.finish).not.toHaveBeenCalled();
  expect(purpose.abandon).not.toHaveBeenCalled();
});

test('Cancel adds nobody and links no account', async () => {
  const { group, standIn, purpose, url, phone } = await start();
  await addProvider(group, 'oidc', standIn, { admit: 'anyone' });
  standIn.user = claimsOf('eve');
  expect((await phone.answer(await phone.open(url), 'no')).html).toContain('Cancelled');
  expect(purpose.abandon.mock.calls).toMatchObject([[{}, { code: 'sign-in-cancelled' }]]);
  expect(purpose.finish).not.toHaveBeenCalled();
  expect(await group.store.read.selectFrom('accounts').selectAll().execute()).toEqual([]);
  expect(await idsIn(group)).toEqual(['ada@example.com']);
});

test.each([
  ['sign-in-denied', undefined],
  ['not-admitted', claimsOf('eve')],
  ['locked', claimsOf('ada')],
])('tells the browser and the purpose of %s', async (code, user) => {
  const { standIn, purpose, url, phone } = await start();
  standIn.user = user;
  purpose.question.mockRejectedValue(new SoPaLError('locked', 'the door is locked'));
  expect((await phone.open(url)).html).toContain('You are not signed in');
  expect(purpose.abandon.mock.calls).toMatchObject([[{}, { code }]]);
});

test('expires, even between the question and the button', async () => {
  const { purpose, url, phone, clock } = await start();
  const question = await phone.open(url);
  clock.now += 61_000;
  expect((await phone.answer(question, 'yes')).html).toContain('too old');
  expect(purpose.finish).not.toHaveBeenCalled();
});

test('offers a choice among several providers', async () => {
  const { group, url, phone } = await start();
  await addProvider(group, 'github', await GitHubStandIn.start());
  expect((await phone.open(url)).html).toContain('<a href="?provider=oidc">OpenID Connect</a>');
  expect((await phone.open(`${url}?provider=oidc`)).html).toContain('the hall');
});
