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
    for (const name of ['SIGINT', 'SIGTERM'] as const) {
      // A dependency of `conf` would raise the signal again, which on Windows ends the process at once.
      const others = process.listeners(name);
      process.on(name, stop);
      for (const other of others) process.off(name, other);
    }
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
