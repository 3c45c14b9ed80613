// Undoes what mail and chat programs do to a link on its way.

const MAX_TEXT = 100_000;
/** Soft hyphens, zero-width spaces, marks of direction, and what HTML and Markdown add unseen. */
const UNSEEN = /\p{Default_Ignorable_Code_Point}|<wbr\s*\/?>|&shy;|\\/giu;
/** Where a line may have been wrapped, with the marks that quote the next one. */
const BREAK = /(?:<br\s*\/?>|[\s>|│])+/i;

/** A text with its breaks closed up. */
export interface Reading {
  text: string;
  /** The offsets at which there was one, in order. */
  breaks: number[];
}

function closeUp(given: string): Reading {
  const pieces = given
    .replace(UNSEEN, '')
    .replace(/&(?:amp;|#38;|#x26;)+/gi, '&')
    .replace(/[\u2010\u2011]/g, '-')
    .split(BREAK);
  let length = 0;
  return { text: pieces.join(''), breaks: pieces.map((piece) => (length += piece.length)) };
}

function unescaped(text: string, code: RegExp): string {
  return text.replace(code, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** `given` as it stands, as a mail's quoted-printable source, and as a link checker's redirect. */
export function readingsOf(given: string): Reading[] {
  const text = given.slice(0, MAX_TEXT);
  const source = unescaped(text.replace(/=\r?\n/g, ''), /=(3D)/g);
  const redirected = unescaped(text, /%([\da-f]{2})/gi);
  return [...new Set([text, source, redirected])].map(closeUp);
}
