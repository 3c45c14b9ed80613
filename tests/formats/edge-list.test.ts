import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine } from '../../formats/csv-writer.js';
import { readGraph } from '../../formats/graph.js';
import { personId } from '../../formats/identifiers.js';
import { saved } from '../support/files.js';
import { needData } from '../support/needs.js';
import { read, refusal, saving, tie } from './read.js';

const distinct = (rows) =>
  [...new Set(rows.filter(([a, b]) => a !== b).map(([a, b]) => tie(a, b)))].sort();

test.for([
  ['commas', '1,2\n2,3\n3,4'],
  ['spaces', '1 2\n  2   3 \n3\t4\n'],
  ['mixed delimiters', '1 2\n2,3\n3,4\n'],
  ['a,b', 'a,b\n1,2\n2,3\n3,4\n'],
  ['a spaced header', 'Source Target\n1 2\n2 3\n3 4\n'],
  ['numbered headings', 'node_1,node_2\n1,2\n2,3\n3,4\n'],
  ['unknown words above numbers', 'u,v\n1,2\n2,3\n3,4\n'],
  ['a title', 'Office ties\n\n1 2\n2 3\n3 4\n'],
  ['comments', '# it is 5" wide, "or so\n# From\tTo\n1\t2\n #\n2\t3 # friends\n3\t4\n'],
  ['a hundred comments', `${'# note\n'.repeat(150)}1,2\n2,3\n3,4\n`],
  ['KONECT comments', '% sym unweighted\n% 3 4 4\n1 2\n2 3\n3 4\n'],
  ['weights and dates', '1,2,0.5,2026-01-02\n2,3,1,\n3,4,-2,2026-01-03 10:00\n'],
  ["NetworkX's attributes", "1 2 {}\n2 3 {'weight': 3, 'kind': 'x'}\n3 4 {}\n"],
  ["Gephi's columns", 'Id,Type,Target,Source\n7,Directed,1,2\n8,Directed,2,3\n9,Directed,3,4\n'],
  ['a header repeated', 'from,to\n1,2\nfrom,to\n2,3\n3,4\n'],
  ['a code fence', '```csv\n1,2\n2,3\n3,4\n```\n'],
  ['padding', '1,2\n2\0\0,3\n3,4\n'],
  ['colours', '1,2\n2,\x1b[32m3\x1b[0m\n3,4\n'],
  ['an end-of-file mark', '1,2\r\n2,3\r\n3,4\r\n\x1a'],
])('reads %s', async ([, text]) => {
  const file = await read(text);
  expect(file).toMatchObject({ kind: 'edge-list', ties: ['1 - 2', '2 - 3', '3 - 4'] });
  expect([Object.keys(file.people).length, file.skipped]).toEqual([4, {}]);
});

test.for([
  ['ada,bob\nbob,cy\n', ['ada - bob', 'bob - cy']],
  ['user3,user1\nuser1,user2\n', ['user1 - user2', 'user1 - user3']],
  ['p1,p2\np2,p3\n', ['p1 - p2', 'p2 - p3']],
  ['user1,user2\nuser2,user3\n', ['user1 - user2', 'user2 - user3']],
  ['c,d\na,b\n', ['a - b', 'c - d']],
  ['a,b\na,b\n', ['a - b']],
  ['x y\ny z\n', ['x - y', 'y - z']],
  ['user,ada\nada,bob\n', ['ada - bob', 'ada - user']],
  ['ada,bob\nbob,member\n', ['ada - bob', 'bob - member']],
  ['Ada Lovelace,Grace Hopper\n', ['Ada Lovelace - Grace Hopper']],
  ['Ada@X.org,Bob <BOB@x.org>\n', ['ada@x.org - bob@x.org']],
  ['Ada,ada\n007,7\n', ['007 - 7', 'Ada - ada']],
  ['Zoe\u0308,1\nZoë,2\n', ['1 - Zoë', '2 - Zoë']],
])('takes %j for ties', async ([text, ties]) => {
  expect((await read(text)).ties).toEqual(ties);
});

test('keeps a person whose only tie is to themselves, and says what it skipped', async () => {
  expect(await read('1 2\n2 1\n3 3\n')).toMatchObject({
    people: { 1: null, 2: null, 3: null },
    skipped: { 'a repeated tie': 1, 'a tie from a person to themselves': 1 },
  });
});

test('keeps odd IDs as they are written, and says so', async () => {
  expect(await read('a,b\n1.0,1\nNaN,1\n')).toMatchObject({
    ties: ['1 - 1.0', '1 - NaN'],
    notes: [expect.stringMatching(/^"NaN" was taken for/), expect.stringContaining('"1.0"')],
  });
});

test('takes names from beside the addresses', async () => {
  const { people } = await read('Name 1,Email 1,Name 2,Email 2\nAda,a@x.org,Bob,b@x.org\n');
  expect(people).toEqual({ 'a@x.org': 'Ada', 'b@x.org': 'Bob' });
});

test('follows the options', async () => {
  const text = 'when,who,met\nMonday,ada,bob\n';
  const byName = await read(text, { columns: { from: 'WHO', to: 'met' } });
  const byNumber = await read(text, { columns: { from: '2', to: '3' }, header: true });
  expect([byName.ties, byNumber.ties]).toEqual([['ada - bob'], ['ada - bob']]);
  expect((await read('a,b\nb,c\n', { header: false })).ties).toEqual(['a - b', 'b - c']);
  expect(await refusal(text, { columns: { from: 'whom' } })).toBe(
    'bad-option: it has no column "whom" for --from-column; its header is "when, who, met"',
  );
});

test.for([
  ['1,2\n3\n4,5\n', 'bad-row: row 2 is not a tie between two people: "3"'],
  ['# one\n\n1,2\n3,\n', 'bad-row: row 4 is not a tie'],
  ['1\n1,2\n2,3\n', 'bad-row: row 1 is not a tie'],
  ['ada,bob\nAda Lovelace\ncy,dee\n', 'bad-row: row 2 is not a tie'],
  ['ada bob\ncy Grace Hopper\n', 'bad-row: row 2 has "Hopper" after its two people'],
  ['a,b\n1,2\n"3,4\n5,6\n', 'bad-row: row 3 opens a quotation mark that is never closed'],
  ['1,2\n#N/A,3\n', 'bad-row: row 2 has "#N/A" where a person should be'],
  ['a,b\n#DIV/0!,3\n', 'bad-row: row 2 has "#DIV/0!" where'],
  ['a,b\nKing, Ada,Bob\n', 'bad-row: row 2 has "Bob" after its two people'],
  [`${'1,'.repeat(3000)}\n`, 'too-large: row 1 has over 2048 columns'],
  ['1,1.23457E+11\n', 'bad-row: row 1 has the ID "1.23457E+11", which a spreadsheet has rounded'],
  [`1,${'x'.repeat(400)}\n`, 'bad-row: row 1 has an ID of over 320 characters'],
  ['Ada,a@x.org\nBob,b@x.org\nCy,c@x.org\n', 'unknown-columns: row 1, "Ada a@x.org", is neither'],
  ['this is no table at all\n', 'unknown-columns: row 1'],
  ['# nothing\n', 'empty-file: it is empty'],
  ['', 'empty-file: it is empty'],
])('refuses %j', async ([text, error]) => {
  expect(await refusal(text)).toContain(error);
});

test('gives the same ties however the list was saved', async () => {
  const person = fc.oneof(
    fc.nat(30).map(String),
    fc.nat(9).map((n) => `p${n}@example.com`),
    fc.constantFrom('Ada Lovelace', 'Hopper, Grace', 'Zoë'),
  );
  const rows = fc.array(fc.tuple(person, person), { minLength: 1, maxLength: 40 });
  const property = fc.asyncProperty(rows, saving, async (ties, save) => {
    const file = await read(save([['source', 'target'], ...ties]));
    expect(file.ties).toEqual(distinct(ties));
    expect(new Set(Object.keys(file.people))).toEqual(new Set(ties.flat()));
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

test('any ID that can be imported is written so that it imports back unchanged', async () => {
  const odd = fc.constantFrom(
    '#1',
    '% x',
    '=1+1',
    '-x',
    "'-1",
    'a',
    'b',
    'sep=;',
    'x # y',
    '"',
    '{',
  );
  const id = fc
    .oneof(
      odd,
      fc.string({ unit: 'grapheme' }),
      fc.string({ unit: fc.constantFrom(...'a ,;|"#@=\'') }),
    )
    .map(personId)
    .filter((text) => !/^(-|n\/a|)$/i.test(text) && !text.includes('\ufffd'));
  const property = fc.asyncProperty(fc.array(fc.tuple(id, id)), async (rows) => {
    const text = [['a', 'b'], ...rows].map((cells) => `${csvLine(cells)}\n`).join('');
    expect((await read(text)).ties).toEqual(distinct(rows));
  });
  await fc.assert(property, { seed: 3, numRuns: 300 });
});

test('readGraph numbers people as they appear, and gives names where the file has them', async () => {
  const path = saved('Name,Email,Manager\nBob,b@x.org,a@x.org\nAda,a@x.org,\n,c@x.org,b@x.org\n');
  expect(await readGraph(path)).toEqual({
    ids: ['b@x.org', 'a@x.org', 'c@x.org'],
    names: ['Bob', 'Ada', null],
    edges: Uint32Array.of(0, 1, 0, 2),
  });
});

test('readGraph agrees with a naive reading of a directed graph', async (context) => {
  const path = needData(context, 'graphs/email-eu-core.txt');
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  const { ids, edges } = await readGraph(path);
  const found = Array.from({ length: edges.length / 2 }, (_, at) =>
    tie(ids[edges[2 * at]], ids[edges[2 * at + 1]]),
  );
  expect(found.sort()).toEqual(distinct(lines.map((line) => line.split(' '))));
});
