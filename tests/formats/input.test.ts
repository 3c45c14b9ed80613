import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readContacts } from '../../formats/contacts.js';
import { decodeLines } from '../../formats/decode.js';
import { openDelimited } from '../../formats/delimited.js';
import { Findings } from '../../formats/findings.js';
import { readPeopleFile } from '../../formats/people-file.js';
import { SoPaLError } from '../../protocol/errors.js';
import { tempDir } from '../support/cleanup.js';
import { saved, workbook } from '../support/files.js';
import { read, refusal } from './read.js';

const roster = (names) =>
  `Name,Email\n${names.map((name, at) => `${name},p${at}@x.org\n`).join('')}`;

describe('encodings', () => {
  test.for([
    ['windows-1252', 'Zoë Müller'],
    ['windows-1252', 'José Núñez|François Lefèvre|Søren Ærø|João Conceição|Åsa Öberg|Seán O’Brien'],
    ['windows-1252', 'Guðrún Þórsdóttir|Ólafur Ægisson'],
    ['windows-1252', 'RENÉ GROSSMÜLLER|émile zola'],
    ['windows-1250', 'Łukasz Wiśniewski|Małgorzata Żak'],
    ['windows-1250', 'Antonín Dvořák|Jiří Černý'],
    ['iso-8859-2', 'Michał Wiśniewski|Jan Dąbrowski|Ewa Ślązak'],
    ['windows-1254', 'Ayşe Yılmaz|İbrahim Şahin'],
    ['windows-1257', 'Jānis Bērziņš|Līga Kalniņa'],
    ['macintosh', 'Zoë Müller|José García|Renée Schäfer'],
    ['cp850', 'Jürgen Müller|José García|Renée Schäfer'],
    ['windows-1251', 'Ольга Иванова|Сергей Петров'],
    ['koi8-r', 'Ольга Иванова|Сергей Петров'],
    ['windows-1253', 'Γιώργος Παπαδόπουλος|Μαρία Νικολάου'],
    ['windows-1255', 'דוד כהן|שרה לוי|משה מזרחי'],
    ['windows-1256', 'محمد علي|فاطمة حسن'],
    ['shift_jis', '山田 太郎|佐藤 花子'],
    ['gbk', '王伟|张秀英|李娜'],
    ['big5', '陳志明|林淑芬|黃俊傑'],
    ['euc-kr', '김민준|이서연'],
  ])('tells %s from %s, and says that it guessed', async ([encoding, list]) => {
    const names = list.split('|');
    const { people, notes } = await read(iconv.encode(roster(names), encoding));
    expect(Object.values(people)).toEqual(names);
    expect(notes).toEqual([expect.stringMatching(/^the file is not UTF-8 and was read as /)]);
  });

  test('takes an encoding that it is given, and refuses one that is unknown', async () => {
    const bytes = iconv.encode(roster(['Győző']), 'windows-1250');
    const file = await read(bytes, { encoding: 'cp1250' });
    expect([file.people, file.notes]).toEqual([{ 'p0@x.org': 'Győző' }, []]);
    expect(await refusal(bytes, { encoding: 'klingon' })).toContain('bad-option: the encoding');
  });

  test('decides at the first accent, however far down', async () => {
    const names = [...Array(30_000).fill('Plain Name'), 'Zoë'];
    const { people } = await read(iconv.encode(roster(names), 'windows-1252'));
    expect(people['p30000@x.org']).toBe('Zoë');
  });

  test('names the row where a UTF-8 file turns into something else', async () => {
    const mixed = Buffer.concat([
      Buffer.from('Zoë,José\nRenée,Jürgen\n'),
      Buffer.from('Ren\xe9,ada\n', 'latin1'),
    ]);
    expect(await refusal(mixed)).toContain('bad-row: row 3 has unreadable letters in the ID');
  });
});

test('cells and row numbers do not depend on where chunks end', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'aé😀,"\n') });
  const table = fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { minLength: 1 });
  const style = fc.tuple(fc.constantFrom('\n', '\r\n', '\r'), fc.constantFrom('utf-8', 'utf-16le'));
  const property = fc.asyncProperty(
    table,
    style,
    fc.integer({ min: 1, max: 9 }),
    async (rows, [end, encoding], size) => {
      const quoted = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const text = rows.map((cells) => cells.map(quoted).join(',') + end).join('');
      const bytes = iconv.encode(`sep=,${end}${text}`, encoding, { addBOM: true });
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      }
      const found = [];
      for await (const batch of (
        await openDelimited(decodeLines(chunks(), new Findings()))
      ).rows()) {
        expect(batch.first).toBe(found.length + 1);
        found.push(...batch.rows);
      }
      expect(found.slice(1)).toEqual(rows);
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 300 });
});

describe('files that cannot be read', () => {
  test('a missing file and a folder', async () => {
    const folder = tempDir();
    await expect(readPeopleFile(join(folder, 'x.csv'))).rejects.toMatchObject({
      code: 'unreadable-file',
      message: `cannot read ${join(folder, 'x.csv')}: there is no such file or folder`,
    });
    await expect(readPeopleFile(folder)).rejects.toThrow('it is a folder');
  });

  test('a file past the limit, by its size alone', async () => {
    const path = saved('1,2\n');
    truncateSync(path, 2 ** 31 + 1);
    await expect(readPeopleFile(path)).rejects.toMatchObject({
      code: 'too-large',
      message: expect.stringContaining('larger than the limit of 2 GiB'),
    });
  });

  test.for([
    ['a gzip bomb', () => gzipSync(Buffer.alloc(60e6, '\n')), 'too-large: it unpacks to over 100'],
    ['a cut gzip', () => gzipSync('1,2\n'.repeat(999)).subarray(0, 30), 'damaged-file: its gzip'],
    ['an endless line', () => Buffer.alloc(34e6, 'x'), 'too-large: it has a line of over 32 MiB'],
    ['a picture', () => Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), 'it is not text'],
    ['a PDF', () => '%PDF-1.7\n1 0 obj\n', 'unknown-format: it is a PDF'],
    ['an .xls', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'it is an old .xls workbook'],
    ['a web page', () => '<!DOCTYPE html>\n<p>Sign in</p>\n', 'it is JSON, XML or HTML'],
    ['JSON', () => '[\n {"a": 1, "b": 2}\n]\n', 'it is JSON, XML or HTML'],
    ['a vCard', () => 'BEGIN:VCARD\nFN:Ada King\nEND:VCARD\n', "it is a member's address book"],
  ])('%s', async ([, make, error]) => {
    expect(await refusal(make())).toContain(error);
  });

  test('damage of any sort gives a result, or one line of ours', async () => {
    const text = 'Name,Email,Manager\n"King, Ada",a@x.org,\nBob,b@x.org,a@x.org\n';
    const samples = [
      Buffer.from(text),
      gzipSync(text),
      workbook({
        Staff: [
          ['Name', 'Email'],
          ['Ada', 'a@x.org'],
        ],
      }),
      Buffer.from(
        'BEGIN:VCARD\nN;CHARSET=UTF-8;QUOTED-PRINTABLE:=C3=\n=A9\nEMAIL:a@\n x.org\nEND:VCARD',
      ),
    ];
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 });
    const property = fc.asyncProperty(
      fc.constantFrom(...samples),
      damage,
      async (sample, edits) => {
        const bytes = Buffer.from(sample);
        for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
        for (const result of await Promise.allSettled([read(bytes), readContacts(bytes, 'book')])) {
          if (result.status === 'fulfilled') continue;
          expect(result.reason).toBeInstanceOf(SoPaLError);
          expect(result.reason.code).not.toBe('unreadable-file');
          expect(result.reason.message).not.toMatch(/\p{Cc}/u);
        }
      },
    );
    await fc.assert(property, { seed: 9, numRuns: 400 });
  });
});
