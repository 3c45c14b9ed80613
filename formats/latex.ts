// The little LaTeX that names are written in.

const ACCENTS: Record<string, string> = {
  '`': '\u0300',
  "'": '\u0301',
  '^': '\u0302',
  '~': '\u0303',
  '=': '\u0304',
  u: '\u0306',
  '.': '\u0307',
  '"': '\u0308',
  // What an editor's "smart" quotes make of the one above.
  "''": '\u0308',
  r: '\u030a',
  H: '\u030b',
  v: '\u030c',
  d: '\u0323',
  c: '\u0327',
  k: '\u0328',
  b: '\u0331',
};
const LETTERS = new Map(
  "ss:ß o:ø O:Ø aa:å AA:Å ae:æ AE:Æ oe:œ OE:Œ l:ł L:Ł i:ı j:j dj:đ DJ:Đ dh:ð DH:Ð th:þ TH:Þ textquotesingle:' textquoteright:'"
    .split(' ')
    .map((pair) => pair.split(':') as [string, string]),
);
const ACCENT = /\\(''|[`'^~=."]|[urHvdckb](?![a-zA-Z]))[\s{]*(?:\\([ij])(?![a-zA-Z]) ?|(\p{L}))/gu;
/** HTML's accents, which a bibliography made from a web page may have. */
const ENTITIES: Record<string, string> = {
  uml: '"',
  acute: "'",
  grave: '`',
  circ: '^',
  tilde: '~',
  cedil: 'c',
  ring: 'r',
};
const ENTITY = new RegExp(`\\\\?&([a-zA-Z])(${Object.keys(ENTITIES).join('|')});`, 'g');

/** Text with its accents and letters as Unicode, and without other commands or braces. */
export function fromLatex(text: string): string {
  return text
    .replace(ENTITY, (_, letter: string, name: string) => letter + ACCENTS[ENTITIES[name]!]!)
    .replace(
      ACCENT,
      (_, mark: string, dotless?: string, letter?: string) => (dotless ?? letter) + ACCENTS[mark]!,
    )
    .replace(/\\([a-zA-Z]+) ?/g, (_, command: string) => LETTERS.get(command) ?? '')
    .replace(/\\[-/]|\\(?=[&_%#$])|[{}$]/g, '')
    .replace(/~|\\[ ,]?/g, ' ');
}
