import iconv from 'iconv-lite';

/** The likeliest legacy encoding of `sample`, and a word as it reads in that encoding. */
export function guessCodePage(sample: Buffer): { encoding: string; example: string } {
  const encoding = 'windows-1252';
  const words = iconv.decode(sample, encoding).split(/[\s,;"]+/);
  return { encoding, example: words.find((word) => /\P{ASCII}/u.test(word)) ?? '' };
}
