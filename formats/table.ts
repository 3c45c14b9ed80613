/** How far down a header is looked for. */
export const HEAD_ROWS = 100;

/** Consecutive rows, empty ones too. `first` counts from 1, as a spreadsheet does. */
export interface Rows {
  first: number;
  rows: string[][];
}

/** A text file or a sheet. With `comments`, rows that start with `#` come out empty. */
export interface Table {
  /** The first rows, to tell what the table holds. */
  head(comments: boolean): string[][];
  /** Every row from the first. It can be read once. */
  rows(comments: boolean): AsyncGenerator<Rows>;
}

export function isBlank(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === '');
}
