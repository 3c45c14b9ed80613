import { json, type RequestHandler } from 'express';
import type { ZodType } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';

/** Enough for any request but an address book. */
const USUAL_ELEMENTS = 2000;
const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = Buffer.from('"\\,[{');
const NULL_ESCAPE = 'u0000';

/**
 * What a body costs to parse and check goes by its elements more than by its bytes, so they are
 * counted first. PostgreSQL cannot hold a null character, so neither kind of database is given one.
 */
function inspect(body: Buffer, charset: string, mostElements: number): void {
  if (charset !== 'utf-8') throw new SoPaLError('bad-request', 'the request must be in UTF-8');
  let elements = 0;
  let inText = false;
  for (let at = 0; at < body.length; at++) {
    const byte = body[at];
    if (byte === QUOTE) {
      inText = !inText;
    } else if (byte === BACKSLASH) {
      at++;
      let same = 0;
      while (body[at + same] === NULL_ESCAPE.charCodeAt(same)) same++;
      if (same === NULL_ESCAPE.length) throw new SyntaxError('null character');
    } else if (!inText && (byte === COMMA || byte === BRACKET || byte === BRACE)) {
      if (++elements <= mostElements) continue;
      throw new SoPaLError('too-large', 'the request has too many elements');
    }
  }
}

/**
 * Reads a JSON body of up to `limit` bytes and about `elements` values. A longer one is refused
 * without waiting for its end.
 */
export function jsonBody(
  limit: number,
  elements = USUAL_ELEMENTS,
): RequestHandler<Record<string, string>> {
  const parse = json({
    limit,
    inflate: false,
    verify: (_request, _response, body, charset) => inspect(body, charset, elements),
  });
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

/**
 * @param within Where `input` lies in the request, if it is a part.
 * @throws {SoPaLError} `bad-request`, naming the first field that is wrong.
 */
export function parseRequest<T>(schema: ZodType<T>, input: unknown, within: PropertyKey[] = []): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new SoPaLError(
    'bad-request',
    `bad ${[...within, ...issue!.path].join('.') || 'request'}: ${issue!.message}`,
  );
}
