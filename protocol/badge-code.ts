/** Crockford's base 32, which leaves out the letters that are taken for digits, and U. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const LOOK_ALIKES: Record<string, string> = { O: '0', I: '1', L: '1', U: 'V' };
/** 80 bits: too many to guess at a kiosk, or from a stolen hash. */
const CODE_LENGTH = 16;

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
