import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Throng } from './throng-process.js';

/** Runs `action` while `count` stand-ins call every device that comes up on loopback. */
export async function withThrong<T>(
  profiles: string[],
  count: number,
  action: () => Promise<T>,
): Promise<T> {
  const child = fork(new URL('throng-process.ts', import.meta.url));
  try {
    child.send({ profiles, count } satisfies Throng);
    await once(child, 'message', { signal: AbortSignal.timeout(120_000) });
    return await action();
  } finally {
    child.kill();
  }
}
