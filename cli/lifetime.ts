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
    signal?.addEventListener('abort', stop);
  });
}

/** Has a signal that nothing else waits for end the process through its `exit` handlers. */
export function tidyUpOnSignals(): void {
  for (const [signal, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const) {
    process.prependListener(signal, () => {
      if (process.listenerCount(signal) === 1) process.exit(code);
    });
  }
}
