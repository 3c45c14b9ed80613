import { constants } from 'node:os';

/**
 * Resolves on Ctrl-C or SIGTERM, after `seconds`, or on `signal`. A second Ctrl-C ends the process at once.
 * It keeps the process alive meanwhile.
 */
export function untilStopped(seconds?: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      clearInterval(timer);
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    const timer =
      seconds === undefined ? setInterval(() => {}, 2 ** 30) : setInterval(stop, 1000 * seconds);
    process.on('SIGINT', stop).on('SIGTERM', stop);
    // A dependency of `conf` raises each signal again, so no listener may outlast `stop`.
    process.off('SIGINT', exitFor).off('SIGTERM', exitFor);
    signal?.addEventListener('abort', stop);
  });
}

/** Has a signal that comes before `untilStopped` end the process through its `exit` handlers. */
export function tidyUpOnSignals(): void {
  process.on('SIGINT', exitFor).on('SIGTERM', exitFor);
}

function exitFor(signal: NodeJS.Signals): void {
  process.exit(128 + constants.signals[signal]);
}
