// vCard 2.1, 3.0 (RFC 2426) and 4.0 (RFC 6350), as far as names and addresses go.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { SoPaLError } from '../../protocol/errors.js';
import { decodeLines, markedEncoding, unmarkedEncoding } from '../decode.js';
import { type Findings, quote } from '../findings.js';
import { findEmails, parseLinkedIn, tidy } from '../identifiers.js';
import { type Input, readChunks } from '../input.js';
import type { ContactList } from './list.js';

/** An optional group, the name, parameters that may hold a quoted colon, and the value. */
const PROPERTY = /^(?:[\w-]+\.)?([\w-]+)[ \t]*((?:;(?:"[^"]*"|[^:"])*)?):/;
const WANTED = new Set(['FN', 'N', 'EMAIL', 'URL', 'X-SOCIALPROFILE', 'SOCIALPROFILE']);
const MAX_VALUE_LENGTH = 8192;
const MAX_PER_CARD = 1000;

interface Property {
  name: string;
  parameters: string;
  value: string;
}

const isQuotedPrintable = ({ parameters }: Property): boolean =>
  /quoted-printable/i.test(parameters);

/** Adds a contact to `list` for each card in the file. */
export async function readVCards(
  input: Input,
  list: ContactList,
  findings: Findings,
  encoding?: string,
): Promise<void> {
  // Each value may have a charset of its own, and a fold may split a character. So unless a mark
  // says what the file is, lines are read a byte to a character, and values decoded once whole.
  const wide = markedEncoding(input.magic)?.match(/16|32/);
  const unfolder = new Unfolder(list, findings);
  for await (const block of decodeLines(withoutMark(input), findings, 'latin1')) {
    for (const line of block.split('\n')) unfolder.add(wide ? bytesOf(line) : line);
  }
  const cards = unfolder.finish();
  const legacy = cards
    .flat()
    .map((property) => valueBytes(property))
    .filter((bytes) => !isUtf8(bytes));
  let fallback = encoding;
  const decode = (property: Property): string => {
    const bytes = valueBytes(property);
    if (isUtf8(bytes)) return bytes.toString();
    const charset = /charset="?([^;"]+)/i.exec(property.parameters)?.[1] ?? '';
    if (!/utf-?8/i.test(charset) && iconv.encodingExists(charset)) {
      return iconv.decode(bytes, charset);
    }
    fallback ??= unmarkedEncoding(Buffer.concat(legacy.flatMap((one) => [one, SPACE])), findings);
    return iconv.decode(bytes, fallback);
  };
  for (const [at, card] of cards.entries()) {
    const values = (...names: string[]): string[] =>
      card.filter(({ name }) => names.includes(name)).map(decode);
    const emails = values('EMAIL').flatMap((value) => {
      const found = findEmails(unescaped(value));
      if (found.length === 0 && tidy(value) !== '') {
        findings.note(`card ${at + 1}: ${quote(value)} is not an e-mail address`, 'bad addresses');
      }
      return found;
    });
    const urls = values('URL', 'X-SOCIALPROFILE', 'SOCIALPROFILE').map(unescaped);
    const name = values('FN').map(unescaped).find(Boolean) ?? nameFromParts(values('N')[0] ?? '');
    list.add(
      name,
      emails,
      urls.flatMap((url) => parseLinkedIn(url) ?? []),
    );
  }
}

const SPACE = Buffer.from(' ');

const bytesOf = (text: string): string => Buffer.from(text).toString('latin1');

async function* withoutMark(input: Input): AsyncGenerator<Buffer> {
  let skip = markedEncoding(input.magic) === 'utf-8' ? 3 : 0;
  for await (const chunk of readChunks(input)) {
    yield chunk.subarray(skip);
    skip = 0;
  }
}

function valueBytes(property: Property): Buffer {
  const byte = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  const { value } = property;
  return Buffer.from(
    isQuotedPrintable(property) ? value.replace(/=([\da-f]{2})/gi, byte) : value,
    'latin1',
  );
}

function unescaped(value: string): string {
  return tidy(value.replace(/\\(.)/g, (_, one) => (/n/i.test(one) ? ' ' : one)));
}

/** N holds family name; given name; further names; prefix; suffix, and each may be a list. */
function nameFromParts(value: string): string {
  const parts = [...`${value};`.matchAll(/((?:\\.|[^\\;])*);/g)].map((match) => match[1]!);
  const [family, given, further] = parts.map((part) => part.replace(/(?<!\\),/g, ' '));
  return unescaped([given, further, family].join(' '));
}

/** Joins folded lines into properties, and keeps those of each card that are wanted. */
class Unfolder {
  readonly #cards: Property[][] = [];
  /** 0 between cards, and more than 1 inside the card of someone's agent. */
  #depth = 0;
  #line = '';
  #afterAgent = false;

  constructor(
    private readonly list: ContactList,
    private readonly findings: Findings,
  ) {}

  add(line: string): void {
    const isMarker = /^(?:\xef\xbb\xbf)?(?:BEGIN|END):VCARD[ \t]*$/i.test(line);
    const softBreak = /= ?$/.exec(this.#line.slice(-2))?.[0];
    if (!isMarker && softBreak && this.#continuesUnindented()) {
      const start = this.#line.slice(0, -softBreak.length).slice(0, MAX_VALUE_LENGTH);
      if (line !== '') this.#line = start + line;
    } else if (/^[ \t]/.test(line)) {
      // A space before a fold belongs to a name, but never to an address.
      const isPadded = this.#line.endsWith(' ') && this.#property()?.name === 'EMAIL';
      if (isPadded) this.#line = this.#line.slice(0, -1);
      if (this.#line.length < MAX_VALUE_LENGTH) this.#line += line.slice(1);
    } else if (line !== '') {
      this.#take();
      this.#line = isMarker ? line.replace(/^\xef\xbb\xbf/, '') : line;
    }
  }

  finish(): Property[][] {
    this.#take();
    if (this.#depth > 0) this.#noteUnfinished();
    return this.#cards;
  }

  #property(): Property | undefined {
    const line = this.#line.slice(0, MAX_VALUE_LENGTH);
    const [whole, name, parameters = ''] = PROPERTY.exec(line) ?? [];
    if (!whole || !name) return undefined;
    return { name: name.toUpperCase(), parameters, value: line.slice(whole.length) };
  }

  #continuesUnindented(): boolean {
    const property = this.#property();
    return property !== undefined && isQuotedPrintable(property);
  }

  #noteUnfinished(): void {
    const card = this.#cards.length;
    this.findings.note(`card ${card} has no end, so it may be cut short`, 'cards without an end');
  }

  #take(): void {
    const property = this.#property();
    if (!property) return;
    const ofCard = /^\s*vcard\s*$/i.test(property.value);
    if (property.name === 'BEGIN' && ofCard && this.#afterAgent) {
      this.#depth++;
    } else if (property.name === 'BEGIN' && ofCard) {
      if (this.#depth > 0) this.#noteUnfinished();
      this.#depth = 1;
      this.list.checkRoom(this.#cards.push([]));
    } else if (property.name === 'END' && ofCard) {
      this.#depth = Math.max(0, this.#depth - 1);
    } else if (this.#depth === 1 && WANTED.has(property.name)) {
      if (this.#cards.at(-1)!.push(property) > MAX_PER_CARD) {
        const what = `over ${MAX_PER_CARD} names and addresses`;
        throw new SoPaLError('too-large', `card ${this.#cards.length} has ${what}`);
      }
    }
    this.#afterAgent = property.name === 'AGENT' && property.value.trim() === '';
  }
}
