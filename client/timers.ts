export type Timer = ReturnType<typeof setTimeout>;

/** A timer that keeps no process alive. A browser's timers are numbers, and keep nothing alive. */
export function inBackground(action: () => void, ms: number): Timer {
  const timer = setTimeout(action, ms);
  return timer.unref?.() ?? timer;
}

/** Resolves after `ms`, or as soon as `signal` is aborted. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', wake);
  });
}
