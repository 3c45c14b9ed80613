import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Progress } from '../../server/console/job.js';
import { asSentence } from '../ui/use-task.js';
import { runJob } from './api.js';

const STEPS: Record<string, string> = {
  sending: 'Sending the file',
  reading: 'Reading the file',
  people: 'Going through the people',
  ties: 'Going through the ties',
  coverage: 'Measuring',
};

export interface JobState<Result> {
  progress?: Progress;
  result?: Result;
  error?: string;
}

/** Runs a job on the server, anew whenever `request` changes, and stops it if the screen is left. */
export function useJob<Result>(
  name: Parameters<typeof runJob>[0],
  request: { file?: File; headers?: Record<string, string> },
): JobState<Result> {
  const waiting = { progress: { step: '', share: 0 } };
  const [latest, setLatest] = useState<{ request: object; state: JobState<Result> }>();
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    const show = (state: JobState<Result>): void => {
      if (!signal.aborted) setLatest({ request, state });
    };
    runJob<Result>(name, { ...request, signal, onProgress: (progress) => show({ progress }) }).then(
      (result) => show({ result }),
      (error: Error) => show({ error: asSentence(error.message) }),
    );
    return () => stop.abort();
  }, [request]);
  return latest?.request === request ? latest.state : waiting;
}

export function ProgressBar({ step, share }: Progress): JSX.Element {
  return (
    <label class="progress">
      {STEPS[step] ?? 'Starting'}…
      <progress value={share} />
    </label>
  );
}
