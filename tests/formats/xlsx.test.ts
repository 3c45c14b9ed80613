import { expect, test } from 'vitest';
import { readContacts } from '../../formats/contacts.js';
import { workbook, workbookParts, zip } from '../support/files.js';
import { read, refusal } from './read.js';

const STAFF = [
  ['Name', 'Email'],
  ['Ada', 'ada@x.org'],
];

test('reads every way of storing a cell', async () => {
  const text = (value) => `<x:c t="inlineStr"><x:is>${value}</x:is></x:c>`;
  const rows = `
    <x:row>${text('<x:t>ID</x:t>')}${text('<x:t>Name</x:t>')}${text('<x:t>Active</x:t>')}</x:row>
    <row><c><v>1.001E3</v></c>${text('<r><t>A &amp; </t></r><r><t>B_x000D_C</t></r><rPh><t>no</t></rPh>')}</row>
    <row r="900"><c r="A900"><v>7.0</v></c><c r="B900" t="str"><f>A1&amp;B1</f><v>Made</v></c></row>
    <row><c t="str"><v>007</v></c><c t="e"><v>#N/A</v></c><c t="b"><v>1</v></c></row>
    <row><c><v>12345678901234567890</v></c></row>
    <row><c><v>8</v></c><c/><c t="b"><v>0</v></c></row>`;
  const { people, skipped } = await read(workbook({ Sheet: rows }));
  expect(people).toEqual({ 1001: 'A & B C', 7: 'Made', '007': null, '12345678901234567890': null });
  expect(skipped).toEqual({ 'a disabled account': 1 });
});

test('counts rows as the spreadsheet shows them', async () => {
  const rows = [['a', 'b'], [1, 2], [], [], [3]];
  expect(await refusal(workbook({ Ties: rows }))).toContain('bad-row: row 5 is not a tie');
});

test('reads the first visible sheet that it knows, or the one that it is told', async () => {
  const sheets = {
    Old: [['Email'], ['old@x.org']],
    Cover: [['Our staff']],
    Staff: STAFF,
    Empty: [],
  };
  const bytes = workbook(sheets, { hidden: ['Old'] });
  expect(await read(bytes)).toMatchObject({
    people: { 'ada@x.org': 'Ada' },
    notes: ['read the sheet "Staff" and not "Cover"; --sheet picks another'],
  });
  for (const sheet of ['old', '1']) {
    expect((await read(bytes, { sheet })).people).toEqual({ 'old@x.org': null });
  }
  expect(await refusal(bytes, { sheet: 'May' })).toContain('it has no sheet "May", only "Old", ');
  expect((await readContacts(bytes, 'book.xlsx')).contacts).toMatchObject([{ name: 'Ada' }]);
});

const parts = workbookParts({ Staff: STAFF });
const SHEET = 'xl/worksheets/sheet0.xml';
const padded = (size) => ({ ...parts, [SHEET]: `<worksheet>${' '.repeat(size)}</worksheet>` });
const longCells = Array.from({ length: 2000 }, (_, at) => [at, 'x'.repeat(30_000)]);
const entities = '<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><worksheet>&d;</worksheet>';

test.for([
  ['a zip bomb', () => zip(padded(50e6)), 'too-large: it unpacks to over 100 times its size'],
  ['one past the limit', () => zip(parts, () => 2 ** 31 + 1), 'more than the limit of 2 GiB'],
  ['one that hides its size', () => zip(padded(50e6), (size) => Math.min(size, 9000)), 'damaged'],
  ['a bomb of shared strings', () => workbook({ S: [['ID', 'Notes'], ...longCells] }), 'too-large'],
  ['an endless cell', () => zip(padded(3e6)), 'too-large: it has a cell of over 1 MiB'],
  ['entities', () => zip({ ...parts, [SHEET]: entities }), 'damaged-file'],
  ['a cut download', () => zip(parts).subarray(0, 400), 'damaged-file: it is damaged or cut short'],
  ['a sheet cut short', () => zip({ ...parts, [SHEET]: parts[SHEET].slice(0, -30) }), 'damaged'],
  ['another archive', () => zip({ 'Connections.csv': 'a,b' }), 'a zip archive but not a workbook'],
  ['an empty workbook', () => workbook({ Sheet1: [] }), 'empty-file'],
])('refuses %s', async ([, make, error]) => {
  expect(await refusal(make())).toContain(error);
});
