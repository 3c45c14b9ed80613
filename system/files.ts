import { rename } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf } from '../protocol/errors.js';

const PATIENCE_MS = 15_000;

/** Windows refuses a change to a file that a virus scanner or an indexer has open. This waits. */
export async function whenLetGo<T>(change: () => Promise<T>): Promise<T> {
  const held = process.platform === 'win32' ? ['EPERM', 'EACCES', 'EBUSY'] : [];
  const deadline = performance.now() + PATIENCE_MS;
  for (let pause = 10; ; pause = Math.min(2 * pause, 250)) {
    try {
      return await change();
    } catch (error) {
      if (!held.includes(codeOf(error) ?? '') || performance.now() > deadline) throw error;
    }
    await delay(pause);
  }
}

/** Renames, and waits for whatever holds either name. Use it for every rename. */
export function renamePatiently(from: string, to: string): Promise<void> {
  return whenLetGo(() => rename(from, to));
}
