import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine, spreadsheetCsv } from '../../formats/csv-writer.js';

const cell = fc.string({ unit: fc.constantFrom(...'a1=+-@＝ ,;"\t\r\n') });
const row = fc.array(cell, { minLength: 2 });

test('a line reads back exactly', () => {
  const property = fc.property(row, (cells) => {
    expect(parse(csvLine(cells), { record_delimiter: '\r\n' })).toEqual([cells]);
  });
  fc.assert(property, { seed: 13, numRuns: 300 });
});

test('no cell for a spreadsheet starts a formula, and none loses a character', () => {
  const property = fc.property(row, (cells) => {
    const [found] = parse(spreadsheetCsv([cells]), { bom: true, record_delimiter: '\r\n' });
    for (const text of found) expect(text.trimStart()).not.toMatch(/^[=+@＝-]/);
    expect(found.map((text) => text.replace(/^'/, ''))).toEqual(cells);
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

test('numbers and ordinary text stay as they are', () => {
  expect(spreadsheetCsv([['Zoë', -1, null, '=1+1']])).toBe("\ufeffZoë,-1,,'=1+1\r\n");
});
