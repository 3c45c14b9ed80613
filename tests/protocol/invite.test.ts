import { expect, test } from 'vitest';
import { formatLink, parseInvite } from '../../protocol/invite.js';

const invite = {
  urls: ['https://10.0.0.2:7433', 'https://[::1]:7433'],
  pin: 'p'.repeat(43),
  token: `${'t'.repeat(42)}-`,
};
const link = formatLink(invite);

test.each([
  link,
  `  ${link}\r\n`,
  `<${link}>`,
  `Join us: "${link}".`,
  `Open ${link} and say hello.`,
  `${link.slice(0, 60)}\n${link.slice(60)}`,
  link.replaceAll('&', '&amp;'),
  link.replace('join?', 'join/?'),
])('an invite is read as mail programs deliver it: %#', (text) => {
  expect(parseInvite(text)).toEqual(invite);
});

test.each([
  '',
  'hello',
  link.slice(0, -1),
  link.slice(0, 70),
  link.replace('https', 'http'),
  link.replace('pin=p', 'pin='),
  undefined,
])('a damaged invite is refused: %#', (text) => {
  expect(() => parseInvite(text)).toThrow(expect.objectContaining({ code: 'bad-invite' }));
});
