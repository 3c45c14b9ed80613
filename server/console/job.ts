import type { Response } from 'express';
import { SoPaLError } from '../../protocol/errors.js';

const REPORT_EVERY_MS = 100;
/** Proxies cut an answer that stays silent for long, as while waiting for another import. */
const PULSE_EVERY_MS = 10_000;

export interface Progress {
  /** Empty until the work has begun. */
  step: string;
  /** Of that step, from 0 to 1. */
  share: number;
}

/** A job's answer is one of these on each line. The last has the result or the error. */
export type JobLine<Result> =
  { progress: Progress } | { result: Result } | { error: { code: string; message: string } };

export interface Job {
  /** Aborted when the browser goes away. */
  signal: AbortSignal;
  report(step: string, share: number): void;
}

/** Answers with the progress of long work, then with how it ended. No state outlives the request. */
export async function streamJob<Result>(
  response: Response,
  work: (job: Job) => Promise<Result>,
): Promise<void> {
  const stop = new AbortController();
  const send = (line: JobLine<Result>): void => void response.write(`${JSON.stringify(line)}\n`);
  let progress: Progress = { step: '', share: 0 };
  let reportedAt = 0;
  const report = (step: string, share: number): void => {
    progress = { step, share };
    if (performance.now() - reportedAt < REPORT_EVERY_MS) return;
    reportedAt = performance.now();
    send({ progress });
  };
  response.on('close', () => stop.abort());
  response.set({ 'Content-Type': 'text/plain; charset=utf-8', 'X-Accel-Buffering': 'no' });
  const pulse = setInterval(() => send({ progress }), PULSE_EVERY_MS);
  try {
    send({ result: await work({ signal: stop.signal, report }) });
  } catch (error) {
    if (!(error instanceof SoPaLError)) throw error;
    send({ error: { code: error.code, message: error.message } });
  } finally {
    clearInterval(pulse);
  }
  response.end();
}
