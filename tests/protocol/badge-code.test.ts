import fc from 'fast-check';
import { expect, test } from 'vitest';
import { badgeCodeFrom, badgeCodesIn, readBadgeCode } from '../../protocol/badge-code.js';

test('a code reads back in any case, with any separators and with look-alike letters', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 16, maxLength: 32 }),
      fc.constantFrom('', ' ', '-', ' – ', '_', '.'),
      (bytes, separator) => {
        const code = badgeCodeFrom(bytes);
        expect(code).toMatch(/^([\dA-HJKMNP-TV-Z]{4}-){3}[\dA-HJKMNP-TV-Z]{4}$/);
        const typed = code.replaceAll('0', 'O').replaceAll('1', 'L').replaceAll('-', separator);
        expect(readBadgeCode(` ${typed.toLowerCase()}\r\n`)).toBe(code);
      },
    ),
  );
  expect(readBadgeCode('ＡＢＣＤ iiii uuuu oooo')).toBe('ABCD-1111-VVVV-0000');
});

test('every byte gives each of 32 symbols equally often', () => {
  const counts = new Map();
  for (let byte = 0; byte < 256; byte++) {
    const [symbol] = badgeCodeFrom(new Uint8Array(16).fill(byte));
    counts.set(symbol, (counts.get(symbol) ?? 0) + 1);
  }
  expect([...counts.values()]).toEqual(Array(32).fill(8));
});

test.each(['', 'ABCD-EFGH-JKMN-PQR', 'ABCD-EFGH-JKMN-PQRST', 'ABCD-EFGH-JKMN-PQRЖ'])(
  '%j is no code',
  (text) => expect(readBadgeCode(text)).toBeNull(),
);

test.for([
  [['7K2Mß Q9XDß04TBßHZ6E', '7K2M-Q9XD-04TB-HY6E'], ['HY6E']],
  [['7K2M-Q9XD-04TB-HY6E', '7K2M Q9XD 04TB HZ6E'], ['HY6E']],
  [
    ['7K2MQ9XD04TBHZ6E', '7K2MQ9XD04TBHY6E'],
    ['HZ6E', 'HY6E'],
  ],
  [[']Q17K2M-Q9XD-04TB-HY6E42'], ['HY6E']],
  [[']C07K2MQ9XD04TBHY6E'], ['HY6E']],
  [['ID:7k2mq9xd04tbhy6e;1'], ['HY6E']],
  [['https://example.org/badge?code=7K2M-Q9XD-04TB-HY6E'], ['HY6E']],
  [['7K2M-Q9XD-04TB', ''], []],
])('a scan that reads %j is tried as the codes that end in %j', ([readings, ends]) => {
  expect(badgeCodesIn(...readings)).toEqual(ends.map((end) => `7K2M-Q9XD-04TB-${end}`));
});
