import type { ZodType } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';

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
