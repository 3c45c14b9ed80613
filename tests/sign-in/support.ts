import { request as http } from 'node:http';
import { request as https } from 'node:https';
import { text } from 'node:stream/consumers';
import { SoPaLClient } from '../../client/index.js';
import { formatLink } from '../../protocol/invite.js';
import { listTies } from '../../server/group/ties.js';
import { saveProvider } from '../../server/sign-in/providers.js';
import { tempDir } from '../support/cleanup.js';
import { discover } from '../support/clients.js';

/** As much of a browser as a stand-in needs: redirects and one cookie. It keeps to loopback. */
export class Visitor {
  cookie = '';

  /** One request. `form` makes it a POST. */
  async step(url, form) {
    const target = new URL(url);
    if (!['127.0.0.1', 'localhost', '[::1]'].includes(target.hostname))
      throw new Error(`${target.host} is not on loopback`);
    const response = await new Promise((resolve, reject) => {
      const headers = { cookie: this.cookie, 'content-type': 'application/x-www-form-urlencoded' };
      const options = { method: form ? 'POST' : 'GET', headers, rejectUnauthorized: false };
      (target.protocol === 'https:' ? https : http)(target, { ...options, agent: false }, resolve)
        .on('error', reject)
        .end(form && String(new URLSearchParams(form)));
    });
    this.cookie = response.headers['set-cookie']?.[0].split(';')[0] ?? this.cookie;
    const { statusCode: status, headers } = response;
    const next = headers.location && new URL(headers.location, url).href;
    return { url, status, headers, next, html: await text(response) };
  }

  async open(url) {
    const page = await this.step(url);
    return page.next ? this.open(page.next) : page;
  }

  /** Presses a button on a page that asks a question. */
  answer(page, answer) {
    const token = /name="token" value="([^"]+)"/.exec(page.html)[1];
    return this.step(new URL('/sign-in/confirm', page.url).href, { token, answer });
  }
}

export const openBrowser = (url) => new Visitor().open(url);

export const claimsOf = (name, fields = {}) => ({
  sub: `sub-${name}`,
  name,
  email: `${name}@example.com`,
  email_verified: true,
  ...fields,
});

export function addProvider(group, kind, standIn, settings = {}) {
  return saveProvider(group.store, { kind, settings: { ...standIn.settings, ...settings } });
}

/** Joins on a new device, as whoever the provider's stand-in has signed in. */
export function logIn(group, options = {}) {
  const link = formatLink(group.address);
  return SoPaLClient.login(link, { profileDir: tempDir(), openBrowser, ...options });
}

/** Every tie that counts, as `ada-bob`: by name, or by the start of the ID. */
export async function tiesIn({ store }) {
  const people = await store.read.selectFrom('people').selectAll().execute();
  const names = new Map(people.map(({ id, name }) => [id, name ?? id.split('@')[0]]));
  return (await listTies(store.read))
    .map((ends) =>
      ends
        .map((id) => names.get(id).toLowerCase())
        .sort()
        .join('-'),
    )
    .sort();
}

export async function idsIn({ store }) {
  const people = await store.read.selectFrom('people').select('id').orderBy('id').execute();
  return people.map(({ id }) => id);
}

/** Syncs two clients and runs a discovery between them. Returns the first one's result. */
export async function meet(one, other) {
  await Promise.all([one.updateCapabilities(), other.updateCapabilities()]);
  return discover(one, other)[0];
}
