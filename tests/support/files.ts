import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tempDir } from './cleanup.js';

/** Saves `content` in a folder of its own, and returns the path. */
export function saved(content, name = 'people.csv') {
  const path = join(tempDir(), name);
  writeFileSync(path, content);
  return path;
}

/** A zip archive of `{ name: content }`. `lie` changes the unpacked size that an entry declares. */
export function zip(files, lie = (size) => size) {
  const [locals, entries] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    // A gzip file is the deflated data between a 10-byte header and its CRC and size.
    const gzipped = gzipSync(data);
    const packed = gzipped.subarray(10, -8);
    const fields = Buffer.alloc(26);
    fields.writeUInt16LE(20, 0);
    fields.writeUInt16LE(8, 4);
    fields.writeUInt16LE(0x21, 8);
    gzipped.copy(fields, 10, gzipped.length - 8, gzipped.length - 4);
    fields.writeUInt32LE(packed.length, 14);
    fields.writeUInt32LE(lie(data.length), 18);
    fields.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    locals.push(Buffer.from('PK\x03\x04'), fields, name, packed);
    entries.push(Buffer.from('PK\x01\x02\x14\x00'), fields, place, name);
    offset += 30 + name.length + packed.length;
  }
  const directory = Buffer.concat(entries);
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(files).length, at);
  end.writeUInt32LE(directory.length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...locals, directory, end]);
}

const escaped = (text) => text.replace(/[&<>"\r]/g, (one) => `&#${one.charCodeAt(0)};`);

/** The parts of a workbook. Each sheet is rows of strings and numbers, or else its rows' XML. */
export function workbookParts(sheets, { hidden = [] } = {}) {
  const strings = new Map();
  const cell = (value, column, row) => {
    const letters = `${['', 'A', 'B'][Math.floor(column / 26)]}${String.fromCharCode(65 + (column % 26))}`;
    if (typeof value === 'number') return `<c r="${letters}${row}"><v>${value}</v></c>`;
    if (value === '') return '';
    if (!strings.has(value)) strings.set(value, strings.size);
    return `<c r="${letters}${row}" t="s"><v>${strings.get(value)}</v></c>`;
  };
  const rowsXml = (rows) =>
    rows
      .map((cells, at) => cells.map((value, column) => cell(value, column, at + 1)).join(''))
      .map((cells, at) => cells && `<row r="${at + 1}">${cells}</row>`)
      .join('');
  const office = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="${office}/${type}" Target="${target}"/>`;
  const parts = {};
  let [list, relations] = ['', relation('s', 'sharedStrings', 'sharedStrings.xml')];
  for (const [at, [name, rows]] of Object.entries(sheets).entries()) {
    const data = typeof rows === 'string' ? rows : rowsXml(rows);
    parts[`xl/worksheets/sheet${at}.xml`] = `<worksheet><sheetData>${data}</sheetData></worksheet>`;
    list += `<sheet name="${name}" state="${hidden.includes(name) ? 'hidden' : 'visible'}" r:id="r${at}"/>`;
    relations += relation(`r${at}`, 'worksheet', `worksheets/sheet${at}.xml`);
  }
  const items = [...strings.keys()].map((text) => `<si><t>${escaped(text)}</t></si>`);
  return {
    '_rels/.rels': `<Relationships>${relation('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook xmlns:r="${office}"><sheets>${list}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relations}</Relationships>`,
    ...parts,
    'xl/sharedStrings.xml': `<sst>${items.join('')}</sst>`,
  };
}

export const workbook = (sheets, options) => zip(workbookParts(sheets, options));
