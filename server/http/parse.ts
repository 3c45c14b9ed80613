import { json, type RequestHandler } from 'express';
import type { ZodType } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';

/** PostgreSQL cannot hold a null character, so neither kind of database is given one. */
function storable(_key: string, value: unknown): unknown {
  if (typeof value === 'string' && value.includes('\0')) throw new SyntaxError('null character');
  return value;
}

/** Reads a JSON body of up to `limit` bytes. A longer one is refused without waiting for its end. */
export function jsonBody(limit: number): RequestHandler<Record<string, string>> {
  const parse = json({ limit, inflate: false, reviver: storable });
  return (request, response, next) => {
    const tooLarge = (): SoPaLError => new SoPaLError('too-large', 'the request is too large');
    if (Number(request.headers['content-length']) > limit) throw tooLarge();
    let settled = false;
    const settle = (error?: unknown): void => {
      if (settled) return;
      settled = true;
      next(error);
    };
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit) settle(tooLarge());
    });
    parse(request, response, settle);
  };
}

/** @throws {SoPaLError} `bad-request`, naming the first field that is wrong. */
export function parseRequest<T>(schema: ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new SoPaLError(
    'bad-request',
    `bad ${issue?.path.join('.') || 'request'}: ${issue?.message}`,
  );
}
