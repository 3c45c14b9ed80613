import { expect, test } from 'vitest';
import { SoPaLClient } from '../../client/index.js';
import { connectByHttps } from '../../client/node/https.js';
import { ServerApi } from '../../client/server-api.js';
import {
  beginPageSignIn,
  finishPageSignIn,
  isSignInAnswer,
  newAttempt,
  SIGN_IN_PATH,
  startAttempt,
} from '../../client/sign-in.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { tempDir } from '../support/cleanup.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { addProvider, claimsOf, Visitor } from './support.js';

async function start(user = claimsOf('ada')) {
  const group = await startGroup('ada@example.com');
  await addProvider(group, 'oidc', await OpenIdStandIn.start({ user }));
  const api = new ServerApi(connectByHttps, group.address);
  /** Goes to the provider, and as far back as the page. */
  async function visit() {
    const { url, secret } = await beginPageSignIn(api);
    const browser = new Visitor();
    const callback = (await browser.step(url)).next;
    return { secret, page: new URL((await browser.step(callback)).next) };
  }
  return { group, api, visit };
}

test("the answer comes back in the page's fragment, and is traded once for an invite", async () => {
  const { group, api, visit } = await start();
  const { secret, page } = await visit();
  expect([page.origin, page.pathname, page.search]).toEqual([group.url, '/app/', '']);
  expect([page.hash, '#token=abc', ''].map(isSignInAnswer)).toEqual([true, false, false]);
  const invite = await finishPageSignIn(api, secret, page.hash);
  const ada = await SoPaLClient.join(invite, { profileDir: tempDir() });
  expect(ada.status.me.id).toBe('ada@example.com');
  await expect(finishPageSignIn(api, secret, page.hash)).rejects.toEqual(withCode('wrong-state'));
});

test('an answer is of no use in a browser that did not begin the sign-in', async () => {
  const { api, visit } = await start();
  const [mine, theirs] = [await visit(), await visit()];
  for (const secret of [null, mine.secret]) {
    await expect(finishPageSignIn(api, secret, theirs.page.hash)).rejects.toEqual(
      withCode('wrong-state'),
    );
  }
});

test.each([
  ['sign-in-denied', null],
  ['not-admitted', claimsOf('eve')],
])('the page hears of %s', async (code, user) => {
  const { api, visit } = await start(user);
  const { secret, page } = await visit();
  await expect(finishPageSignIn(api, secret, page.hash)).rejects.toEqual(withCode(code));
});

test("an answer is passed on to no page but the server's own", async () => {
  const { api } = await start();
  const begun = startAttempt(api, SIGN_IN_PATH, newAttempt(), { page: 'https://other.example' });
  await expect(begun).rejects.toThrow('open this page at https://127.0.0.1');
});
