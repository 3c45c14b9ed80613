// Signs in to the operator's console, with a real browser or without one.
import { createConsoleLink } from '../../server/console/sessions.js';
import { newPage } from './browser.js';
import { send } from './http.js';

/** The console of a group from `startGroup`, signed in. `options` go to the browser's context. */
export async function openConsole(context, group, options = {}) {
  const page = await newPage(context, { ignoreHTTPSErrors: true, locale: 'en-GB', ...options });
  await page.goto(await createConsoleLink(group.store, { name: 'Olive', url: group.url }));
  await page.getByRole('navigation').waitFor();
  return page;
}

export function goTo(page, tab) {
  return page.getByRole('navigation').getByRole('button', { name: tab, exact: true }).click();
}

/** Everyone's badges as a PDF, on `A4` or `Letter`. */
export async function printBadges(page, paper = 'A4') {
  await goTo(page, 'Badges');
  await page.getByLabel('Paper').selectOption({ label: paper });
  await page.getByRole('button', { name: 'Show the badges' }).click();
  await page.locator('.name-badge').first().waitFor();
  return page.pdf({ preferCSSPageSize: true });
}

/** Opens a link as the page does, and returns the headers of the session. */
export async function sessionHeaders(group, link) {
  const token = (link ?? (await createConsoleLink(group.store, { name: 'Olive' }))).split('=')[1];
  const { status, headers, json } = await send(group, 'POST /console/api/sign-in', {
    body: { token },
  });
  if (status !== 200) throw json;
  return { Cookie: headers['set-cookie'][0].split(';')[0], 'X-Console-Proof': json.proof };
}

/** A signed-in `call(name, input)`, which resolves to the answer or throws `{ code, message }`. */
export async function consoleCalls(group) {
  const headers = await sessionHeaders(group);
  return async (name, body = {}) => {
    const { status, json, bytes } = await send(group, `POST /console/api/${name}`, {
      headers,
      body,
    });
    if (status !== 200) throw json;
    return json === undefined ? String(bytes) : json;
  };
}
