// A backup is gzipped JSON, a value to a line: a header, batches of rows table by table, and an
// end. It holds nothing that belongs to one kind of database.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { z } from 'zod';
import { codeOf, SoPaLError, wrapError } from '../../protocol/errors.js';

export const FORMAT = 'social-pal-backup';
export const FORMAT_VERSION = 1;

const headerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.int(),
  schema: z.int().min(1),
  madeAt: z.number(),
});
export type Header = z.infer<typeof headerSchema>;

const batchSchema = z.object({
  table: z.string(),
  columns: z.array(z.string()),
  rows: z.custom<unknown[][]>((rows) => Array.isArray(rows) && rows.every(Array.isArray)),
});
export type Batch = z.infer<typeof batchSchema>;

const endSchema = z.object({ end: z.literal(true), rows: z.int() });
export type End = z.infer<typeof endSchema>;

/** How many rows each table has. */
export type Counts = Record<string, number>;

export function damaged(path: string, cause?: unknown): SoPaLError {
  return new SoPaLError('bad-backup', `${path} is not a whole Social PaL backup`, { cause });
}

async function* valuesOf(path: string): AsyncGenerator<unknown> {
  const input = pipeline(createReadStream(path), createGunzip(), () => {});
  try {
    // Not by `readline`, which from Node 24 on also ends a line at U+2028 inside a name.
    let rest = '';
    for await (const text of input.setEncoding('utf8') as AsyncIterable<string>) {
      const lines = text.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      for (const line of lines) yield JSON.parse(line);
    }
    if (rest) yield JSON.parse(rest);
  } catch (error) {
    const unreadable = /^E[A-Z]+$/.test(codeOf(error) ?? '');
    throw unreadable
      ? wrapError('cannot-read', `cannot read ${path}`, error)
      : damaged(path, error);
  } finally {
    input.destroy();
  }
}

/** @throws {SoPaLError} `cannot-read` or `bad-backup`. */
export async function readHeader(path: string): Promise<Header> {
  for await (const value of valuesOf(path)) {
    const { data } = headerSchema.safeParse(value);
    if (data) return data;
    break;
  }
  throw damaged(path);
}

/** It ends without throwing only if the file was whole. @throws {SoPaLError} As `readHeader` does. */
export async function* readBatches(path: string): AsyncGenerator<Batch> {
  let rows = 0;
  let last: unknown;
  for await (const value of valuesOf(path)) {
    last = value;
    const { data } = batchSchema.safeParse(value);
    if (!data) continue;
    rows += data.rows.length;
    yield data;
  }
  if (endSchema.safeParse(last).data?.rows !== rows) throw damaged(path);
}
