// The authors of each entry of a bibliography. Other fields are passed over, not parsed.
import { SoPaLError } from '../../protocol/errors.js';
import { Bylines } from '../authors.js';
import { quote } from '../findings.js';
import { tidy } from '../identifiers.js';
import { fromLatex } from '../latex.js';
import { checkDecoded } from '../table.js';
import { type People, shortened } from './people.js';

const MAX_ENTRY_LENGTH = 4 * 2 ** 20;
const ENTRY = /^[ \t]*%.*|@[ \t]*([a-z]+)\s*([{(])/gim;
/** Real bibliographies have entries whose braces do not match. The next one ends them. */
const NEXT_ENTRY = /\n[ \t]*@[a-z]+\s*[{(]\s*[^\s,{}=]*\s*[,=]/i;
const FIELD = /(?:\s|,|%.*)*([^\s=,{}"]+)\s*=/y;
const NOBODY = /^(?:others|et\.? al\.?|anon\.?|anonymous|unknown|various|)$/i;
const A_BODY =
  /\b(?:consortium|collaboration|committee|group|team|project|university|institute|association|society|foundation|council|organi[sz]ation|inc|ltd|gmbh)\b/i;

/** Where the first of `ends` is that no brace encloses, from `start` on; or -1. */
function endOf(text: string, start: number, ends: string): number {
  let depth = 0;
  let isQuoted = false;
  for (let at = start; at < text.length; at++) {
    const char = text[at]!;
    if (char === '\\') at++;
    else if (depth === 0 && !isQuoted && ends.includes(char)) return at;
    else if (char === '{') depth++;
    else if (char === '}') depth--;
    else if (char === '"' && depth === 0) isQuoted = !isQuoted;
  }
  return -1;
}

/** The parts of `text` between the matches of `mark` that no brace encloses. */
function splitOutsideBraces(text: string, mark: RegExp): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: found, index } of text.matchAll(new RegExp(`[{}]|${mark.source}`, 'gi'))) {
    if (found === '{' || found === '}') depth += found === '{' ? 1 : -1;
    else if (depth === 0) {
      parts.push(text.slice(start, index));
      start = index + found.length;
    }
  }
  return [...parts, text.slice(start)].map((part) => part.trim());
}

/** The fields of an entry's body as written, as far as they can be told apart. */
function fieldsOf(body: string): Map<string, string> {
  const fields = new Map<string, string>();
  const text = `${body},`;
  let at = 0;
  for (;;) {
    FIELD.lastIndex = at;
    const name = FIELD.exec(text)?.[1];
    const end = name === undefined ? -1 : endOf(text, FIELD.lastIndex, ',');
    if (end < 0) return fields;
    fields.set(name!.toLowerCase(), text.slice(FIELD.lastIndex, end));
    at = end;
  }
}

/** "A and B", or else "Ada King, Bob Ray, Cy Low", which is wrong but common. */
function namesIn(list: string): string[] {
  return splitOutsideBraces(list, /\s+and\s+|(?<!&#?\w+);/).flatMap((written) => {
    const name = tidy(fromLatex(written)).replace(/,? et\.? al\.?$|[,*†]+$/i, '');
    if (NOBODY.test(name) || (/^\{.*\}$/s.test(written) && A_BODY.test(name))) return [];
    const parts = name.split(/ ?, ?/);
    return parts.length > 2 && parts.every((part) => part.includes(' ')) ? parts : name;
  });
}

class Bibliography {
  /** What `@string` has defined. */
  readonly #strings = new Map<string, string>();
  readonly bylines: Bylines;
  entries = 0;

  constructor(private readonly people: People) {
    this.bylines = new Bylines(people.findings);
  }

  #valueOf(written: string): string {
    return splitOutsideBraces(written, /(?<=^|[}"\w]\s*)#/)
      .map(
        (part) =>
          /^[{"](.*)[}"]$/s.exec(part)?.[1] ?? this.#strings.get(part.toLowerCase()) ?? part,
      )
      .join('');
  }

  add(type: string, body: string, line: number): void {
    if (type === 'comment' || type === 'preamble') return;
    const key = type === 'string' ? '' : (/^[^,=]*(?:,|$)/.exec(body)?.[0] ?? '');
    const fields = fieldsOf(body.slice(key.length));
    if (type === 'string') {
      for (const [name, value] of fields) this.#strings.set(name, this.#valueOf(value));
      return;
    }
    const { findings } = this.people;
    // After a field whose braces do not match, the authors are still found at the start of a line.
    const found = fields.has('author') ? null : /^[ \t]*author\s*=/im.exec(body);
    const written = (found ? fieldsOf(body.slice(found.index)) : fields).get('author');
    if (written === undefined ? /\bauthor\s*=/i.test(body) : /[}"]\s+[\w-]+\s*=/.test(written)) {
      throw badEntry(line, 'has a comma or a brace too few around its authors');
    }
    this.entries++;
    const names = namesIn(this.#valueOf(written ?? '')).map(shortened);
    for (const name of names) checkDecoded(name, line, findings);
    if (names.length === 0) findings.skip('an entry without authors', line);
    else this.bylines.addWork(names, () => `the paper ${quote(key.replace(',', '').trim())}`);
  }
}

function badEntry(line: number, problem: string): SoPaLError {
  return new SoPaLError('bad-row', `the entry at line ${line} ${problem}`);
}

/** @throws {SoPaLError} `bad-row` for an entry that is cut off or broken, or `empty-file`. */
export async function readBibliography(
  blocks: AsyncIterable<string>,
  people: People,
): Promise<void> {
  const bibliography = new Bibliography(people);
  let text = '';
  let line = 1;
  const pass = (length: number): void => {
    for (let at = text.indexOf('\n'); at >= 0 && at < length; at = text.indexOf('\n', at + 1))
      line++;
    text = text.slice(length);
  };
  for await (const block of blocks) {
    text += block;
    while (text !== '') {
      ENTRY.lastIndex = 0;
      const found = ENTRY.exec(text);
      if (!found) {
        // An entry's type and its brace may be on two lines.
        pass(/@[a-z]*\s*$/i.exec(text.slice(-100)) ? text.lastIndexOf('@') : text.length);
        break;
      }
      pass(found.index);
      const [{ length }, type, opener] = found;
      const next = type ? text.slice(length).search(NEXT_ENTRY) : -1;
      const entry = next < 0 ? text : text.slice(0, length + next);
      let end = type ? endOf(entry, length, opener === '{' ? '}' : ')') : length;
      if (end < 0 && next < 0) break;
      if (end < 0) end = entry.length;
      if (type) bibliography.add(type.toLowerCase(), text.slice(length, end), line);
      pass(end);
    }
    if (text.length > MAX_ENTRY_LENGTH) break;
  }
  if (text !== '')
    throw badEntry(
      line,
      'never ends: the file is cut off, or a brace or a quotation mark is not closed',
    );
  if (bibliography.entries === 0) throw new SoPaLError('empty-file', 'it has no entries');
  people.bylines = bibliography.bylines;
}
