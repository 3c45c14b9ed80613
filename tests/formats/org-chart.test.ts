import fc from 'fast-check';
import { expect, test } from 'vitest';
import { workbook } from '../support/files.js';
import { fullName, read, refusal, saving, tie } from './read.js';

const [ADA, BOB, CY, DEE] = ['ada', 'bob', 'cy', 'dee'].map((name) => `${name}@x.org`);
/** Bob and Cy report to Ada, and Dee to Bob. */
const TIES = [tie(ADA, BOB), tie(ADA, CY), tie(BOB, CY), tie(BOB, DEE)];

test.for([
  [
    'a plain chart',
    `Name,Email,Manager Email,Department
Dee,dee@x.org,BOB@x.org,Sales
Ada,Ada@X.org,N/A,Sales
Bob,bob@x.org,ada@x.org,Sales
Cy,cy@x.org,Ada <ada@x.org>,Sales`,
  ],
  [
    'csvde, joined by distinguished name',
    String.raw`DN,objectClass,displayName,mail,manager,userAccountControl
"CN=L\, Ada,OU=Staff,DC=x",user,X'416461',ada@x.org,,512
"CN=Bob,OU=Staff,DC=x",user,Bob,bob@x.org,"cn=l\, ada,ou=staff,dc=x",512
X'434e3d43c3bd2c44433d78',user,Cy,cy@x.org,"CN=L\, Ada,OU=Staff,DC=x",66048
"CN=Dee,OU=Staff,DC=x",user,Dee,dee@x.org,"CN=Bob,OU=Staff,DC=x",512
"CN=Old,OU=Staff,DC=x",user,Old,old@x.org,"CN=Bob,OU=Staff,DC=x",514
"CN=All,OU=Groups,DC=x",group,All,all@x.org,,`,
  ],
  [
    "BambooHR's supervisorId, which is an employeeNumber",
    `id,employeeNumber,displayName,workEmail,supervisorId
1,2,Ada,ada@x.org,
2,1,Bob,bob@x.org,2
3,4,Cy,cy@x.org,2
4,3,Dee,dee@x.org,1`,
  ],
  [
    "BambooHR's supervisorEId, which is an id",
    `id,employeeNumber,displayName,workEmail,supervisor,supervisorEId
1,2,Ada,ada@x.org,,
2,1,Bob,bob@x.org,Ada,1
3,4,Cy,cy@x.org,Ada,1
4,3,Dee,dee@x.org,Bob,2`,
  ],
  [
    'Google Workspace',
    `First Name [Required],Last Name [Required],Email Address [Required],Status [READ ONLY],Work Secondary Email,Employee ID,Manager Email
Ada,,ada@x.org,Active,,,
Bob,,bob@x.org,Active,,,ada@x.org
Cy,,cy@x.org,Active,,,ada@x.org
Dee,,dee@x.org,Active,,,bob@x.org
Old,,old@x.org,Suspended,,,bob@x.org`,
  ],
  [
    'Entra with a manager added, named by principal name',
    `userPrincipalName,displayName,mail,userType,accountEnabled,manager
a1@x.onmicrosoft.com,Ada,ada@x.org,Member,True,
bob@x.org,Bob,,Member,True,A1@x.onmicrosoft.com
c1@x.onmicrosoft.com,Cy,cy@x.org,Member,True,a1@x.onmicrosoft.com
dee@x.org,Dee,dee@x.org,Member,True,bob@x.org`,
  ],
  [
    'German headings, lost zeros and a head who reports to herself',
    `Personalnummer;Name;E-Mail-Adresse;Vorgesetzte/r
001;Ada;ada@x.org;1
002;Bob;bob@x.org;1
003;Cy;cy@x.org;1.0
004;Dee;dee@x.org;2
Summe;4;;`,
  ],
])('reads %s', async ([, text]) => {
  const { kind, people, ties } = await read(text);
  expect({ kind, ties }).toEqual({ kind: 'org-chart', ties: TIES });
  expect(people).toEqual({ [ADA]: 'Ada', [BOB]: 'Bob', [CY]: 'Cy', [DEE]: 'Dee' });
});

test("reads Workday's workbook, which has no addresses", async () => {
  const rows = [
    ['Unique Identifier', 'Name', 'Reports To', 'Line Detail 1'],
    ['0_Ada_Example', 'Ada Example', '', 'Head'],
    ['1_Bob_Example', 'Bob Example', '0_Ada_Example', 'Engineer'],
  ];
  expect(await read(workbook({ Chart: rows }))).toMatchObject({
    people: { '0_Ada_Example': 'Ada Example', '1_Bob_Example': 'Bob Example' },
    ties: ['0_Ada_Example - 1_Bob_Example'],
  });
});

test('finds a manager by name, unless two people have it', async () => {
  const text = 'Name,Email,Supervisor\nAda King,ada@x.org,\nBob,bob@x.org,"King, Ada"\n';
  expect((await read(text)).ties).toEqual([tie(ADA, BOB)]);
  expect(await refusal(`${text}Ada King,king@x.org,\n`)).toContain(
    'bad-row: row 3 names the manager "King, Ada", who could be several people',
  );
});

test('adds a manager who has no row, and leaves out one who has left', async () => {
  const missing = await read('employee,manager\nbob,ada\ncy,ada\n');
  expect(missing.ties).toEqual(['ada - bob', 'ada - cy', 'bob - cy']);
  expect(missing.notes).toEqual(['row 2: the manager "ada" has no row, and was added as a person']);
  const left = await read('id,manager,active\nada,,no\nbob,ada,yes\ncy,ada,yes\n');
  expect([Object.keys(left.people), left.ties]).toEqual([['bob', 'cy'], ['bob - cy']]);
});

test('refuses a row whose cells have shifted, and notes a name that may be two people', async () => {
  expect(await refusal('Name,Email,Manager\nKing, Ada,ada@x.org,bob@x.org\n')).toBe(
    'bad-row: row 2 has more cells than the header; put a cell that holds "," in quotation marks',
  );
  const { notes } = await read('Name,Manager\nAda,\nBob,\nJo,Ada\nJo,Bob\n');
  expect(notes).toEqual([expect.stringMatching(/^row 5: "Jo" has the ID of an earlier row/)]);
});

test('lets a person have two managers, and skips a row that is repeated', async () => {
  const { ties, skipped } = await read('employee,manager\ncy,ada\ncy,bob\ncy,ada\nbob,ada\n');
  expect(ties).toEqual(['ada - bob', 'ada - cy', 'bob - cy']);
  expect(skipped).toEqual({ 'a repeated person': 1 });
});

test.for([
  [25, 25 + 300, []],
  [26, 26, ['the reports of "top": 26 people, over 25, so no ties among them']],
])('%i reports give %i ties', async ([count, ties, notes]) => {
  const rows = Array.from({ length: count }, (_, at) => `p${at},top\n`).join('');
  const file = await read(`employee,manager\ntop,\n${rows}`);
  expect([file.ties.length, file.notes]).toEqual([ties, notes]);
});

test('names the people and rows of a cycle, however long it is', async () => {
  expect(await refusal('employee,manager\ndee,ada\nada,bob\nbob,cy\ncy,ada\n')).toBe(
    'manager-cycle: its managers form a cycle: "ada" (row 3) → "bob" (row 4) → "cy" (row 5) → "ada"',
  );
  const ring = Array.from({ length: 50_000 }, (_, at) => `p${at},p${(at + 1) % 50_000}\n`);
  expect(await refusal(`employee,manager\n${ring.join('')}`)).toMatch(/49996 more → "p0"$/);
});

test('is told the columns that it cannot guess', async () => {
  const text = 'Wer,Kürzel,Berichtet an\nAda,al,\nBob,bb,al\n';
  expect(await refusal(text)).toContain('unknown-columns: row 1');
  const columns = { name: 'wer', id: 'Kürzel', manager: '3' };
  expect(await read(text, { columns })).toMatchObject({
    people: { al: 'Ada', bb: 'Bob' },
    ties: ['al - bb'],
    columns: { name: 'Wer', id: 'Kürzel', manager: 'Berichtet an' },
  });
  expect(await refusal('Name,Email\nAda,a@x.org\n', { kind: 'org-chart' })).toBe(
    'unknown-columns: row 1, "Name, Email", has no known manager column; name it with --manager-column',
  );
});

test('gives the ties of any forest, in any order of rows, however it was saved', async () => {
  const staff = fc.array(fc.record({ name: fullName, boss: fc.nat(), order: fc.nat() }), {
    minLength: 1,
    maxLength: 70,
    size: 'max',
  });
  const property = fc.asyncProperty(
    staff,
    fc.integer({ min: 1, max: 70 }),
    fc.boolean(),
    saving,
    async (list, heads, byNumber, save) => {
      const people = list.map((one, at) => ({
        ...one,
        id: `p${at}@example.com`,
        number: `${100 + at}`,
        boss: (one.boss % (Math.min(at, heads) + 1)) - 1,
      }));
      const rows = people
        .toSorted((a, b) => a.order - b.order)
        .map(({ name, id, number, boss }) => [
          number,
          name,
          id,
          people[boss]?.[byNumber ? 'number' : 'id'] ?? '',
        ]);
      const expected = people.flatMap((one, at) => {
        if (one.boss < 0) return [];
        const team = people.filter(({ boss }) => boss === one.boss);
        const peers = team.length > 25 ? [] : people.slice(0, at).filter((p) => team.includes(p));
        return [people[one.boss], ...peers].map(({ id }) => tie(one.id, id));
      });
      const file = await read(save([['Employee ID', 'Name', 'E-mail', 'Manager'], ...rows]));
      expect(file.ties).toEqual(expected.sort());
      expect(file.people).toEqual(Object.fromEntries(people.map(({ id, name }) => [id, name])));
      expect(file.skipped).toEqual({});
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

test('refuses exactly the charts in which someone is above themselves', async () => {
  const lines = fc.array(fc.tuple(fc.nat(6), fc.nat(6)), { minLength: 1, maxLength: 9 });
  const property = fc.asyncProperty(lines, async (all) => {
    let left = all.filter(([a, b]) => a !== b);
    for (const _ of all) left = left.filter(([, boss]) => left.some(([one]) => one === boss));
    const outcome = await refusal(
      `employee,manager\n${all.map(([a, b]) => `p${a},p${b}\n`).join('')}`,
    );
    expect(outcome.split(':')[0]).toBe(left.length > 0 ? 'manager-cycle' : 'no error');
  });
  await fc.assert(property, { seed: 5, numRuns: 200 });
});
