// Tables whose headings say little, or mislead. All of it is sample data.
import { describe, expect, test } from 'vitest';
import { readContacts } from '../../formats/contacts.js';
import { saved } from '../support/files.js';
import { read, refusal, tie } from './read.js';

const PEOPLE = { 'ada@x.org': 'Ada King', 'bob@x.org': 'Bob Ray', 'cy@x.org': 'Cy Low' };
const IDS = Object.keys(PEOPLE);
const TRIANGLE = [tie(IDS[0], IDS[1]), tie(IDS[0], IDS[2]), tie(IDS[1], IDS[2])];

/** Ada, and her two reports, who refer to her as `boss`. */
const chart = (header, boss) => `${header}
K7,Ada King,ada@x.org,
K8,Bob Ray,bob@x.org,"${boss}"
K9,Cy Low,cy@x.org,"${boss}"
`;

describe('the manager column', () => {
  test.for([
    ['Post,Name,Email,Answers to', 'K7'],
    ['Matricule,Nom,Courriel pro,N+1', 'k7'],
    ['Tunnus,Henkilö,Osoite,Raportoi', 'K7'],
    ['社員番号,氏名,メールアドレス,上長', 'K7'],
    ['Code,Name,Email,Up', 'ada@x.org'],
    ['Code,Name,Email,Up', 'King, Ada'],
    ['Code,Name,Email,Up', 'Ada King (K7)'],
    ['Employee ID,Worker,Email - Work,Manager', 'Ada King (K7)'],
    ['Login,Name,Email,Manager', 'Ada King (On Leave)'],
    ['Login,Name,Email,Manager', 'CN=Ada King,OU=Staff,DC=example'],
    ['Login,Name,Email,Manager', 'CN=King\\, Ada,OU=Staff,DC=example'],
    ['Login,Name,Email,Manager', 'uid=k7,ou=people,dc=example'],
  ])('is found under %s, holding %s', async ([header, boss]) => {
    const { kind, people, ties } = await read(chart(header, boss));
    expect([kind, people, ties]).toEqual(['org-chart', PEOPLE, TRIANGLE]);
  });

  test.for(['0501', '501.0', '5.01E+02', '５０１'])('may write 501 as %s', async (boss) => {
    expect((await read(chart('Post,Name,Email,Up', boss).replaceAll('K7', '501'))).ties).toEqual(
      TRIANGLE,
    );
  });

  test.for(['-,,,', '----,----,-----,--', '=,=,=,='])(
    'is found below the rule %s',
    async (rule) => {
      expect((await read(chart(`Post,Name,Email,Up\n${rule}`, 'K7'))).ties).toEqual(TRIANGLE);
    },
  );

  test('is found with no header at all', async () => {
    const { people, ties } = await read('501,Ada King,\n502,Bob Ray,501\n503,Cy Low,501\n');
    expect([Object.values(people), ties.length]).toEqual([Object.values(PEOPLE), 3]);
  });

  test.for(['Mentor', 'Registered by', 'Guest of'])('is not %s', async (heading) => {
    const { ties, unused } = await read(chart(`Code,Name,Email,${heading}`, 'ada@x.org'));
    expect([ties, unused]).toEqual([[], ['Code', heading]]);
  });

  test('is not a column of small numbers beside people who are numbered from 1', async () => {
    const text = 'No,Name,Floor\n1,Ada King,\n2,Bob Ray,1\n3,Cy Low,1\n4,Di Fox,2\n';
    expect((await read(text)).ties).toEqual([]);
  });

  test('is found among people numbered from 1, whose head reports to herself', async () => {
    const rows = Array.from(
      { length: 101 },
      (_, at) => `${at + 1},p${at}@x.org,${Math.ceil(at / 4) || 1}\n`,
    );
    expect((await read(`Nr,Email,Up\n${rows.join('')}`)).ties).toHaveLength(100 + 25 * 6);
  });

  test('is asked for where two columns make different charts', async () => {
    const text = `Name,Alpha,Beta
Ada King,,
Bob Ray,Ada King,Ada King
Cy Low,Ada King,Bob Ray
Di Fox,Bob Ray,Cy Low\n`;
    expect(await refusal(text)).toMatch(/"Alpha" and "Beta" .*--manager-column/);
    expect((await read(text, { columns: { manager: 'Beta' } })).ties).toHaveLength(3);
  });
});

describe('a value that identifies nobody', () => {
  test('leaves a post its own ID, and its place in the chart', async () => {
    const { people, ties, notes } = await read(`Post,Name,Email,Reports to post
A1,Ada King,ada@x.org,XX
A2,Vacant,office@x.org,A1
A3,N/D,office@x.org,A2
A4,N/D,office@x.org,A3
A5,Bob Ray,office@x.org,A4\n`);
    expect(people).toEqual({
      'ada@x.org': 'Ada King',
      A2: null,
      A3: null,
      A4: null,
      A5: 'Bob Ray',
    });
    expect(ties).toEqual(['A2 - A3', 'A2 - ada@x.org', 'A3 - A4', 'A4 - A5']);
    expect(notes).toContain('"office@x.org" is shared by 4 rows, so it identifies nobody');
  });

  test('may be the mailbox of just two, in a chart', async () => {
    const { people } = await read(
      'Name,Email,Manager\nAda King,ada@x.org,\nBob Ray,sales@x.org,Ada King\nCy Low,sales@x.org,Ada King\n',
    );
    expect(Object.keys(people)).toEqual(['ada@x.org', 'Bob Ray', 'Cy Low']);
  });

  test('makes no colleagues of those whose manager it is', async () => {
    expect((await read(chart('Login,Name,Email,Manager', 'Vacant'))).ties).toEqual([]);
  });
});

test.for([
  'Order Reference,Order Name,Order Email,Ticket Full Name,Ticket Email',
  'Bestellnummer,Rechnungsadresse: Name,E-Mail,Name Teilnehmer*in,E-Mail Teilnehmer*in',
  'Commande,Nom,E-mail,Nom du participant,E-mail du participant',
  'Pedido,Nombre del comprador,Correo del comprador,Nombre del asistente,Correo del asistente',
  'Ordine,Nome,Email,Nome partecipante,Email partecipante',
  'Bestelnummer,Naam koper,E-mailadres koper,Naam deelnemer,E-mailadres deelnemer',
  'Order,Köparens namn,Köparens e-post,Deltagarens namn,Deltagarens e-post',
  'Zamówienie,Kupujący,E-mail kupującego,Imię i nazwisko uczestnika,E-mail uczestnika',
  'Booking,Booked by,Booker email,Name,Email',
])('a ticket is its holder’s, who may have two: %s', async (header) => {
  const { people, ties } = await read(`${header}
1,Pat Payne,buying@x.org,Ada King,ada@x.org
1,Pat Payne,buying@x.org,Ada King,ada@x.org
1,Pat Payne,buying@x.org,Bob Ray,bob@x.org
2,Cy Low,cy@x.org,Cy Low,cy@x.org\n`);
  expect([people, ties]).toEqual([PEOPLE, []]);
});

describe('a status', () => {
  const roster = (heading, fine, other) =>
    read(`Name,Email,${heading}\nAda King,ada@x.org,${fine}\nBob Ray,bob@x.org,${other}\n`);

  test.for([
    ['Worker Status', 'On Leave', 'Terminated - Voluntary'],
    ['Status', 'Active (former intern)', 'No longer employed'],
    ['Status', 'PASSWORD_EXPIRED', 'DEPROVISIONED'],
    ['Registration status', 'Not cancelled', 'Withdrew'],
    ['Void Status', '', 'voided'],
    ['Beschäftigungsstatus', 'Elternzeit', 'ausgeschieden'],
    ['Statut', 'payé', 'annulé'],
    ['Block credential', 'False', 'True'],
    ['Termination date', '2999-01-31', '2020-01-31'],
    ['State', 'active', 'blocked'],
    ['Situação', 'Ativo', 'Desligado'],
    ['在籍状況', '在籍', '退職'],
  ])('under %s keeps "%s", and marks "%s" as gone', async (row) => {
    const { people, gone } = await roster(...row);
    expect([Object.keys(people), gone]).toEqual([['ada@x.org'], ['bob@x.org']]);
  });

  test.for(['status', 'type'])('leaves out a bot, under %s', async (heading) => {
    const { skipped, gone } = await roster(heading, 'User', 'Bot');
    expect([skipped, gone]).toEqual([{ 'not a person': 1 }, []]);
  });

  test.for(['Seconded', 'Not confirmed', 'Partially refunded'])(
    'such as "%s" is reported, and its people stay',
    async (status) => {
      const { people, notes } = await roster('Status', status, status);
      expect(Object.keys(people)).toHaveLength(2);
      expect(notes).toEqual([`the status "${status}" is not known: 2 rows, which were imported`]);
    },
  );

  test('that may be of something else is read only when its column is named', async () => {
    const text = 'Name,MFA\nAda King,Enabled\nBob Ray,Disabled\n';
    expect(await read(text)).toMatchObject({ gone: [], notes: [/"MFA" .* --status-column/] });
    expect((await read(text, { columns: { status: 'MFA' } })).gone).toEqual(['Bob Ray']);
    expect(await roster('State', 'OK', 'Ohio')).toMatchObject({ gone: [], notes: [] });
  });
});

test.for([
  '3600 7 8\n3620 8 9\n3660 7 9\n',
  '2026-03-01T09:00:00,7,8\n2026-03-01T09:00:20,8,9\n2026-03-01T09:01:00,7,9\n',
  '1772355600\t7\t8\tA\tB\n1772355620\t8\t9\tB\tB\n1772355660\t7\t9\tA\tB\n',
])('a column of times is not people: %j', async (text) => {
  expect(await refusal(text)).toMatch(/column 1 looks like a time.*--from-column 2 --to-column 3/);
  const { ties } = await read(text, { columns: { from: '2', to: '3' } });
  expect(ties).toEqual(['7 - 8', '7 - 9', '8 - 9']);
});

test('a first row that may be counts is pointed out, and a table of nodes has no ties', async () => {
  expect((await read('3 3\n1 2\n2 3\n1 3\n')).notes.join()).toMatch(/row 1 may be the counts/);
  expect(await read('Id,Label\nn1,Ada King\nn2,Bob\n')).toMatchObject({
    people: { n1: 'Ada King', n2: 'Bob' },
    ties: [],
  });
});

test.for([
  ['GML', 'Creator "x"\ngraph\n[\n node\n [\n  id 1\n ]\n]\n'],
  ['GML', 'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]\n'],
  ['Pajek', '% sample\n*vertices 2\n1 "a"\n2 "b"\n*edges\n1 2\n'],
  ['LDIF', '# extended LDIF\ndn: cn=Ada,dc=example\nmail: ada@x.org\n'],
  ['GraphML', '<?xml version="1.0"?>\n<graphml>\n</graphml>\n'],
  ['DOT', 'graph G {\n a -- b\n}\n'],
  ['adjacency matrix', 'Name;Ada;Bob;Cy\nAda;;1;\nBob;1;;1\nCy;;1;\n'],
  ['adjacency matrix', '0 1 1\n1 0 0\n1 0 0\n'],
  ['adjacency list', '1 2 3 4\n2 3 4\n3 4\n'],
])('%s is named, to operators and to members', async ([name, text]) => {
  expect(await refusal(text)).toMatch(new RegExp(`^unknown-format: it is .*${name}`));
  await expect(readContacts(saved(text))).rejects.toThrow(name);
});

describe('a file that is cut off', () => {
  const rows = Array.from(
    { length: 30 },
    (_, at) => `P ${at + 1},p${at + 1}@example.com,p0@example.com`,
  );
  const whole = `Name,Email,Manager\nP 0,p0@example.com,\n${rows.join('\n')}`;

  test('is refused wherever in its last row, unless that leaves a whole row', async () => {
    const passed = [];
    for (let lost = 1; lost < rows.at(-1).length; lost++) {
      if (!/^bad-row: row 32 is cut off/.test(await refusal(whole.slice(0, -lost)))) {
        passed.push(rows.at(-1).slice(0, -lost));
      }
    }
    expect(passed).toEqual(['P 30,p30@example.com,']);
  });

  test("is refused in the middle of a manager's name", async () => {
    const byName = whole.replace('P 0', 'Ada King').replace(/p0@example.com$/gm, 'Ada King');
    expect(await refusal(byName)).toBe('no error');
    expect(await refusal(byName.slice(0, -2))).toMatch(/row 32 is cut off/);
  });

  test('is told from one that only lacks its last line break, or ends in a total', async () => {
    expect(await refusal(whole)).toBe('no error');
    expect(await refusal(`${whole}\nTotal`)).toBe('no error');
    expect(await refusal('a@example.com,b@example.com\nc@example.com,b@exam')).toMatch(/cut off/);
  });
});
