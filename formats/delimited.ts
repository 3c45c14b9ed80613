import { type Options, parse } from 'csv-parse/sync';
import { codeOf } from '../protocol/errors.js';
import { badRow } from './findings.js';
import { peek } from './input.js';
import { HEAD_ROWS, isBlank, MAX_COLUMNS, type Rows, type Table, tooWide } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_LENGTH = 64 * 1024;
const MAX_ROW_LENGTH = 4 * 2 ** 20;
/** Excel's hint, alone on the first line. Saving the file again may pad it with empty cells. */
const SEP_LINE = /^"?sep=(.)"?[,;\t ]*(?=\n)/i;
/** A line that starts with `#` but not with `#N/A`, or the ` # remark` after a line without quotes. */
const COMMENT = /^(?:[ \t]*(?:#(?!N\/A\b|[A-Z/0]{3,5}[!?])|%[ %]).*|([^"\n]*?)[ \t]#[ \t].*)$/gm;
/** What comes along when a table is copied from a chat or a README. */
const FENCE = /^```\w*[ \t]*$/gm;

/** Reads blocks of whole lines as CSV, TSV or the like. Lines without a delimiter are one cell. */
export async function openDelimited(blocks: AsyncGenerator<string>): Promise<Table> {
  const { seen, all } = await peek(blocks, (some) => some.join('').length >= SAMPLE_LENGTH);
  const text = seen.join('').replace(FENCE, '');
  const lines = text.replace(SEP_LINE, '').split('\n', HEAD_ROWS);
  const delimiter = SEP_LINE.exec(text)?.[1] ?? likeliestDelimiter(lines);
  const sample = `${lines.join('\n')}\n`;
  const [whole, uncommented] = [sample, withoutComments(sample)].map(
    (one) => split(one, delimiter) ?? splitAroundOpenQuote(one, delimiter),
  ) as [string[][], string[][]];
  const wide = whole.findIndex(
    (cells) => cells.length > MAX_COLUMNS && !isBlank(cells.slice(MAX_COLUMNS)),
  );
  if (wide >= 0) throw tooWide(wide + 1);
  return {
    delimiter,
    head: (comments) =>
      (comments ? uncommented : whole).map((cells) => cells.slice(0, MAX_COLUMNS)),
    rows: (comments) => readRows(all, delimiter, comments),
    close: () => blocks.return(undefined),
  };
}

/** The delimiter that cuts the most lines into the same number of cells. */
function likeliestDelimiter(lines: string[]): string {
  const bare = withoutComments(lines.join('\n').replace(/"[^"]*"/g, '""')).split('\n');
  const scored = DELIMITERS.map((delimiter) => {
    const linesOfWidth = new Map<number, number>();
    for (const line of bare) {
      const width = line.split(delimiter).length;
      if (width > 1) linesOfWidth.set(width, (linesOfWidth.get(width) ?? 0) + 1);
    }
    // Of two that are equally regular, the one that gives more cells wins.
    const scores = [...linesOfWidth].map(([width, count]) => count + 1 - 1 / width);
    return { delimiter, score: Math.max(0, ...scores) };
  });
  return scored.reduce((best, next) => (next.score > best.score ? next : best)).delimiter;
}

function withoutComments(text: string): string {
  return text.includes('#') || text.includes('%') ? text.replace(COMMENT, '$1') : text;
}

async function* readRows(
  blocks: AsyncGenerator<string>,
  delimiter: string,
  comments: boolean,
): AsyncGenerator<Rows> {
  let first = 1;
  let open = '';
  for await (let block of blocks) {
    if (first === 1 && open === '') block = block.replace(SEP_LINE, '');
    if (block.includes('```')) block = block.replace(FENCE, '');
    const text = open + (comments ? withoutComments(block) : block);
    const rows = open === '' || block.includes('"') ? split(text, delimiter) : undefined;
    open = rows ? '' : text;
    if (open.length > MAX_ROW_LENGTH) break;
    if (!rows) continue;
    yield { first, rows };
    first += rows.length;
  }
  if (open !== '') {
    const row = first + rowsBeforeOpenQuote(open, delimiter).length;
    throw badRow(row, 'opens a quotation mark that is never closed');
  }
}

function csvOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    relax_quotes: true,
    relax_column_count: true,
    ltrim: true,
  };
}

/** The rows of `text`, empty ones too, or nothing if it ends inside a quoted cell. */
function split(text: string, delimiter: string): string[][] | undefined {
  if (!text.includes('"')) return splitUnquoted(text, delimiter);
  try {
    return parse(text, csvOptions(delimiter));
  } catch (error) {
    if (codeOf(error) === 'CSV_QUOTE_NOT_CLOSED') return undefined;
    throw error;
  }
}

/** Text without quotes needs no parser, and the largest files are all such text. */
function splitUnquoted(text: string, delimiter: string): string[][] {
  const rows: string[][] = [];
  let next = text.indexOf(delimiter);
  for (let start = 0, end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
    const cells: string[] = [];
    for (; next >= 0 && next < end; next = text.indexOf(delimiter, start)) {
      cells.push(text.slice(start, next));
      start = next + 1;
    }
    cells.push(text.slice(start, end));
    rows.push(cells);
    start = end + 1;
  }
  return rows;
}

function splitAroundOpenQuote(text: string, delimiter: string): string[][] {
  return split(`${text}"\n`, delimiter) ?? [];
}

function rowsBeforeOpenQuote(text: string, delimiter: string): string[][] {
  return splitAroundOpenQuote(text, delimiter).slice(0, -1);
}
