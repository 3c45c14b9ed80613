import { rmSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { startCli } from './cli.js';
import { needProgram } from './needs.js';

/** The loader fills in `$LIB`. */
const LD_PRELOAD = '/usr/$LIB/faketime/libfaketimeMT.so.1';

/**
 * A `startCli` whose commands have a clock that is off, such as by `+3d`. faketime's own wrapper
 * passes no signal on, and fails if a killed process of the same id has left its semaphore behind.
 */
export function offBy(context, FAKETIME) {
  needProgram(context, 'faketime');
  const env = { ...process.env, LD_PRELOAD, FAKETIME, DONT_FAKE_MONOTONIC: '1' };
  return (args) => {
    const run = startCli(args, { env });
    onTestFinished(() => {
      for (const name of ['sem.faketime_sem', 'faketime_shm']) {
        rmSync(`/dev/shm/${name}_${run.child.pid}`, { force: true });
      }
    });
    return run;
  };
}
