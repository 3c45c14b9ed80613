// Reads the cells of an Office Open XML workbook (ECMA-376) as text, a sheet at a time.
import { posix } from 'node:path';
import { SoPaLError } from '../protocol/errors.js';
import { checkUnpackedSize, type Input, peek } from './input.js';
import { HEAD_ROWS, MAX_COLUMNS, type Rows, type Table, tooWide } from './table.js';
import { TextList } from './text-list.js';
import { type Archive, openArchive } from './zipped-xml.js';

export interface Sheet {
  name: string;
  hidden: boolean;
  open(): Promise<Table>;
}

/** Runs `use` on the workbook's sheets, and closes the file after it. */
export async function withWorkbook<T>(
  input: Input,
  use: (sheets: Sheet[]) => Promise<T>,
): Promise<T> {
  const archive = await openArchive(input);
  try {
    const workbook = (await relations(archive, '')).find(({ type }) => type === 'officeDocument');
    const path = workbook?.target ?? 'xl/workbook.xml';
    if (!archive.has(path) || !/workbook[^/]*\.xml$/i.test(path)) {
      const advice = 'unpack it first, or save the table as .xlsx or CSV';
      throw new SoPaLError('unknown-format', `it is a zip archive but not a workbook; ${advice}`);
    }
    const parts = await relations(archive, path);
    const shared = parts.find(({ type }) => type === 'sharedStrings');
    const strings = shared ? await readStrings(archive, shared.target) : new TextList();
    const sheets = (await archive.elements(path, 'sheet')).flatMap((sheet) => {
      const id = Object.entries(sheet).find(([key]) => key.endsWith(':id'))?.[1];
      const part = parts.find((one) => one.id === id && one.type === 'worksheet');
      if (!part) return [];
      const open = (): Promise<Table> => asTable(readSheet(archive, part.target, strings, input));
      return { name: sheet.name ?? '', hidden: /hidden/i.test(sheet.state ?? ''), open };
    });
    return await use(sheets);
  } finally {
    archive.close();
  }
}

/** The parts that the part at `path` refers to. */
async function relations(
  archive: Archive,
  path: string,
): Promise<{ id?: string; type: string; target: string }[]> {
  const folder = posix.dirname(path);
  const list = posix.join(folder, '_rels', `${posix.basename(path)}.rels`);
  if (!archive.has(list)) return [];
  return (await archive.elements(list, 'Relationship')).map(({ Id, Type = '', Target = '' }) => ({
    id: Id,
    type: posix.basename(Type),
    target: posix.resolve('/', folder, Target).slice(1),
  }));
}

/** Gathers the text of one cell or shared string, leaving out formulas and phonetic guides. */
class CellText {
  #text = '';
  #inValue = false;
  #inGuide = false;

  open(tag: string): void {
    if (tag === 'rPh') this.#inGuide = true;
    this.#inValue = !this.#inGuide && (tag === 't' || tag === 'v');
  }

  close(tag: string): void {
    if (tag === 'rPh') this.#inGuide = false;
    this.#inValue = false;
  }

  add(text: string): void {
    if (this.#inValue) this.#text += text;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    if (!text.includes('_x')) return text;
    return text.replace(/_x([\da-f]{4})_/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  }
}

async function readStrings(archive: Archive, path: string): Promise<TextList> {
  const strings = new TextList();
  const cell = new CellText();
  await archive.parse(path, {
    open: (tag) => cell.open(tag),
    text: (text) => cell.add(text),
    close: (tag) => (tag === 'si' ? strings.push(cell.take()) : cell.close(tag)),
  });
  return strings;
}

/** The column, from 0, of a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) {
    column = column * 26 + (reference.charCodeAt(at) & 31);
  }
  return column - 1;
}

function cellValue(type: string, text: string, strings: TextList): string {
  if (text === '') return '';
  if (type === 's') return strings.at(Number(text));
  if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE';
  // Some programs store the whole number 1001 as 1001.0 or 1.001E3.
  return type === 'n' && /[.e]/i.test(text) ? String(Number(text)) : text;
}

async function* readSheet(
  archive: Archive,
  path: string,
  strings: TextList,
  input: Input,
): AsyncGenerator<Rows> {
  const batches: Rows[] = [];
  const cell = new CellText();
  let cells: string[] = [];
  let [row, column, type, characters] = [0, -1, 'n', 0];
  const endCell = (): void => {
    const value = cellValue(type, cell.take(), strings);
    if (value === '') return;
    if (column >= MAX_COLUMNS) throw tooWide(row);
    while (cells.length < column) cells.push('');
    cells[column] = value;
    // One long shared string in many cells is another way to unpack to a great size.
    characters += value.length;
    checkUnpackedSize(input, characters);
  };
  const endRow = (): void => {
    const last = batches.at(-1);
    if (last && last.first + last.rows.length === row) last.rows.push(cells);
    else batches.push({ first: row, rows: [cells] });
  };
  const steps = archive.steps(path, {
    open(tag, attributes) {
      if (tag === 'row') [row, column, cells] = [Number(attributes.r) || row + 1, -1, []];
      if (tag !== 'c') return cell.open(tag);
      column = attributes.r ? columnOf(attributes.r) : column + 1;
      type = attributes.t ?? 'n';
    },
    text: (text) => cell.add(text),
    close: (tag) => (tag === 'c' ? endCell() : tag === 'row' ? endRow() : cell.close(tag)),
  });
  for await (const share of steps) {
    input.onProgress?.(share);
    yield* batches.splice(0);
  }
}

async function asTable(batches: AsyncGenerator<Rows>): Promise<Table> {
  const end = (batch?: Rows): number => (batch ? batch.first + batch.rows.length : 0);
  const { seen, all } = await peek(batches, (some) => end(some.at(-1)) > HEAD_ROWS);
  const shown = (rows: string[][], comments: boolean): string[][] =>
    comments ? rows.map((cells) => (/^\s*#(\s|$)/.test(cells[0] ?? '') ? [] : cells)) : rows;
  const head = Array.from({ length: HEAD_ROWS }, (_, at) => {
    const batch = seen.find((one) => one.first <= at + 1 && at + 1 < end(one));
    return batch?.rows[at + 1 - batch.first] ?? [];
  });
  return {
    head: (comments) => shown(head, comments),
    async *rows(comments) {
      for await (const { first, rows } of all) yield { first, rows: shown(rows, comments) };
    },
    close: () => batches.return(undefined),
  };
}
