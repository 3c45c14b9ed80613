import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { codeOf, SoPaLError, wrapError } from '../protocol/errors.js';

const MIB = 2 ** 20;
const GIB = 2 ** 30;
const CHUNK_BYTES = 64 * 1024;
/** Real tables pack to a fifth or a thirtieth of their size; a bomb packs to a thousandth. */
const MAX_PACKING = 100;
const HARMLESS_BYTES = 4 * MIB;

/** A file's path, or its bytes. */
export type Content = string | Uint8Array;

/** A file whose size has been checked. */
export interface Input {
  content: Content;
  size: number;
  /** The first few bytes, which tell what kind of file it is. */
  magic: Buffer;
  /** The most bytes that it may hold, before and after unpacking. */
  limit: number;
  /** Told the share of the file that has been read, from 0 to 1. */
  onProgress?: (share: number) => void;
}

/** @throws {SoPaLError} `too-large` if `content` is past `limit` bytes. */
export async function openInput(content: Content, limit: number): Promise<Input> {
  const magic = Buffer.alloc(8);
  let size: number;
  if (typeof content === 'string') {
    const stats = await stat(content);
    if (!stats.isFile()) {
      const kind = stats.isDirectory() ? 'a folder' : 'a pipe or a device; save it to a file first';
      throw new SoPaLError('unreadable-file', `it is ${kind}`);
    }
    size = stats.size;
    const file = await open(content);
    await file.read(magic, 0, magic.length, 0).finally(() => file.close());
  } else {
    size = content.length;
    magic.set(content.subarray(0, magic.length));
  }
  if (size > limit) throw tooLarge('is larger than', limit);
  return { content, size, magic, limit };
}

function tooLarge(how: string, limit: number): SoPaLError {
  const amount = limit >= GIB ? `${limit / GIB} GiB` : `${limit / MIB} MiB`;
  return new SoPaLError('too-large', `it ${how} the limit of ${amount}`);
}

/** Refuses a file in which `packed` bytes give `bytes` when unpacked, if that is too many. */
export function checkUnpackedSize(input: Input, bytes: number, packed = input.size): void {
  if (bytes > input.limit) throw tooLarge('unpacks to more than', input.limit);
  if (bytes > HARMLESS_BYTES && bytes > packed * MAX_PACKING) {
    const reason = `it unpacks to over ${MAX_PACKING} times its size, which is too large to be a real table (a zip bomb?)`;
    throw new SoPaLError('too-large', reason);
  }
}

/** The file's bytes, unpacked if it is gzipped. The event loop runs between chunks. */
export async function* readChunks(input: Input): AsyncGenerator<Buffer> {
  if (input.magic.readUInt16BE() !== 0x1f8b) return yield* storedChunks(input);
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure on either side destroys `gunzip`, and so comes out of the loop below.
  pipeline(Readable.from(storedChunks(input), { objectMode: false }), gunzip, () => {});
  let unpacked = 0;
  try {
    for await (const chunk of gunzip) {
      unpacked += chunk.length;
      checkUnpackedSize(input, unpacked, gunzip.bytesWritten + CHUNK_BYTES);
      yield chunk;
    }
  } catch (cause) {
    if (!codeOf(cause)?.startsWith('Z_')) throw cause;
    throw new SoPaLError('damaged-file', 'its gzip data is damaged or cut short', { cause });
  }
}

async function* storedChunks({ content, size, onProgress }: Input): AsyncGenerator<Buffer> {
  const chunks =
    typeof content === 'string'
      ? createReadStream(content, { highWaterMark: CHUNK_BYTES })
      : slices(content);
  let done = 0;
  for await (const chunk of chunks) {
    done += chunk.length;
    onProgress?.(Math.min(1, done / size));
    yield chunk;
  }
}

async function* slices(bytes: Uint8Array): AsyncGenerator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    yield Buffer.from(
      bytes.buffer,
      bytes.byteOffset + at,
      Math.min(CHUNK_BYTES, bytes.length - at),
    );
    await setImmediate();
  }
}

/** Runs a reader, and makes whatever it throws one of our errors that names the file. */
export async function reading<T>(name: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    const what = `cannot read ${name}`;
    if (!(cause instanceof SoPaLError)) throw wrapError('unreadable-file', what, cause);
    throw new SoPaLError(cause.code, `${what}: ${cause.message}`, { cause });
  }
}

/** Looks ahead: the first items of `source`, until there are `enough`, and then all from the start. */
export async function peek<T>(
  source: AsyncGenerator<T>,
  enough: (seen: T[]) => boolean,
): Promise<{ seen: T[]; all: AsyncGenerator<T> }> {
  const seen: T[] = [];
  while (!enough(seen)) {
    const next = await source.next();
    if (next.done) break;
    seen.push(next.value);
  }
  async function* all(): AsyncGenerator<T> {
    try {
      yield* seen;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { seen, all: all() };
}
