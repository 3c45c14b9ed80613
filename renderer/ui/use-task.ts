import { useState } from 'preact/hooks';

export interface Task {
  busy: boolean;
  /** Why the last run failed, as a sentence. */
  error: string | null;
  /** Runs `work` unless a run is under way. Resolves to whether it succeeded. */
  run(work: () => unknown): Promise<boolean>;
}

/** One of our lower-case error messages as a sentence. */
export function asSentence(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.?!]$/.test(message) ? '' : '.');
}

/** Tracks something that a button starts: whether it is under way, and why it failed. */
export function useTask(): Task {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string | null>(null);

  async function run(work: () => unknown): Promise<boolean> {
    if (busy) return false;
    setBusy(true);
    setError(null);
    try {
      await work();
      return true;
    } catch (cause) {
      setError(asSentence(cause instanceof Error ? cause.message : String(cause)));
      return false;
    } finally {
      setBusy(false);
    }
  }

  return { busy, error, run };
}
