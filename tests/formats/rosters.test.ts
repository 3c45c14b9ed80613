import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { needData } from '../support/needs.js';
import { fullName, read, saving, tie } from './read.js';

describe('team lists', () => {
  test.for([
    [
      'a row for each member',
      'Team,Email\nRed,a@x.org\nRED ,b@x.org\nBlue,b@x.org\nＢlue.,c@x.org',
    ],
    ['a row for each team', 'Team,Members\nRed,a@x.org; b@x.org\nBlue,"B <b@x.org>, c@x.org"'],
    ['a list of teams', 'Email,Teams\na@x.org,Red\nb@x.org,Red; Blue\nc@x.org,Blue'],
    ['channels', 'Group,Mail\n#red,a@x.org\n#red,b@x.org\n#blue,b@x.org\n#blue,c@x.org'],
    ['spaces', '# ours\nperson team\na@x.org 1\nb@x.org 1\nb@x.org 2\nc@x.org 2'],
  ])('may have %s', async ([, text]) => {
    const ties = ['a@x.org - b@x.org', 'b@x.org - c@x.org'];
    expect(await read(text)).toMatchObject({ kind: 'team-list', ties, skipped: {} });
  });

  test('say which teams are too large, and who has none', async () => {
    const rows = Array.from({ length: 26 }, (_, at) => `p${at},Sales\n`).join('');
    const { ties, notes, people } = await read(`Person,Department\n${rows}lone,\n`);
    expect([ties.length, Object.keys(people).length]).toEqual([0, 27]);
    expect(notes).toEqual([
      'row 28 names no team',
      'the team "Sales": 26 people, over 25, so no ties among them',
    ]);
  });

  test('need no header, given their kind', async (context) => {
    const text = readFileSync(needData(context, 'graphs/email-eu-core-departments.txt'), 'utf8');
    const sizes = {};
    for (const [, team] of text.matchAll(/ (\d+)/g)) sizes[team] = (sizes[team] ?? 0) + 1;
    const pairs = Object.values(sizes).map((size) => (size > 25 ? 0 : (size * (size - 1)) / 2));
    const { people, ties } = await read(text, { kind: 'team-list' });
    expect([Object.keys(people).length, ties.length]).toEqual([
      1005,
      pairs.reduce((a, b) => a + b),
    ]);
  });

  test('tie those who share a team, however they were saved', async () => {
    const row = fc.tuple(fc.nat(40), fc.constantFrom('Red', 'R&D, North', 'Büro', '7'));
    const rows = fc.array(row, { minLength: 1, maxLength: 160, size: 'max' });
    const property = fc.asyncProperty(rows, saving, async (numbered, save) => {
      const list = numbered.map(([n, team]) => [`p${n}@example.com`, team]);
      const size = (team) => new Set(list.filter((one) => one[1] === team).map(([id]) => id)).size;
      const expected = list.flatMap(([a, team]) =>
        size(team) > 25
          ? []
          : list.filter(([b, its]) => its === team && a < b).map(([b]) => tie(a, b)),
      );
      const { ties, skipped } = await read(save([['Email', 'Team'], ...list]));
      expect(ties).toEqual([...new Set(expected)].sort());
      expect(skipped['a repeated person'] ?? 0).toBe(list.length - new Set(list.map(String)).size);
    });
    await fc.assert(property, { seed: 6, numRuns: 100 });
  });
});

describe('attendee lists', () => {
  const ANOTHER = 'another name with the ID of an earlier row';

  test.for([
    [
      "Eventbrite's old export",
      `Order #,First Name,Surname,Email,Attendee Status,Team
1,Ada,King,Ada@x.org,Attending,Red
1,Info Requested,Info Requested,Info Requested,Attending,Red
1,Kid,King,ada@x.org,Attending,Red
2,Bob,Ray,bob@x.org,Checked In,Red
3,Cy,Low,cy@x.org,Not Attending,Red`,
      { 'names nobody': 1, [ANOTHER]: 1, 'not attending': 1 },
    ],
    [
      "Eventbrite's new export",
      `Order ID,Buyer email,Attendee first name,Attendee last name,Attendee email
1,ada@x.org,Bob,Ray,bob@x.org
1,ada@x.org,Ada,King,ada@x.org`,
      {},
    ],
    [
      "pretix's positions",
      `Order code;Position ID;Status;Email;Company;Attendee name;Attendee email;Company
A1;1;paid;ada@x.org;X;Kid King;;X
A1;2;paid;ada@x.org;X;Ada King;ada@x.org;X
B2;1;n;bob@x.org;;Bob Ray;;
C3;1;canceled;cy@x.org;;Cy Low;cy@x.org;
D4;1;e;dee@x.org;;Dee Fox;;`,
      { [ANOTHER]: 1, 'not attending': 2 },
    ],
    [
      'pretix in German',
      `Bestellnummer;Status;E-Mail;Name des Teilnehmers;E-Mail des Teilnehmers
A1;bezahlt;buero@x.org;Ada King;ada@x.org
B2;bezahlt;bob@x.org;Bob Ray;
C3;storniert;cy@x.org;Cy Low;`,
      { 'not attending': 1 },
    ],
    [
      "Luma's guests",
      `\ufeffapi_id,name,email,approval_status,checked_in_at,qr_code_url
gst-1,Ada King,ada@x.org,approved,,https://example.com/check-in/1
gst-2,Bob Ray,bob@x.org,approved,2026-03-01T09:00:00Z,https://example.com/check-in/2
gst-3,Cy Low,cy@x.org,pending_approval,,https://example.com/check-in/3
gst-4,Dee Fox,dee@x.org,invited,,https://example.com/check-in/4`,
      { 'not approved': 2 },
    ],
    [
      "Entra's users",
      `userPrincipalName,displayName,mail,objectId,userType,accountEnabled
a1@x.onmicrosoft.com,Ada King,ada@x.org,01,Member,True
Bob@x.org,Bob Ray,,02,Member,True
cy_y.org#EXT#@x.onmicrosoft.com,Cy Low,cy@y.org,03,,True
dee@x.org,Dee Fox,dee@x.org,04,Member,False`,
      { 'a guest account': 1, 'a disabled account': 1 },
    ],
    ['French headings', 'Prénom;Nom;Courriel\nAda;King;ada@x.org\nBob;Ray;bob@x.org', {}],
    ['Spanish headings', 'Nombre,Apellidos,Correo\nAda,King,ada@x.org\nBob,Ray,bob@x.org', {}],
    ['an unknown heading', 'Name,Write to\nAda King,ada@x.org\nBob Ray,bob@x.org', {}],
    ['two addresses', 'Name,Email 1,Email 2\nAda King,ada@x.org,a@y.org\nBob Ray,bob@x.org,', {}],
  ])('%s', async ([, text, skipped]) => {
    const file = await read(text);
    expect([file.kind, file.ties, file.skipped]).toEqual(['attendee-list', [], skipped]);
    expect(file.people).toEqual({ 'ada@x.org': 'Ada King', 'bob@x.org': 'Bob Ray' });
  });

  test.for(['a@x.org\nB@x.org\n', 'Email\na@x.org\nb@x.org\n', 'Guests\n\na@x.org\nb@x.org'])(
    'may be just addresses: %j',
    async (text) => expect((await read(text)).people).toEqual({ 'a@x.org': null, 'b@x.org': null }),
  );

  test('may be just names', async () => {
    const { people } = await read('Name\nAda King\nBob Ray\n');
    expect(people).toEqual({ 'Ada King': 'Ada King', 'Bob Ray': 'Bob Ray' });
  });

  test('keep someone without an address, and name the row', async () => {
    const { people, notes } = await read('Name,Email\nAda,ada@x.org\nBob,bob at x\n');
    expect(people).toEqual({ 'ada@x.org': 'Ada', Bob: 'Bob' });
    expect(notes).toEqual([
      'row 3: "bob at x" is not an e-mail address',
      'row 3 has no e-mail address, so its ID is "Bob"',
    ]);
  });

  test('account for every row, however they were saved', async () => {
    const row = fc.tuple(fc.nat(30), fc.constantFrom('Attending', 'Not Attending'));
    const names = fc.array(fullName, { minLength: 31, maxLength: 31 });
    const property = fc.asyncProperty(fc.array(row), names, saving, async (list, all, save) => {
      const rows = list.map(([n, status]) => [all[n], `p${n}@x.org`, 'two\nlines', status]);
      const coming = rows.filter((cells) => cells[3] === 'Attending').reverse();
      const file = await read(save([['Name', 'Email', 'Notes', 'Attendee Status'], ...rows]));
      expect(file.people).toEqual(Object.fromEntries(coming.map(([name, id]) => [id, name])));
      const skipped = Object.values(file.skipped).reduce((a, b) => a + b, 0);
      expect(Object.keys(file.people).length + skipped).toBe(rows.length);
    });
    await fc.assert(property, { seed: 7, numRuns: 150 });
  });
});
