// People's names, as they are compared.

const LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
};
const PARTICLE =
  /^(?:van|von|vom|zu|zur|der|den|de|del|della|des|di|da|das|do|dos|du|la|le|ten|ter|af|al|el|bin)$/;
const TITLE = /^(?:(?:dr|prof|professor|mr|mrs|ms|mx|sir|dipl|ing)\b\.?[ -]*)+(?=\S+[ ,]+\S)/i;
const SUFFIX = /^(?:jr|sr|ii|iii|iv|ph\.? ?d|m\.d|msc|mba|esq)\.?$/i;

function fold(text: string): string {
  const plain = text.toLowerCase();
  if (!/[^ -~]/.test(plain)) return plain;
  return plain
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[ßæœøłđðþı]/g, (letter) => LETTERS[letter]!);
}

/** "Lovelace, Ada" and "Lovelace, Jr., Ada" as "Ada Lovelace". */
export function inSpokenOrder(name: string): string {
  if (!name.includes(',')) return name;
  const [family = '', ...given] = name.split(/ ?, ?/).filter((part) => !SUFFIX.test(part));
  return [...given, family].join(' ').trim();
}

/** A name as it is compared whole. */
export function nameKey(name: string): string {
  return fold(inSpokenOrder(name));
}

/** A name's words, with the surname last, and without accents, titles and particles. */
export function nameWords(name: string): string[] {
  const bare = name.replace(/ ?[("“].*?[)"”]/g, '').replace(TITLE, '');
  const parts = inSpokenOrder(bare).replace(TITLE, '').split(' ');
  while (parts.length > 2 && SUFFIX.test(parts.at(-1)!)) parts.pop();
  // "PR Cook" and "Cook PR" have initials. "Ge WANG" and "Wei LI" have a surname in capitals.
  const isInitials = (part: string): boolean =>
    /^(?:\p{Lu}\.-?)+$|^\p{Lu}$/u.test(part) ||
    (/^[B-DF-HJ-NP-TV-XZ]{2,3}$/.test(part) && part !== 'NG');
  const first = parts.findIndex(isInitials);
  if (first > 0 && parts.slice(first).every(isInitials)) parts.push(...parts.splice(0, first));
  const spaced = parts.map((part) => (isInitials(part) ? [...part].join(' ') : part)).join(' ');
  const words =
    fold(spaced)
      .replace(/['’`´]/g, '')
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.filter((word, at) => at === 0 || at === words.length - 1 || !PARTICLE.test(word));
}
