/** What a spreadsheet takes for the start of a formula, in either width, after any spaces. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
/** Besides the comma: what a reader could take for another delimiter, a comment or padding. */
const NEEDS_QUOTES = /[",;|#%\t\r\n]|^\s|\s$/;

export type Cell = string | number | null | undefined;

/**
 * One line of CSV, without its line end, that reads back exactly. It is for programs: what a
 * person will open in a spreadsheet goes through {@link spreadsheetCsv}.
 */
export function csvLine(cells: readonly Cell[]): string {
  return cells
    .map((cell) => String(cell ?? ''))
    .map((text) => (NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text))
    .join(',');
}

/**
 * A whole CSV file for a spreadsheet or a mail merge. Text that would run as a formula gets an
 * apostrophe in front, and the byte-order mark makes Excel read the file as UTF-8.
 */
export function spreadsheetCsv(rows: Iterable<readonly Cell[]>): string {
  const inert = (cell: Cell): Cell =>
    typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : cell;
  return `\ufeff${Array.from(rows, (cells) => `${csvLine(cells.map(inert))}\r\n`).join('')}`;
}
