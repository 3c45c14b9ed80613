import type { ErrorRequestHandler } from 'express';
import type { Logger } from 'pino';
import { codeOf, SoPaLError } from '../../protocol/errors.js';

/** Any other code of ours is the request's fault, and gets 400. */
const STATUS: Record<string, number> = {
  unauthorised: 401,
  forbidden: 403,
  suspended: 403,
  'not-found': 404,
  'unknown-person': 404,
  'invite-used': 410,
  'invite-expired': 410,
  'too-large': 413,
  'rate-limited': 429,
  'server-error': 500,
  'not-scrubbed': 500,
  busy: 503,
  unavailable: 503,
  'disk-full': 507,
};

function asOurs(error: unknown, log: Logger): SoPaLError {
  if (error instanceof SoPaLError) {
    if (error.code !== 'unavailable' && error.code !== 'disk-full') return error;
    log.error({ code: error.code, cause: codeOf(error.cause) }, 'the database failed');
    // The cause may name the database's host or account, which is not for callers.
    return error.code === 'unavailable' && error.cause
      ? new SoPaLError('unavailable', 'the server cannot reach its database: try again shortly')
      : error;
  }
  // Express and its body parser mark a bad request with a status.
  const { status = 500, stack = '' } = error as { status?: number; stack?: string };
  if (status === 413) return new SoPaLError('too-large', 'the request is too large');
  if (status < 500) return new SoPaLError('bad-request', 'the request cannot be read');
  // A database's message may quote a row, so only the code and the place are logged.
  const frames = stack.split('\n').filter((line) => line.startsWith('    at '));
  log.error({ code: codeOf(error), frames }, 'a request failed');
  return new SoPaLError('server-error', 'the server could not do that: its log says why');
}

/** Answers every failure with `{ code, message }`. */
export function answerErrors(log: Logger): ErrorRequestHandler {
  return (error: unknown, _request, response, _next) => {
    const { code, message } = asOurs(error, log);
    const status = STATUS[code] ?? 400;
    if (response.headersSent) return void response.destroy();
    if (status === 503 || status === 429) response.set('Retry-After', '2');
    response.status(status).json({ code, message });
  };
}
