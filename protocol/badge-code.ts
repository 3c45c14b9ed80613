/** Crockford's base 32, which leaves out the letters that are taken for digits, and U. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const LOOK_ALIKES: Record<string, string> = { O: '0', I: '1', L: '1', U: 'V' };
/** 80 bits: too many to guess at a kiosk, or from a stolen hash. */
const CODE_LENGTH = 16;
/** Each wrong one counts against the kiosk. */
const MOST_TRIED = 4;

function grouped(symbols: string[]): string {
  return symbols.join('').replace(/.{4}(?!$)/g, '$&-');
}

/** A code such as `7K2M-Q9XD-04TB-HW6E`, from at least 16 random bytes. */
export function badgeCodeFrom(bytes: Uint8Array): string {
  return grouped(Array.from(bytes.subarray(0, CODE_LENGTH), (byte) => ALPHABET[byte % 32]!));
}

/** The code that someone meant, whatever its case, dashes and spaces, or `null` if it is none. */
export function readBadgeCode(typed: string): string | null {
  const letters = typed
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
  const symbols = Array.from(letters, (letter) => LOOK_ALIKES[letter] ?? letter);
  const valid = symbols.length === CODE_LENGTH && symbols.every((it) => ALPHABET.includes(it));
  return valid ? grouped(symbols) : null;
}

/** The codes in `text` that are written as on a badge, whatever is before and after them. */
export function printedCodesIn(text: string): string[] {
  const matches = text.matchAll(/(?=((?:[\da-z]{4}-){3}[\da-z]{4}))/gi);
  return Array.from(matches, ([, code]) => readBadgeCode(code!)!);
}

/** A code without its dashes is told from what surrounds it by a sign that is no part of either. */
function bareCodesIn(text: string): string[] {
  // Many scanners start by naming the kind of barcode, as `]Q1`: ISO/IEC 15424.
  const rest = text.replace(/^\s*\][a-z][\da-z]/i, '');
  const parts = [text, rest, ...rest.split(/[^\p{L}\p{N}]/u)];
  return parts.flatMap((part) => readBadgeCode(part) ?? []);
}

/**
 * The few codes that a scan may be, the likeliest first.
 * @param readings What was typed, under each keyboard layout that the scanner may be set to.
 */
export function badgeCodesIn(...readings: string[]): string[] {
  const printed = readings.flatMap(printedCodesIn);
  const codes = printed.length > 0 ? printed : readings.flatMap(bareCodesIn);
  return [...new Set(codes)].slice(0, MOST_TRIED);
}
