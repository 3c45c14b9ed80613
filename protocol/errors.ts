/**
 * The one error class of the project. `code` is stable and meant for programs; `message` is one
 * line for a person. Neither quotes a key, a capability, a token or a peer's bytes.
 */
export class SoPaLError extends Error {
  override readonly name = 'SoPaLError';

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The `code` of any thrown value that has one, ours or Node's. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The message of any thrown value. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EADDRINUSE: 'the port is in use',
  EADDRNOTAVAIL: 'this computer has no such address',
  EAI_AGAIN: 'the name cannot be looked up',
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was cut',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'something else has that name',
  EHOSTUNREACH: 'there is no route to it',
  EISDIR: 'it is a folder',
  ENETUNREACH: 'the network is unreachable',
  ENOENT: 'there is no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a folder',
  ENOTFOUND: 'the name is unknown',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ETIMEDOUT: 'it did not answer in time',
};

/** Wraps a system error as ours: "`what`: the disk is full". One of ours passes unchanged. */
export function wrapError(code: string, what: string, cause: unknown): SoPaLError {
  if (cause instanceof SoPaLError) return cause;
  const reason = SYSTEM_CAUSES[codeOf(cause) ?? ''] ?? messageOf(cause);
  return new SoPaLError(code, `${what}: ${reason}`, { cause });
}
