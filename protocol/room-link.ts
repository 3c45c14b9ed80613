// The links that lead into a room at the relay. The code is after the `#`, so no server is sent it.
import { randomBytes } from './ciphers.js';
import { SoPaLError } from './errors.js';
import { APP_PATH } from './invite.js';

export const MAX_PLACE_NAME = 80;
const CODE_BYTES = 16;
const CODE = /^[\da-f]{32}$/;

/**
 * A `place` is a lasting room, and `meet` a room for two. Whoever made the link chose the name.
 * `server` is the origin of the page that it opens.
 */
export type RoomLink =
  | { kind: 'place'; server: string; code: string; name: string }
  | { kind: 'meet'; server: string; code: string };

/** In hexadecimal, as a ticket ignores the case of a code. */
export function newRoomCode(): string {
  return randomBytes(CODE_BYTES).toString('hex');
}

/** `https://SERVER/app/#place=CODE&name=…` or `https://SERVER/app/#meet=CODE`. */
export function formatRoomLink(link: RoomLink): string {
  const fields = new URLSearchParams({ [link.kind]: link.code });
  if (link.kind === 'place') fields.set('name', link.name);
  // A full stop at the end would be taken for the sentence's.
  return `${new URL(APP_PATH, link.server)}#${String(fields).replace(/\.$/, '%2E')}`;
}

function badLink(reason: string): SoPaLError {
  return new SoPaLError('bad-link', `that is not the link of a place or a person: ${reason}`);
}

/** Finds a room's link in `text`. @throws {SoPaLError} `bad-link`. */
export function parseRoomLink(text: string): RoomLink {
  const [, server, fragment] =
    /(https?:\/\/[\w.:[\]-]+)\/app\/?#([\p{L}\p{N}_%.~+*=&-]*)/iu.exec(
      String(text).replaceAll('&amp;', '&'),
    ) ?? [];
  if (server === undefined) throw badLink('it should be like https://…/app/#place=…');
  const fields = new URLSearchParams(fragment!.replace(/\.+$/, ''));
  if (fields.has('token')) throw badLink('it is an invite');
  const code = (fields.get('place') ?? fields.get('meet') ?? '').toLowerCase();
  if (!CODE.test(code)) throw badLink('its code is missing or damaged');
  if (!fields.has('place')) return { kind: 'meet', server, code };
  const name = (fields.get('name') ?? '').replace(/[\p{Cc}\p{Bidi_Control}]/gu, '').trim();
  return { kind: 'place', server, code, name: name.slice(0, MAX_PLACE_NAME) || 'A place' };
}
