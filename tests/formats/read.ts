import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { addAuthors } from '../../formats/authors.js';
import { readPeopleFile } from '../../formats/people-file.js';
import { saved, workbook } from '../support/files.js';

export const tie = (a, b) => [a, b].sort().join(' - ');

/** An operator's file as plain data: names by ID, sorted ties, and skipped rows by reason. */
export async function read(content, options) {
  const file = await readPeopleFile(saved(content), { fileName: 'the file', ...options });
  addAuthors(file.people);
  const { ids, names, findings } = file.people;
  const { starts, others } = await file.people.distinctTies();
  const all = Array.from({ length: ids.length }, (_, person) => person);
  return {
    kind: file.kind,
    columns: file.columns,
    unused: file.unused,
    gone: file.people.gone.map(({ id }) => id),
    people: Object.fromEntries(all.map((person) => [ids.at(person), names.at(person)])),
    ties: all
      .flatMap((a) => [...others.subarray(starts[a], starts[a + 1])].map((b) => [a, b]))
      .map(([a, b]) => tie(ids.at(a), ids.at(b)))
      .sort(),
    skipped: Object.fromEntries(findings.skipped.map(({ reason, count }) => [reason, count])),
    notes: findings.notes,
  };
}

/** The code and message of the error that reading must give. */
export const refusal = (content, options) =>
  read(content, options).then(
    () => 'no error',
    ({ code, message }) => `${code}: ${message.replace('cannot read the file: ', '')}`,
  );

export const fullName = fc
  .tuple(
    fc.constantFrom('Ada', 'Zoë', 'José', 'Łucja', '美咲', 'Anne-Marie', 'Ольга'),
    fc.constantFrom('Example', "O'Neil", 'Müller, Jr.', '"Q" Smith', 'de la Cruz; PhD', '#1'),
  )
  .map((parts) => parts.join(' '));

/** A way of saving a table that has a header: a function from its rows to bytes. */
export const saving = fc
  .record({
    format: fc.constantFrom('text', 'text', 'text', 'gzip', 'xlsx'),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
    addBOM: fc.boolean(),
    delimiter: fc.constantFrom(',', ';', '\t'),
    sepLine: fc.boolean(),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r', '\r\r\n'),
    endsInLineEnd: fc.boolean(),
    quoteAll: fc.boolean(),
    padding: fc.constantFrom('', ' ', '\u00a0'),
    upperCase: fc.boolean(),
    title: fc.constantFrom(
      [],
      [['Export']],
      [['Our people in March'], [], ['Made on', '2026-03-01']],
    ),
    gaps: fc.boolean(),
  })
  .map((style) => Object.assign((rows) => save(rows, style), style));

function save([header, ...body], style) {
  const { format, delimiter, lineEnd, padding } = style;
  const cased = (cell, isHeading) =>
    style.upperCase && (isHeading || cell.includes('@')) ? cell.toUpperCase() : cell;
  const table = [header, ...body].map((cells, at) =>
    cells.map((cell) => padding + cased(cell, at === 0) + padding),
  );
  const spread = table.flatMap((cells) =>
    style.gaps ? [cells, [], cells.map(() => '')] : [cells],
  );
  const rows = [...style.title, ...spread];
  if (format === 'xlsx') return workbook({ Sheet1: rows });
  const quoted = (cell) =>
    style.quoteAll || /["\n]/.test(cell) || cell.includes(delimiter)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const lines = rows.map((cells) => cells.map(quoted).join(delimiter));
  if (style.sepLine) lines.unshift(`sep=${delimiter}`);
  const text = lines.join(lineEnd) + (style.endsInLineEnd ? lineEnd : '');
  const bytes = iconv.encode(text, style.encoding, { addBOM: style.addBOM });
  return format === 'gzip' ? gzipSync(bytes) : bytes;
}
