import { SoPaLError } from './errors.js';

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

/** `socialpal://join?server=…&pin=…&token=…`, or without a token `socialpal://login?…`. */
export function formatLink({ urls, pin, token }: ServerAddress & { token?: string }): string {
  const query = new URLSearchParams(urls.map((url) => ['server', url]));
  if (pin !== null) query.set('pin', pin);
  if (token !== undefined) query.set('token', token);
  return `socialpal://${token === undefined ? 'login' : 'join'}?${query}`;
}

function badInvite(reason: string): SoPaLError {
  return new SoPaLError('bad-invite', `that is not a whole invite link: ${reason}`);
}

type Link = ServerAddress & { token: string | null };

const KEY = /^[\w-]{43}$/;

/** The link in `text`, or what is wrong with it. */
function readLink(text: string): Link | string {
  const match = /socialpal:\/\/(join|login)\/?\?([^\s<>"']*[^\s<>"'.,)])/i.exec(text);
  if (!match) return 'it should start with socialpal://join';
  const query = new URLSearchParams(match[2]!.replaceAll('&amp;', '&'));
  const urls = query.getAll('server');
  if (urls.length === 0 || urls.length > 16 || !urls.every(isHttpsUrl)) {
    return "the server's address is missing or damaged";
  }
  const pin = query.get('pin');
  if (pin !== null && !KEY.test(pin)) return "the server's fingerprint is damaged";
  if (match[1]!.toLowerCase() === 'login') return { urls, pin, token: null };
  const token = query.get('token') ?? '';
  return KEY.test(token) ? { urls, pin, token } : 'its end is missing or damaged';
}

/**
 * Reads a link of either kind. It forgives what mail programs add: brackets, quotes, line breaks.
 * @throws {SoPaLError} `bad-invite`.
 */
export function parseLink(text: string): Link {
  const asGiven = readLink(String(text));
  const link = typeof asGiven === 'string' ? readLink(String(text).replace(/\s+/g, '')) : asGiven;
  if (typeof link === 'string') throw badInvite(link);
  return link;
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
