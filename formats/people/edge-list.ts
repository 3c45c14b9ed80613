import { withoutGuard } from '../csv-writer.js';
import { badRow, quote } from '../findings.js';
import { cellText, repeatsHeader } from '../headings.js';
import { personId } from '../identifiers.js';
import { eachRow, type Rows, type Table } from '../table.js';
import type { EdgeLayout } from './layout.js';
import type { People } from './people.js';
import { spaceSplitter, surplus } from './spacing.js';

/** More than this would push the first ones out of the processor's cache again. */
const ROWS_AHEAD = 256;

/** The table's rows, a few at a time, with the IDs of one column made quick to look up. */
async function* prefetched(table: Table, column: number, { ids }: People): AsyncGenerator<Rows> {
  for await (const { first, rows } of table.rows(true)) {
    for (let at = 0; at < rows.length; at += ROWS_AHEAD) {
      const some = rows.slice(at, at + ROWS_AHEAD);
      ids.prefetch(some.map((cells) => cells[column] ?? ''));
      yield { first: first + at, rows: some };
    }
  }
}

/** Adds a tie for each row. */
export async function readEdgeList(
  table: Table,
  layout: EdgeLayout,
  people: People,
): Promise<void> {
  const { header, names, guessed } = layout;
  const [from, to] = layout.ends;
  people.tiesAreRows = true;
  const split = spaceSplitter(table);
  // Further down, "a,b" is a tie between two people of those names.
  const isHeader = repeatsHeader(header.some((cell) => cell.trim().length > 1) ? header : []);
  const firstHeading = header[from]?.trim();
  let first: { cells: string[]; row: number } | undefined;
  let rows = 0;
  await eachRow(prefetched(table, to, people), layout.after, (line, row) => {
    const cells = split(line);
    const a = personId(withoutGuard(cells[from] ?? ''));
    const b = personId(withoutGuard(cells[to] ?? ''));
    if (a === firstHeading && isHeader(cells)) return;
    if (a === '' || b === '') {
      const text = cells.filter((cell) => cell.trim() !== '').join(', ');
      throw badRow(row, `is not a tie between two people: ${quote(text)}`);
    }
    const isUnexplained = guessed || (header.length === 2 && table.delimiter !== undefined);
    const extra = isUnexplained ? surplus(cells) : undefined;
    if (extra !== undefined) {
      const advice =
        'put a name with spaces or commas in a quoted CSV cell, or give --from-column and --to-column';
      throw badRow(row, `has ${quote(extra.trim())} after its two people; ${advice}`);
    }
    first ??= { cells, row };
    rows++;
    const one = people.add(a, row);
    const other = people.add(b, row);
    if (names) {
      people.name(one, cellText(cells, names[0]));
      people.name(other, cellText(cells, names[1]));
    }
    if (one === other) people.findings.skip('a tie from a person to themselves', row);
    else people.ties.add(one, other);
  });
  const [size = 0, ...rest] = first?.cells.map(Number) ?? [];
  if (guessed && rest.includes(rows - 1) && size >= Math.max(3, people.ids.length - 2)) {
    people.findings.note(
      `row ${first!.row} may be the counts of people and rows, and not a tie; if so, give --header`,
    );
  }
}
