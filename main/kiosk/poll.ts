import { setTimeout as sleep } from 'node:timers/promises';
import { isAbsence } from '../../device/sync-schedule.js';

const EVERY_MS = 1000;

/** Runs `step` every second until it returns true or `signal` ends it, outlasting a lost server. */
export async function poll(signal: AbortSignal, step: () => Promise<boolean>): Promise<void> {
  for (;;) {
    await sleep(EVERY_MS, undefined, { signal }).catch(() => {});
    try {
      if (signal.aborted || (await step())) return;
    } catch (error) {
      if (!signal.aborted && !isAbsence(error)) throw error;
    }
  }
}
