// Signs in to the operator's console, with a real browser or without one.
import { request } from 'node:https';
import { text } from 'node:stream/consumers';
import { createConsoleLink } from '../../server/console/sessions.js';
import { newPage } from './browser.js';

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

/** One request to a server on loopback. A `body` that is no string or buffer is sent as JSON. */
export function send(group, path, { method = 'POST', headers = {}, body = {} } = {}) {
  const raw = typeof body === 'string' || Buffer.isBuffer(body);
  const type = raw ? 'application/octet-stream' : 'application/json';
  const options = {
    method,
    rejectUnauthorized: false,
    headers: { 'Content-Type': type, ...headers },
  };
  return new Promise((resolve, reject) => {
    request(group.url + path, options, (response) => {
      const { statusCode: status, headers } = response;
      text(response).then((text) => resolve({ status, headers, text }), reject);
    })
      .on('error', reject)
      .end(method === 'GET' ? undefined : raw ? body : JSON.stringify(body));
  });
}

/** Opens a link as the page does, and returns the headers of the session. */
export async function sessionHeaders(group, link) {
  const token = (link ?? (await createConsoleLink(group.store, { name: 'Olive' }))).split('=')[1];
  const { status, headers, text } = await send(group, '/console/api/sign-in', { body: { token } });
  if (status !== 200) throw JSON.parse(text);
  return {
    Cookie: headers['set-cookie'][0].split(';')[0],
    'X-Console-Proof': JSON.parse(text).proof,
  };
}

/** A signed-in `call(name, input)`, which resolves to the answer or throws `{ code, message }`. */
export async function consoleCalls(group) {
  const headers = await sessionHeaders(group);
  return async (name, body = {}) => {
    const { status, text } = await send(group, `/console/api/${name}`, { headers, body });
    if (status !== 200) throw JSON.parse(text);
    return JSON.parse(text);
  };
}
