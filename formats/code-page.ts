// Detectors built for prose go wrong on a table with a few accented names. So each likely code
// page is tried on just those words, and the one whose words look most like names wins.
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const MAX_WORDS = 500;
const ABSURD = 10;

interface CodePage {
  encoding: string;
  /** How odd it is to meet at all, on the scale of `oddness`. */
  rarity: number;
  /** How unlike a name a word with letters beyond ASCII is, from 0 to about `ABSURD`. */
  oddness(word: string): number;
}

/** The accented letters of one language each. A name keeps to one of them. */
const WESTERN = ['äöüßé', 'àâçéèêëîïôùûüÿ', 'áéíñóúü', 'áàâãçéêíóôõú', 'àèéìòù', 'àçèéíïòóú'];
const NORDIC = ['åäöé', 'æøåé', 'šžäöõü', 'šžáéíóú'];
const SELDOM_WESTERN = ['áðéíóúýþæö', 'œéè'];
const CENTRAL = ['ąćęłńóśźż', 'áčďéěíňóřšťúůýžäĺľôŕ', 'áéíóöőúüű', 'ăâîşţ', 'čćđšž', 'äöüßé'];

function latin(alphabets: string[], seldom: string[] = []): CodePage['oddness'] {
  return (word) => {
    const accented = [
      ...word
        .replace(/\p{ASCII}/gu, '')
        .replaceAll('İ', 'ı')
        .toLowerCase(),
    ];
    const fits = (alphabet: string): boolean => accented.every((one) => alphabet.includes(one));
    if (/\P{ASCII}{4}|^\P{ASCII}{2,}$/u.test(word) || /\P{L}/u.test(word)) return ABSURD;
    // Where Czech has ý, mostly at the end of a name, Turkish has ı.
    const misplaced = /ý./i.test(word) ? 0.7 : 0;
    return misplaced + (alphabets.some(fits) ? 0 : seldom.some(fits) ? 1.5 : 4);
  };
}

/** Another alphabet: whole words are in it, mostly made of its `frequent` letters. */
function alphabet(whole: RegExp, frequent: string): CodePage['oddness'] {
  return (word) => {
    if (!whole.test(word)) return ABSURD;
    const letters = [...word.toLowerCase()];
    const rare = letters.filter((letter) => !frequent.includes(letter)).length;
    return (4 * rare) / letters.length + (letters.length < 3 ? 2 : 0);
  };
}

/** A double-byte set, whose everyday characters have a first byte from `low` to `high`. */
function wide(encoding: string, low: number, high: number, trail: number): CodePage['oddness'] {
  const everyday = (character: string): boolean => {
    const [first = 0, second = 0] = iconv.encode(character, encoding);
    return first >= low && first <= high && second >= trail;
  };
  return (word) => {
    if (/\p{ASCII}|\ufffd/u.test(word)) return ABSURD;
    return (6 * [...word].filter((character) => !everyday(character)).length) / word.length;
  };
}

const western = latin([...WESTERN, ...NORDIC], SELDOM_WESTERN);
const cyrillic = alphabet(/^\p{sc=Cyrillic}+$/u, 'аеиоуяійнртслвкмдп');
const greek = alphabet(/^\p{sc=Greek}+$/u, 'αάεέηήιίοόυύωςσνρτκλμπγδ');
const hebrew = alphabet(/^[א-ת]+$/, 'אבדהוילמםנןרשת');
const arabic = alphabet(/^\p{sc=Arabic}+$/u, 'ابةحدرسعلمنهوي');
const hangul = wide('euc-kr', 0xb0, 0xc8, 0xa1);
/** Any Korean text is also plausible Chinese, so the few common family names have to decide. */
const korean = (word: string): number =>
  hangul(word) - Number(/^[김이박최정강조윤장임한오서신권황안송홍]/.test(word));

const CODE_PAGES: CodePage[] = [
  { encoding: 'windows-1252', rarity: 0, oddness: western },
  { encoding: 'windows-1250', rarity: 1, oddness: latin(CENTRAL) },
  { encoding: 'windows-1254', rarity: 1.1, oddness: latin(['çğıöşüâî']) },
  { encoding: 'windows-1257', rarity: 2, oddness: latin(['ąčęėįšųūž', 'āčēģīķļņšūž']) },
  { encoding: 'iso-8859-2', rarity: 2, oddness: latin(CENTRAL) },
  { encoding: 'macintosh', rarity: 2, oddness: western },
  { encoding: 'cp850', rarity: 2.1, oddness: western },
  { encoding: 'windows-1251', rarity: 1, oddness: cyrillic },
  { encoding: 'koi8-r', rarity: 3, oddness: cyrillic },
  { encoding: 'cp866', rarity: 3, oddness: cyrillic },
  { encoding: 'windows-1253', rarity: 2, oddness: greek },
  { encoding: 'windows-1255', rarity: 2, oddness: hebrew },
  { encoding: 'windows-1256', rarity: 2, oddness: arabic },
  { encoding: 'shift_jis', rarity: 1.5, oddness: wide('shift_jis', 0x81, 0x98, 0x40) },
  { encoding: 'euc-kr', rarity: 2.4, oddness: korean },
  { encoding: 'gb18030', rarity: 2.1, oddness: wide('gb18030', 0xb0, 0xd7, 0xa1) },
  { encoding: 'big5', rarity: 2.7, oddness: wide('big5', 0xa4, 0xc6, 0x40) },
];

/** The words of `text` that are not plain ASCII. Typographic marks part words as spaces do. */
function foreignWords(text: string): string[] {
  const words = text.split(/[^A-Za-z\P{ASCII}]|[\s’–—€]/u);
  return words.filter((word) => /\P{ASCII}/u.test(word));
}

function caseOddness(word: string): number {
  if (/\p{Ll}(?=\P{ASCII})\p{Lu}|(?=\P{ASCII})\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u.test(word)) return 5;
  return /^\p{Ll}/u.test(word) ? 1.2 : /^\p{Lu}+$/u.test(word) ? 0.7 : 0;
}

/** The likeliest legacy encoding of `sample`, and a word as it reads in that encoding. */
export function guessCodePage(sample: Buffer): { encoding: string; example: string } {
  const cells = sample.toString('latin1').split(/[\t\n\r ",;]+/);
  const foreign = new Set(cells.filter((cell) => /\P{ASCII}/u.test(cell)));
  const bytes = Buffer.from([...foreign].slice(0, MAX_WORDS).join(' '), 'latin1');
  const opinions = analyse(bytes);
  const guesses = CODE_PAGES.map(({ encoding, rarity, oddness }) => {
    const words = foreignWords(iconv.decode(bytes, encoding));
    const support = opinions.find(({ name }) => name.toLowerCase() === encoding)?.confidence ?? 0;
    const odd = words.reduce((sum, word) => sum + oddness(word) + caseOddness(word), 0);
    return { encoding, example: words[0] ?? '', cost: rarity + odd - support / 100 };
  });
  return guesses.reduce((best, next) => (next.cost < best.cost ? next : best));
}
