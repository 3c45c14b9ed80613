import { SoPaLError } from './errors.js';
import { type Reading, readingsOf } from './mailed-text.js';

/** Where a server has its page for phones. Every `https://` link of ours leads there. */
export const APP_PATH = '/app/';

/** Where a group's server is, and how to know it. */
export interface ServerAddress {
  /** HTTPS URLs of the one server, to be tried in turn. */
  urls: string[];
  /** The `pinOf` its certificate, or `null` if a public authority vouches for it. */
  pin: string | null;
}

export interface Invite extends ServerAddress {
  token: string;
}

/** The token comes last, so that a link which has its token has everything. */
function fieldsOf({ urls, pin, token }: ServerAddress & { token?: string }): URLSearchParams {
  const fields = new URLSearchParams(urls.map((url) => ['server', url]));
  if (pin !== null) fields.set('pin', pin);
  if (token !== undefined) fields.set('token', token);
  return fields;
}

/** `socialpal://join?server=…&pin=…&token=…`, or without a token `socialpal://login?…`. */
export function formatLink(link: ServerAddress & { token?: string }): string {
  return `socialpal://${link.token === undefined ? 'login' : 'join'}?${fieldsOf(link)}`;
}

/**
 * The same invite as `https://SERVER/app/#token=…`, which mail programs and cameras follow.
 * A browser sends no server what comes after the `#`.
 * @throws {SoPaLError} `bad-invite`.
 */
export function webInvite(link: string): string {
  const { urls, ...rest } = parseInvite(link);
  return `${new URL(APP_PATH, urls[0])}#${fieldsOf({ ...rest, urls: urls.slice(1) })}`;
}

function badInvite(reason: string): SoPaLError {
  return new SoPaLError('bad-invite', `that is not a whole invite link: ${reason}`);
}

type Link = ServerAddress & { token: string | null };

const MAX_URLS = 16;
const MAX_STARTS = 32;
const KEY_LENGTH = 43;
const KEY = /^[\w-]{43}/;
const START =
  /socialpal:\/\/(join|login)\/?\?|(https:\/\/(?:\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?)\/app\/?#/gi;
const FIELD = /(\w+)=([\w%.~:/+[\]-]*)(&(?=\w+=))?/y;

/**
 * The link that begins at `start`, or what is wrong with it.
 * @param runOn Whether a word may follow the link with nothing between them.
 */
function readLink(
  { text, breaks }: Reading,
  start: RegExpExecArray,
  runOn: boolean,
): Link | string {
  const [head, kind = 'join', origin] = start;
  const link: Link = { urls: origin ? [origin.toLowerCase()] : [], pin: null, token: null };
  FIELD.lastIndex = start.index + head.length;
  for (let field = FIELD.exec(text); field; field = field[3] ? FIELD.exec(text) : null) {
    const [, name = '', value = '', more] = field;
    const from = field.index + name.length + 1;
    const unbroken = (breaks.find((at) => at > from) ?? text.length) - from;
    if (name === 'server') {
      const url = more ? value : value.slice(0, unbroken).replace(/[.:\]]+$/, '');
      link.urls.push(new URLSearchParams(`url=${url}`).get('url')!);
    } else if (name === 'pin' || name === 'token') {
      const ends = breaks.includes(from + KEY_LENGTH) || !/[a-z\d]/i.test(value[KEY_LENGTH] ?? '');
      if (!KEY.test(value) || !(ends || (runOn && !more && unbroken > KEY_LENGTH))) {
        return name === 'pin' ? "the server's fingerprint is damaged" : 'its end is damaged';
      }
      link[name] = value.slice(0, KEY_LENGTH);
      if (value.length > KEY_LENGTH) break;
    } else if (name === 'place' || name === 'meet') {
      return 'it leads to a place or a person, once you have joined';
    }
  }
  if (link.urls.length === 0 || link.urls.length > MAX_URLS || !link.urls.every(isHttpsUrl)) {
    return "the server's address is missing or damaged";
  }
  if (kind.toLowerCase() === 'login') return { ...link, token: null };
  return link.token === null ? 'its end is missing' : link;
}

/**
 * Finds an invite, or else a sign-in link, in whatever a mail program has made of it.
 * @throws {SoPaLError} `bad-invite`.
 */
export function parseLink(text: string): Link {
  const readings = readingsOf(String(text));
  const found = [false, true].flatMap((runOn) =>
    readings.flatMap((reading) =>
      [...reading.text.matchAll(START)]
        .slice(0, MAX_STARTS)
        .map((start) => readLink(reading, start, runOn)),
    ),
  );
  const links = found.filter((link) => typeof link !== 'string');
  const link = links.find(({ token }) => token !== null) ?? links[0];
  if (link) return link;
  throw badInvite(String(found[0] ?? 'it should start with socialpal://join or https://…/app/#'));
}

/** @throws {SoPaLError} `bad-invite`. */
export function parseInvite(text: string): Invite {
  const { token, ...address } = parseLink(text);
  if (token === null) throw badInvite('it is for signing in, with `social-pal login`');
  return { ...address, token };
}

function isHttpsUrl(text: string): boolean {
  try {
    return new URL(text).protocol === 'https:';
  } catch {
    return false;
  }
}
