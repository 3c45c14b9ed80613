import { repeatsHeader } from '../headings.js';
import { eachRow, type Table } from '../table.js';
import type { Headed } from './layout.js';
import { spaceSplitter } from './spacing.js';

type Shape = Headed & { plain: boolean };
type Visit = (cells: string[], row: number) => void;

/** Goes through a table's rows ahead of the reading, to learn what its first rows cannot show. */
export type Scan = (shape: Shape, visit: Visit) => Promise<void>;

/** Calls `visit` for each row below the header, but for comments and the header's repeats. */
export function eachEntry(
  table: Table,
  { after, header, plain }: Shape,
  visit: Visit,
): Promise<void> {
  const isHeader = repeatsHeader(header);
  const split = plain ? spaceSplitter(table) : undefined;
  return eachRow(table.rows(plain), after, (line, row) => {
    const cells = split?.(line) ?? line;
    const isComment = /^\s*#(?:\s|$)/.test(cells[0]!) && !cells.some((cell) => cell.includes('@'));
    if (!isComment && !isHeader(cells)) visit(cells, row);
  });
}
