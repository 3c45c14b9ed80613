import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { messageOf, SoPaLError } from '../protocol/errors.js';
import { checkUnpackedSize, type Input } from './input.js';

const MAX_ENTRIES = 10_000;
/** A cell holds 32,767 characters at most, so this much XML with no end tag is no workbook's. */
const MAX_ELEMENT_LENGTH = 2 ** 20;

type Attributes = Record<string, string | undefined>;

/** Tags come without their namespace prefix. */
interface XmlHandler {
  open(tag: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(tag: string): void;
}

/** The XML parts of a zip archive. */
export interface Archive {
  has(path: string): boolean;
  /** Parses a part a chunk at a time, and yields the share of it that is done after each. */
  steps(path: string, handler: XmlHandler): AsyncGenerator<number>;
  parse(path: string, handler: XmlHandler): Promise<void>;
  /** The attributes of every element called `tag`. */
  elements(path: string, tag: string): Promise<Attributes[]>;
  close(): void;
}

function damaged(cause: unknown): SoPaLError {
  if (cause instanceof SoPaLError) return cause;
  const reason = messageOf(cause)
    .split(/\.\s|\n/)[0]!
    .toLowerCase();
  return new SoPaLError('damaged-file', `it is damaged or cut short (${reason})`, { cause });
}

/**
 * Refuses a zip bomb by the sizes that it declares, before anything is unpacked. An entry that
 * turns out larger than it declared is stopped by yauzl.
 */
export async function openArchive(input: Input): Promise<Archive> {
  const { content } = input;
  const options = { autoClose: false };
  const opening =
    typeof content === 'string'
      ? yauzl.openPromise(content, options)
      : yauzl.fromBufferPromise(Buffer.from(content), options);
  const zip = await opening.catch((cause) => Promise.reject(damaged(cause)));
  const entries = new Map<string, yauzl.Entry>();
  try {
    if (zip.entryCount > MAX_ENTRIES) {
      throw new SoPaLError('too-large', `it holds over ${MAX_ENTRIES} files, so it is no workbook`);
    }
    let unpacked = 0;
    for await (const entry of zip.eachEntry()) {
      entries.set(entry.fileName.toLowerCase(), entry);
      unpacked += entry.uncompressedSize;
      checkUnpackedSize(input, unpacked);
    }
  } catch (cause) {
    zip.close();
    throw damaged(cause);
  }

  async function* steps(path: string, handler: XmlHandler): AsyncGenerator<number> {
    const entry = entries.get(path.toLowerCase());
    if (!entry) throw damaged('a part of the workbook is missing');
    let [done, sinceEndTag] = [0, 0];
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    const parser = new SaxesParser({ position: false });
    parser.on('opentag', (tag) => handler.open(local(tag.name), tag.attributes as Attributes));
    parser.on('text', (text) => handler.text?.(text));
    parser.on('cdata', (text) => handler.text?.(text));
    parser.on('closetag', (tag) => {
      sinceEndTag = 0;
      handler.close?.(local(tag.name));
    });
    const decoder = new TextDecoder();
    try {
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        done += chunk.length;
        sinceEndTag += chunk.length;
        parser.write(decoder.decode(chunk, { stream: true }));
        if (sinceEndTag > MAX_ELEMENT_LENGTH) {
          throw new SoPaLError('too-large', 'it has a cell of over 1 MiB');
        }
        yield done / entry.uncompressedSize;
      }
      parser.close();
    } catch (cause) {
      throw damaged(cause);
    }
  }

  async function parse(path: string, handler: XmlHandler): Promise<void> {
    for await (const _ of steps(path, handler));
  }

  return {
    has: (path) => entries.has(path.toLowerCase()),
    steps,
    parse,
    async elements(path, wanted) {
      const found: Attributes[] = [];
      await parse(path, { open: (tag, attributes) => tag === wanted && found.push(attributes) });
      return found;
    },
    close: () => zip.close(),
  };
}
