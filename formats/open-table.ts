import { SoPaLError } from '../protocol/errors.js';
import { decodeLines } from './decode.js';
import { openDelimited } from './delimited.js';
import { Findings, quote } from './findings.js';
import { type Input, readChunks } from './input.js';
import { refuseOtherFormats } from './other-formats.js';
import { isBlank, type Table } from './table.js';
import { type Sheet, withWorkbook } from './xlsx.js';

export interface TableOptions {
  /** The encoding of a text file that has no byte-order mark, such as `windows-1250`. */
  encoding?: string;
  /** The sheet of a workbook, by name or by number from 1. */
  sheet?: string;
}

export interface TableReader<T> {
  /** Whether a sheet has a header that this reader knows. The first that has is the one read. */
  recognises(table: Table): boolean;
  /** @param reopen Gives the table again, from its start. */
  read(table: Table, reopen: () => Promise<Table>): Promise<T>;
}

const OTHER_FORMATS: [magic: string, what: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old .xls workbook, or has a password; save it as .xlsx or CSV'],
  ['%PDF-', 'a PDF; export the table as CSV or .xlsx'],
];

/** Whether the file is a zip archive, as a workbook is, whatever its name. */
function isZip(input: Input): boolean {
  return input.magic.readUInt32BE() === 0x504b0304;
}

/** Reads a text file, gzipped or not, or one sheet of a workbook. */
export async function readTable<T>(
  input: Input,
  options: TableOptions,
  findings: Findings,
  reader: TableReader<T>,
): Promise<T> {
  const other = OTHER_FORMATS.find(([magic]) => input.magic.toString('latin1').startsWith(magic));
  if (other) throw new SoPaLError('unknown-format', `it is ${other[1]}`);
  const read = async (open: () => Promise<Table>): Promise<T> => {
    const table = await open();
    try {
      refuseOtherFormats(table);
      return await reader.read(table, open);
    } finally {
      await table.close();
    }
  };
  if (!isZip(input)) return read(() => openText(input, options, findings));
  return withWorkbook(input, async (sheets) => {
    if (options.sheet !== undefined) return read(() => namedSheet(sheets, options.sheet!).open());
    const filled: Sheet[] = [];
    let known: Sheet | undefined;
    for (const sheet of sheets.filter(({ hidden }) => !hidden)) {
      const table = await sheet.open();
      await table.close();
      if (table.head(false).every(isBlank)) continue;
      filled.push(sheet);
      if (reader.recognises(table)) known ??= sheet;
    }
    const chosen = known ?? filled[0];
    if (!chosen) throw new SoPaLError('empty-file', 'it is empty');
    const others = filled.filter((sheet) => sheet !== chosen);
    if (others.length > 0) {
      const name = quote(chosen.name);
      findings.note(`read the sheet ${name} and not ${namesOf(others)}; --sheet picks another`);
    }
    return read(() => chosen.open());
  });
}

async function openText(
  input: Input,
  { encoding }: TableOptions,
  findings: Findings,
): Promise<Table> {
  let isEnded = true;
  const lines = decodeLines(readChunks(input), findings, encoding, () => {
    isEnded = false;
  });
  return { ...(await openDelimited(lines)), isEnded: () => isEnded };
}

/** The start of a text file. Anything else gives nothing here, and its proper error later. */
export async function firstLines(
  input: Input,
  { encoding }: TableOptions,
  length: number,
): Promise<string> {
  let text = '';
  if (isZip(input)) return text;
  try {
    const quiet = { ...input, onProgress: undefined };
    for await (const block of decodeLines(readChunks(quiet), new Findings(), encoding)) {
      text += block;
      if (text.length >= length) break;
    }
  } catch {}
  return text.slice(0, length);
}

function namesOf(sheets: Sheet[]): string {
  return sheets.map(({ name }) => quote(name)).join(', ');
}

function namedSheet(sheets: Sheet[], wanted: string): Sheet {
  const byName = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const sheet = byName ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw new SoPaLError('bad-option', `it has no sheet ${quote(wanted)}, only ${namesOf(sheets)}`);
}
