// A download or a copy that stops early leaves a file that reads well but for its last row.
import { badRow, quote } from '../findings.js';
import { cellText } from '../headings.js';
import { parseEmail } from '../identifiers.js';
import { isBlank, type Rows, type Table } from '../table.js';
import { isPlaceholder } from './shared.js';
import { spaceSplitter } from './spacing.js';

/** A shorter list may be typed by hand, with no delimiter before an empty last cell. */
const LONG = 20;
const COMPARED = 200;
const FOOTER = /^\s*(?:#|(?:grand |sub)?total\b|sum\b|summe\b|gesamt\b|totaal\b|totale\b)/i;

const domainOf = (address: string): string => address.slice(address.indexOf('@') + 1).toLowerCase();

function isCutOff(last: string[], above: string[][], isEnded: boolean): boolean {
  const column = last.length - 1;
  const text = cellText(last, column);
  const texts = above.map((cells) => cellText(cells, column)).filter(Boolean);
  const domains = new Set(texts.flatMap((one) => parseEmail(one) ?? []).map(domainOf));
  const domain = domainOf(text);
  const isStub =
    text.includes('@') &&
    !domains.has(domain) &&
    [...domains].some((one) => one.startsWith(domain));
  // With more than one dot left out, "example.co" may be a domain of its own.
  if (isStub && (!parseEmail(text) || (!isEnded && above.length >= LONG))) return true;
  if (isEnded || FOOTER.test(last[0]!)) return false;
  const missing = Math.min(...above.map((cells) => cells.length)) - last.length;
  if (missing > (above.length < LONG ? 1 : 0)) return true;
  if (text === '' || isPlaceholder(text) || texts.length < 3) return false;
  if (texts.every(parseEmail)) {
    return (
      !parseEmail(text) &&
      (text.includes('@') || (/^\S+$/.test(text) && text === text.toLowerCase() && text !== '0'))
    );
  }
  // "Ada Ki" below "Ada King".
  const isHalfName =
    / \p{L}+$/u.test(text) &&
    !above.some((cells) => cells.some((cell) => cell.trim() === text)) &&
    texts.some((one) => one.startsWith(text) && /^\p{Ll}/u.test(one.slice(text.length)));
  if (isHalfName && texts.length >= LONG) return true;
  const isCode = (one: string): boolean =>
    one.length === texts[0]!.length && /^(?:0|\D+)\d+$/.test(one);
  return (
    texts.length >= LONG &&
    texts.every(isCode) &&
    text.length < texts[0]!.length &&
    text[0] === texts[0]![0] &&
    text !== '0'
  );
}

/** The same table, whose rows end in a `bad-row` error if the last is plainly cut off. */
export function guardEnd(table: Table, after: number): Table {
  if (table.delimiter === undefined) return table;
  async function* rows(comments: boolean): AsyncGenerator<Rows> {
    const split = comments ? spaceSplitter(table) : (cells: string[]): string[] => cells;
    let [before, latest]: (Rows | undefined)[] = [];
    for await (const batch of table.rows(comments)) {
      if (latest) yield latest;
      [before, latest] = [latest, batch];
    }
    if (!latest) return;
    const tail = [before, latest]
      .flatMap((batch) => batch?.rows.map((cells, at) => ({ cells, row: batch.first + at })) ?? [])
      .filter(({ cells, row }) => row > after && !isBlank(cells))
      .slice(-COMPARED);
    const last = tail.pop();
    const above = tail.map(({ cells }) => split(cells));
    const isEnded =
      table.isEnded?.() !== false || last?.row !== latest.first + latest.rows.length - 1;
    if (last && above.length > 0 && isCutOff(split(last.cells), above, isEnded)) {
      const advice = isEnded
        ? 'export the file again'
        : 'export the file again or, if it is whole, end it with a line break';
      throw badRow(
        last.row,
        `is cut off, at ${quote(last.cells.join(table.delimiter).slice(-50))}; ${advice}`,
      );
    }
    yield latest;
  }
  return { ...table, rows };
}
