import { useEffect, useRef, useState } from 'preact/hooks';

/** Calls `listener` whenever someone uses the kiosk. Returns the way to stop. */
export function onUse(listener: () => void): () => void {
  const stop = new AbortController();
  for (const type of ['pointerdown', 'keydown', 'wheel']) {
    window.addEventListener(type, listener, { capture: true, passive: true, signal: stop.signal });
  }
  return () => stop.abort();
}

/** Calls `close` once nobody has used the kiosk for `seconds`. */
export function useCloseWhenIdle(seconds: number, close: () => void): void {
  const latest = useRef(close);
  latest.current = close;
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const restart = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => latest.current(), 1000 * seconds);
    };
    const stop = onUse(restart);
    restart();
    return () => {
      stop();
      clearTimeout(timer);
    };
  }, [seconds]);
}

/** The whole seconds until `time`, kept up to date. */
export function useSecondsUntil(time: number): number {
  const [, setTick] = useState(0);
  const left = Math.max(0, time - Date.now());
  useEffect(() => {
    const timer = setTimeout(() => setTick((tick) => tick + 1), (left % 1000 || 1000) + 5);
    return () => clearTimeout(timer);
  });
  return Math.ceil(left / 1000);
}
