import { describe, expect, test } from 'vitest';
import { formatLink, parseInvite, parseLink, webInvite } from '../../protocol/invite.js';
import { formatRoomLink, newRoomCode, parseRoomLink } from '../../protocol/room-link.js';

const pinned = {
  urls: ['https://10.0.0.2:7433', 'https://[::1]:7433'],
  pin: 'p'.repeat(43),
  token: `${'t_'.repeat(21)}-`,
};
const named = { urls: ['https://pal.example.org'], pin: null, token: `3D${'x'.repeat(41)}` };
const onIpv6 = { ...pinned, urls: ['https://[fd00::2]:7433'] };

const wrap = (text, width, glue) => text.match(new RegExp(`.{1,${width}}`, 'g')).join(glue);
const BRACKETS = [
  '<>',
  '()',
  '[]',
  '{}',
  '«»',
  '“”',
  '‘’',
  '「」',
  '（）',
  '""',
  "''",
  '``',
  '**',
  '__',
];

const DELIVERIES = {
  'as it is': (link) => `  ${link}\r\n`,
  'in a sentence': (link) => `See https://example.org/help, open ${link} and come to the Q&A.`,
  'before punctuation': (link) => `${link}!?`,
  'in Japanese': (link) => `招待は${link}です。`,
  'run into the next line': (link) => `Hello,${link}Regards`,
  'twice, as Outlook writes it': (link) => `${link}<${link}>`,
  'in Markdown': (link) => `[Join](${link.replaceAll('_', '\\_')})`,
  'in HTML': (link) => `<a href="${link.replaceAll('&', '&amp;')}">Join</a>`,
  'with HTML breaks': (link) => wrap(link, 30, '<wbr>'),
  'as quoted-printable': (link) => wrap(link.replaceAll('=', '=3D'), 75, '=\r\n'),
  'behind a link checker': (link) =>
    `https://check.example.com/?url=${encodeURIComponent(link)}&data=05%7C02&reserved=0`,
  'after a copy that was cut short': (link) => `${link.slice(0, -9)}… <${link}>`,
  ...Object.fromEntries(BRACKETS.map(([a, b]) => [`in ${a}${b}`, (link) => `${a}${link}${b}.`])),
};

describe.each([
  [formatLink(pinned), pinned],
  [formatLink(named), named],
  [webInvite(formatLink(pinned)), pinned],
  [webInvite(formatLink(named)), named],
  [webInvite(formatLink(onIpv6)), onIpv6],
])('the invite %s', (link, invite) => {
  test('is read as mail programs deliver it', () => {
    for (const [how, deliver] of Object.entries(DELIVERIES)) {
      expect(parseInvite(deliver(link)), how).toEqual(invite);
    }
  });

  test('is read wherever it was broken, and by whatever', () => {
    for (const glue of [
      '\n',
      ' \r\n  ',
      '\n> ',
      '\n>> > ',
      '> ',
      '\n| ',
      '\u200b',
      '\u00ad',
      '\u2060',
    ]) {
      for (let width = 1; width < link.length; width += width < 80 ? 1 : 17) {
        const text = `> Here it is:\n> ${wrap(link, width, glue)}\n> Regards, Ada`;
        expect(parseInvite(text), JSON.stringify(text)).toEqual(invite);
      }
    }
  });

  test('is refused wherever it was cut short', () => {
    const cuts = Array.from(link, (_, length) => link.slice(0, length));
    for (const text of [...cuts, `${link.slice(0, -3)}\nRegards`, link.replace('https', 'http')]) {
      expect(() => parseInvite(text), text).toThrow(
        expect.objectContaining({ code: 'bad-invite' }),
      );
    }
  });
});

test('a web invite has its secret where no server is sent it', () => {
  expect(webInvite(formatLink(named))).toBe(`https://pal.example.org/app/#token=${named.token}`);
});

test('a system may add a slash to a link', () => {
  expect(parseInvite(formatLink(pinned).replace('join?', 'join/?'))).toEqual(pinned);
});

test.each([undefined, 'hello', formatLink(pinned).replace('pin=p', 'pin=')])(
  'what is no invite is refused: %#',
  (text) => {
    expect(() => parseInvite(text)).toThrow(expect.objectContaining({ code: 'bad-invite' }));
  },
);

test('a sign-in link keeps its pin when wrapped, and takes no word for its address', () => {
  const link = formatLink({ ...pinned, token: undefined });
  for (let width = 1; width < link.length; width++) {
    expect(parseLink(`${wrap(link, width, '\n')}\nRegards`)).toEqual({ ...pinned, token: null });
  }
  const bare = formatLink({ ...named, token: undefined });
  expect(parseLink(`Open ${bare}. Then sign in.`)).toEqual({ ...named, token: null });
});

describe('the link of a room', () => {
  const room = { server: 'https://pal.example.org', code: newRoomCode() };

  test.each(['Coffee bar', 'Q&A #2 (100%) <b>', '会議室 etc.'])('carries the name %s', (name) => {
    const link = formatRoomLink({ ...room, kind: 'place', name });
    expect(link.split('#')[0]).toBe('https://pal.example.org/app/');
    expect(parseRoomLink(`Come to (${link}).`)).toEqual({ ...room, kind: 'place', name });
  });

  test('is told from an invite, and from a damaged one', () => {
    const link = formatRoomLink({ ...room, kind: 'meet' });
    expect(parseRoomLink(link)).toEqual({ ...room, kind: 'meet' });
    expect(() => parseInvite(link)).toThrow(/a place or a person/);
    expect(() => parseRoomLink(webInvite(formatLink(named)))).toThrow(/is an invite/);
    expect(() => parseRoomLink(link.slice(0, -1))).toThrow(/damaged/);
  });
});
