import { isAscii, isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import iconv from 'iconv-lite';
import { SoPaLError } from '../protocol/errors.js';
import { guessCodePage } from './code-page.js';
import { type Findings, quote } from './findings.js';
import { peek } from './input.js';

/** How much is looked at before an encoding is chosen. */
const SAMPLE_BYTES = 256 * 1024;
const MAX_LINE_LENGTH = 32 * 2 ** 20;
const MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const isSample = (chunks: Buffer[]): boolean =>
  chunks.reduce((sum, chunk) => sum + chunk.length, 0) >= SAMPLE_BYTES;

/** The Unicode encoding that a file's start shows: by its mark, or by the zero bytes of UTF-16. */
export function markedEncoding(start: Buffer): string | undefined {
  const hex = start.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => hex.startsWith(mark));
  if (marked) return marked[1];
  const sample = start.subarray(0, 4096);
  const zeros = (side: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) * 16 < sample.length) return undefined;
  if (odd > even * 4) return 'utf-16le';
  return even > odd * 4 ? 'utf-16be' : undefined;
}

function checkEncoding(encoding: string): void {
  if (iconv.encodingExists(encoding)) return;
  const advice = 'try a name such as windows-1250 or shift_jis';
  throw new SoPaLError(
    'bad-option',
    `the encoding ${quote(String(encoding))} is unknown; ${advice}`,
  );
}

/**
 * Decodes a file into blocks of whole lines, each line ended by LF alone. A mark in the file wins
 * over `encoding`; with neither it is UTF-8, or else the likeliest code page, which is noted.
 * @param onOpenEnd Called if the last line had no end of its own.
 */
export async function* decodeLines(
  chunks: AsyncGenerator<Buffer>,
  findings: Findings,
  encoding?: string,
  onOpenEnd?: () => void,
): AsyncGenerator<string> {
  if (encoding !== undefined) checkEncoding(encoding);
  const { seen, all } = await peek(chunks, isSample);
  const known = markedEncoding(Buffer.concat(seen)) ?? encoding;
  yield* wholeLines(known ? decodeAs(all, known) : decodeUnmarked(all, findings), onOpenEnd);
}

async function* wholeLines(
  pieces: AsyncIterable<string>,
  onOpenEnd?: () => void,
): AsyncGenerator<string> {
  let rest = '';
  for await (const padded of pieces) {
    const piece = padded.includes('\0') ? withoutPadding(padded) : padded;
    // A CR at the very end may be the first half of a line end, so it waits for the next piece.
    let whole = piece.length;
    while (piece[whole - 1] === '\r') whole--;
    const lines = piece.slice(0, whole);
    const end = Math.max(lines.lastIndexOf('\n'), lines.lastIndexOf('\r')) + 1;
    if (end > 0) yield withLineFeeds(rest + piece.slice(0, end));
    rest = end > 0 ? piece.slice(end) : rest + piece;
    if (rest.length > MAX_LINE_LENGTH) {
      throw new SoPaLError('too-large', 'it has a line of over 32 MiB, so it is not a table');
    }
  }
  // DOS programs end a file with Ctrl-Z.
  if (rest.endsWith('\x1a')) rest = rest.slice(0, -1);
  if (rest !== '' && !rest.endsWith('\r')) onOpenEnd?.();
  if (rest !== '') yield withLineFeeds(`${rest}\n`);
}

/** Fixed-width exports pad text with NULs. Among other control codes, or by the page, they are not that. */
function withoutPadding(text: string): string {
  const bare = text.replaceAll('\0', '');
  if (!/(?![\t\n\r])\p{Cc}/u.test(bare) && !text.includes('\0'.repeat(512))) return bare;
  throw new SoPaLError('unknown-format', 'it is not text, or is damaged; save it as CSV or .xlsx');
}

/** CR CR LF is what a second conversion to Windows line ends leaves, and is one line end. */
function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r{1,2}\n|\r/g, '\n') : text;
}

async function* decodeAs(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as Parameters<typeof iconv.getDecoder>[0]);
  for await (const chunk of chunks) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** ASCII is the same in every candidate, so the choice waits for the first byte beyond it. */
async function* decodeUnmarked(
  chunks: AsyncGenerator<Buffer>,
  findings: Findings,
): AsyncGenerator<string> {
  for await (const chunk of chunks) {
    if (isAscii(chunk)) {
      yield chunk.toString('latin1');
      continue;
    }
    const { seen, all } = await peek(prepend(chunk, chunks), isSample);
    return yield* decodeAs(all, unmarkedEncoding(Buffer.concat(seen), findings));
  }
}

async function* prepend(first: Buffer, rest: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

/** UTF-8 if `sample` is that, but for a few damaged letters. Otherwise a guess, which is noted. */
export function unmarkedEncoding(sample: Buffer, findings: Findings): string {
  // A full sample may end inside a character.
  const whole = new StringDecoder().write(sample);
  const text = sample.length >= SAMPLE_BYTES ? whole : sample.toString();
  const foreign = text.replace(/\p{ASCII}+/gu, '');
  const sound = foreign.replaceAll('\ufffd', '').length;
  if (isUtf8(sample) || sound >= 2 * (foreign.length - sound)) return 'utf-8';
  const { encoding, example } = guessCodePage(sample);
  findings.note(
    `the file is not UTF-8 and was read as ${encoding}, giving ${quote(example)}; if that is wrong, save it as UTF-8 or give --encoding`,
  );
  return encoding;
}
