/** What a spreadsheet takes for the start of a formula, in either width, behind any guards. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^[-+]?\d+(?:\.\d+)?$/;
/** Besides the comma: what a reader could take for another delimiter, a comment or padding. */
const NEEDS_QUOTES = /[",;|#%\t\r\n]|^\s|\s$/;

export type Cell = string | number | null | undefined;

/**
 * One line of CSV, without its line end. Text that a spreadsheet would run as a formula gets an
 * apostrophe in front as a guard, which our readers take off again.
 */
export function csvLine(cells: readonly Cell[]): string {
  return cells
    .map((cell) => String(cell ?? ''))
    .map((text) => (FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text))
    .map((text) => (NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text))
    .join(',');
}

/** A cell as it was before {@link csvLine} guarded it. */
export function withoutGuard(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** A whole file for a spreadsheet or a mail merge. Its byte-order mark tells Excel it is UTF-8. */
export function spreadsheetCsv(rows: Iterable<readonly Cell[]>): string {
  return `\ufeff${Array.from(rows, (cells) => `${csvLine(cells)}\r\n`).join('')}`;
}
