// Plain lists part their cells with spaces, which in any other table belong to names.
import { parseEmail } from '../identifiers.js';
import { isBlank, type Table } from '../table.js';

const NUMBER = /^[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?$/i;
/** What may follow a tie in a list without a header: a weight, a date or a flag. */
const DETAIL = /^(?:[-+.\d][\d\s.,:/TZe+-]*|true|false|)$/i;

/** Whether `text` is an ID that cannot be a word of a name or a heading. */
export function isPlainId(text: string): boolean {
  return NUMBER.test(text.trim()) || parseEmail(text) !== null;
}

/**
 * A function that parts a line of `table` at its spaces: any line if most have no other delimiter,
 * and otherwise only where the parts cannot be one name.
 */
export function spaceSplitter(table: Table): (cells: string[]) => string[] {
  const rows = table.head(true).filter((cells) => !isBlank(cells));
  const isOneText = (cells: string[]): boolean =>
    cells.length === 1 || cells[0]?.includes(' {') === true;
  const spaced = rows.filter((cells) => isOneText(cells) && /\S\s+\S/.test(cells[0]!));
  const isSpaced = spaced.length * 2 > rows.length;
  return (cells) => {
    if (!isOneText(cells)) return cells;
    const words = wordsOf(cells[0]!.trim());
    return isSpaced || (cells.length === 1 && words.every(isPlainId)) ? words : cells;
  };
}

/** Two words and one space, by far the commonest line, is worth a short cut. */
function wordsOf(line: string): string[] {
  const space = line.indexOf(' ');
  if (space < 0 || /\s.*\s/.test(line)) return line.split(/\s+/);
  return [line.slice(0, space), line.slice(space + 1)];
}

/** The first cell after a tie that is not a mere detail of it, nor NetworkX's `{attributes}`. */
export function surplus(cells: string[]): string | undefined {
  if (cells.length <= 2 || cells[2]!.trim().startsWith('{')) return undefined;
  return cells.slice(2).find((cell) => !DETAIL.test(cell.trim()));
}
