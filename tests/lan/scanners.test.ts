// A scanner presses keys, and the X server's layout decides what they type.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { test } from 'vitest';
import { NAMES, startEvent } from '../kiosk/support.js';
import { openKiosk } from '../kiosk/window.js';
import { needProgram } from '../support/needs.js';

/** X's key codes run along each row of the keyboard. A space is a key that we have no use for. */
const ROWS = {
  us: { 10: '1234567890-', 24: 'QWERTYUIOP[]', 38: 'ASDFGHJKL', 52: 'ZXCVBNM' },
  de: { 10: '1234567890', 24: 'QWERTZUIOP', 38: 'ASDFGHJKL', 52: 'YXCVBNM  -' },
};
const SHIFT = 50;
const OTHERS = { '\n': '36', '\t': '23', '#': `${SHIFT}+12`, '\x02': '37+56', '\x03': '37+54' };

function keysFor(text, setting) {
  return Array.from(text, (char) => {
    const [first, row] = Object.entries(ROWS[setting]).find(([, it]) => it.includes(char)) ?? [];
    if (!row) return OTHERS[char];
    return `${/[A-Z]/.test(char) ? `${SHIFT}+` : ''}${Number(first) + row.indexOf(char)}`;
  });
}

const plain = (code) => `${code}\n`;
const bare = (code) => `${code.replaceAll('-', '')}\n`;

/** The computer's layout, the scanner's setting, and what it sends. */
const CASES = [
  ...['us', 'de', 'fr', 'cz', 'ru', 'tr(f)', 'us(dvorak)', 'us(colemak)'].map((it) => [
    it,
    'us',
    plain,
  ]),
  ['de', 'de', plain],
  ['de', 'us', bare],
  ['de', 'de', bare],
  ['fr', 'us', (code) => `]Q1${bare(code)}`],
  ['cz', 'us', (code) => `]Q1${code}\n\n`],
  ['de', 'us', (code) => `\x02ID${code}7#\t`],
  ['fr', 'us', (code) => `\x02${code}\x03`],
];

test('a badge signs its owner in under any layout, whatever surrounds its code', async (context) => {
  const [xdotool, setxkbmap] = ['xdotool', 'setxkbmap'].map((it) => needProgram(context, it));
  needProgram(context, 'Xvfb');
  const event = await startEvent();
  const kiosk = await openKiosk(context, event);
  const DISPLAY = await kiosk.app.evaluate(() => process.env.DISPLAY);
  const run = (program, ...args) => promisify(execFile)(program, args, { env: { DISPLAY } });
  await run(xdotool, 'mousemove', '20', '20', 'click', '1');

  const people = Object.keys(NAMES);
  for (const [at, [layout, setting, send]] of CASES.entries()) {
    const who = people[at % people.length];
    await run(setxkbmap, layout);
    await run(xdotool, 'key', '--delay', '2', ...keysFor(send(event.codes[who]), setting));
    await kiosk.sees(`Hello, ${NAMES[who]}`).catch((cause) => {
      throw new Error(`case ${at}: a ${setting} scanner under ${layout}`, { cause });
    });
  }
});
