import { SoPaLError } from '../protocol/errors.js';
import { type Findings, quote } from './findings.js';

/** How far down a header is looked for. */
export const HEAD_ROWS = 100;
export const MAX_COLUMNS = 2048;

/** Consecutive rows, empty ones too. `first` counts from 1, as a spreadsheet does. */
export interface Rows {
  first: number;
  rows: string[][];
}

/** A text file or a sheet. With `comments`, rows that start with `#` come out empty. */
export interface Table {
  /** What parts the cells of a text file. */
  delimiter?: string;
  /** The first rows, to tell what the table holds. */
  head(comments: boolean): string[][];
  /** Every row from the first. It can be read once. */
  rows(comments: boolean): AsyncGenerator<Rows>;
  /** Whether a text file ended in a line break. It is known once the last row has been read. */
  isEnded?(): boolean;
  /** Lets go of the file, however much of it was read. */
  close(): Promise<unknown>;
}

/** Calls `visit` for each row after the row numbered `after`, but for empty ones. */
export async function eachRow(
  batches: AsyncIterable<Rows>,
  after: number,
  visit: (cells: string[], row: number) => void,
): Promise<void> {
  for await (const { first, rows } of batches) {
    for (let at = Math.max(0, after + 1 - first); at < rows.length; at++) {
      if (!isBlank(rows[at]!)) visit(rows[at]!, first + at);
    }
  }
}

export function isBlank(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === '');
}

/** Notes text that holds bytes which its encoding does not allow. */
export function checkDecoded(text: string, row: number, findings: Findings): void {
  if (!text.includes('\ufffd')) return;
  const advice = 'save the file as UTF-8 or give --encoding';
  findings.note(`row ${row}: ${quote(text)} has unreadable letters; ${advice}`, 'unreadable names');
}

/** What is wrong with a row that has more cells than `header`: a delimiter has cut one in two. */
export function overflow(
  { delimiter }: Table,
  header: string[],
  cells: string[],
): string | undefined {
  if (delimiter === undefined || header.length === 0 || cells.length <= header.length) return;
  if (isBlank(cells.slice(header.length))) return;
  const mark = delimiter === '\t' ? 'a tab' : quote(delimiter);
  return `has more cells than the header; put a cell that holds ${mark} in quotation marks`;
}

export function tooWide(row: number): SoPaLError {
  return new SoPaLError('too-large', `row ${row} has over ${MAX_COLUMNS} columns`);
}
