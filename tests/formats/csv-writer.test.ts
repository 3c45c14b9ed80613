import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine, spreadsheetCsv, withoutGuard } from '../../formats/csv-writer.js';

test('no cell starts a formula, and each reads back exactly', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1=+-@＝\' ,;"\t\r\n') });
  const property = fc.property(fc.array(cell, { minLength: 2 }), (cells) => {
    const [found] = parse(csvLine(cells), { record_delimiter: '\r\n' });
    for (const text of found) expect(text.trimStart()).not.toMatch(/^(?![-+]1+$)[=+@＝-]/);
    expect(found.map(withoutGuard)).toEqual(cells);
  });
  fc.assert(property, { seed: 13, numRuns: 1000 });
});

test('numbers and ordinary text stay as they are', () => {
  expect(spreadsheetCsv([['Zoë', -1, null, '=1+1']])).toBe("\ufeffZoë,-1,,'=1+1\r\n");
});
