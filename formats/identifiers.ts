const MAX_EMAIL_LENGTH = 254;
const EMAIL = /^[^\s@<>()[\]\\,;:"\p{Cc}]+@(?:[\p{L}\p{M}\p{N}_-]+\.)+[\p{L}\p{M}\p{N}-]+$/u;
/** What nearly every address in a large file is, and needs no cleaning. */
const BARE_EMAIL = /^[a-z\d._+-]+@(?:[a-z\d-]+\.)+[a-z\d-]+$/;
const LINKEDIN_PROFILE =
  /^(?:https?:\/\/)?(?:[a-z]+\.)?linkedin\.com\/(?:mwlite\/)?in\/([^/?#\s]+)/i;
/** Byte-order marks, zero-width spaces and direction marks, which come along with pasted text. */
const INVISIBLE = /[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;
const COLOUR_CODE = /(?!\s)\p{Cc}\[[\d;]*m/gu;

/** Text as it looks: composed accents, single spaces, and no control or invisible characters. */
export function tidy(text: string): string {
  if (!/[^ -~]| {2}/.test(text)) return text.trim();
  return text
    .replace(INVISIBLE, '')
    .replace(COLOUR_CODE, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .normalize('NFC');
}

/** The lower-cased address, if `text` is one: bare, as `mailto:`, or as `Ada <address>`. */
export function parseEmail(text: string): string | null {
  if (!text.includes('@') || text.length > 2 * MAX_EMAIL_LENGTH) return null;
  if (text.length <= MAX_EMAIL_LENGTH && BARE_EMAIL.test(text)) return text;
  const whole = tidy(text);
  const inner = /^[^<>]*<([^<>]+)>$/.exec(whole)?.[1] ?? /^'(.+)'$/.exec(whole)?.[1] ?? whole;
  const address = inner
    .trim()
    .toLowerCase()
    .replace(/^(?:mailto|smtp):/, '');
  return address.length <= MAX_EMAIL_LENGTH && EMAIL.test(address) ? address : null;
}

/** Every distinct address in a cell that may hold several, with or without names. */
export function findEmails(text: string): string[] {
  if (!text.includes('@')) return [];
  const words = text.split(/[\s,;<>()[\]"]+|:::/);
  return [...new Set(words.flatMap((word) => parseEmail(word) ?? []))];
}

/** The decoded, lower-cased part after `/in/` of a LinkedIn profile's address. */
export function parseLinkedIn(url: string): string | null {
  const slug = LINKEDIN_PROFILE.exec(tidy(url))?.[1];
  if (slug === undefined) return null;
  try {
    return tidy(decodeURIComponent(slug)).toLowerCase() || null;
  } catch {
    return slug.toLowerCase();
  }
}

/** The ID that `text` stands for: an e-mail address in lower case, anything else as it is written. */
export function personId(text: string): string {
  return parseEmail(text) ?? tidy(text);
}

/** The name that starts a distinguished name, such as `CN=King\, Ada,OU=Staff,DC=example`. */
export function cnOf(text: string): string | null {
  const value = /^(?:cn|uid) ?= ?((?:\\.|[^\\,])+), ?[a-z]+ ?=/i.exec(text)?.[1];
  if (value === undefined) return null;
  return value
    .replace(/((?:\\[\da-f]{2})+)|\\(.)/gi, (_, hex?: string, plain?: string) =>
      hex ? Buffer.from(hex.replaceAll('\\', ''), 'hex').toString() : plain!,
    )
    .trim();
}
