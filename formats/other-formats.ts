// Files that would pass for a table, and give nonsense if they were read as one.
import { SoPaLError } from '../protocol/errors.js';
import { isBlank, type Table } from './table.js';

const BIBTEX_ENTRY =
  /^[ \t]*@[a-z]+\s*[{(]\s*[^\s,{}=]*\s*(?:,\s*[\w-]+\s*)?=|^[ \t]*@preamble\s*\{/im;

/** Each is tried on the first lines, without their comments. */
const SIGNS: [RegExp, what: string][] = [
  [/^\s*BEGIN:VCARD/i, "a member's address book"],
  [/^\s*BEGIN:VCALENDAR/i, 'an iCalendar file'],
  [/^\s*<[\s\S]*<graphml\b|^\s*<graphml\b/i, 'GraphML'],
  [/^\s*<[\s\S]*<gexf\b|^\s*<gexf\b/i, 'GEXF'],
  [/^(?:\s*(?:creator|version)\b.*\n)*\s*graph\s*\[/i, 'GML'],
  [/^\s*\*(?:vertices|network|edges|arcs|edgeslist|arcslist)\b/i, 'a Pajek network'],
  [/^(?:\s*version: ?1\s*\n)?\s*dn::? ?\S.*\n(?: .*\n)*[\w;-]+:/i, 'LDIF'],
  [/^(?:\s*\/\/.*\n)*\s*(?:strict\s+)?(?:di)?graph\b[^\n{,;]*\s*\{/i, 'Graphviz DOT'],
  [/^\s*dl[\s,]+n[rc]?\s*=?\s*\d/i, 'UCINET DL'],
  [/^\s*nodedef>/i, 'GDF'],
  [/^(?:c\b.*\n)*p (?:edge|col|sp|max) \d+ \d+/, 'DIMACS'],
  [/^\s*TY {2}- /, 'RIS, and not BibTeX'],
  [/^From \S+ .*\d{4}\n[\w-]+: /, 'a mailbox'],
  [BIBTEX_ENTRY, 'BibTeX'],
  [/^[\s,]*(?:<[?!a-z][^@]{0,200}?>|\[?[\s,]*\{|\[[\s,]*\[)/i, 'JSON, XML or HTML'],
];
const NUMBER = /^(?:[-+]?\d*[.,]?\d+(?:e[-+]?\d+)?|x|-|)$/i;

export function isBibTeX(start: string): boolean {
  const at = start.search(BIBTEX_ENTRY);
  // A table may quote an entry in a cell.
  return at >= 0 && !/[,;\t]"/.test(start.slice(0, at).replace(/^\s*[%@].*/gm, ''));
}

/** Each row has a person's number and then those of all their ties, so rows differ in length. */
function isAdjacencyList(rows: string[][]): boolean {
  const filled = rows.map((cells) => cells.filter(Boolean));
  return (
    filled.every((cells) => cells.every((cell) => /^\d+:?$/.test(cell))) &&
    new Set(filled.map((cells) => cells.length)).size > 2 &&
    new Set(filled.map(([first]) => first)).size === rows.length
  );
}

function isMatrix(rows: string[][]): boolean {
  const top = rows.findIndex((cells) => cells.length > 2);
  const [first, ...rest] = rows.slice(Math.max(0, top));
  if (top < 0 || !first || rest.length < 2) return false;
  const size = rest[0]!.length - 1;
  const labels = first.slice(-size);
  const isLabelled = rest.every(
    ([label, ...cells], at) => label === labels[at] && cells.every((cell) => NUMBER.test(cell)),
  );
  if (isLabelled && size > 2 && rest.length >= Math.min(size, 50)) return true;
  const all = [first, ...rest];
  const isSquare = all.length <= first.length && all.length >= Math.min(first.length, 50);
  const isNumeric = all.every(
    (cells) => cells.length === first.length && cells.every((cell) => NUMBER.test(cell)),
  );
  return (
    isSquare &&
    isNumeric &&
    (all.every((cells) => cells.every((cell) => [0, 1].includes(Number(cell)))) ||
      all.every((cells, a) => !Number(cells[a]) && all.every((row, b) => row[a] === cells[b])))
  );
}

/** @throws {SoPaLError} `unknown-format`, naming what the file is. */
export function refuseOtherFormats(table: Table): void {
  const head = table.head(true);
  const lines = head.map((cells) => cells.join(table.delimiter ?? ',').slice(0, 500));
  const start = `${lines.filter((line) => line.trim() !== '' && line[0] !== '%').join('\n')}\n`;
  const rows = head
    .filter((cells) => !isBlank(cells))
    .map((cells) => (cells.length === 1 ? cells[0]!.trim().split(/\s+/) : cells))
    .map((cells) => cells.map((cell) => cell.trim()));
  const shape = isMatrix(rows) ? 'matrix' : isAdjacencyList(rows) && 'list';
  const what =
    SIGNS.find(
      ([sign]) => sign.test(start) && (sign !== BIBTEX_ENTRY || /^\s*@/.test(start)),
    )?.[1] ??
    (shape && `an adjacency ${shape}, and not a list with a row for each tie`);
  if (what) throw new SoPaLError('unknown-format', `it is ${what}; expected CSV, TSV or .xlsx`);
}
