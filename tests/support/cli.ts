// Runs the built command in real processes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { root } from './needs.js';

const CLI = join(root, 'dist/cli.js');
/** On Windows a program cannot send another Ctrl-C, only end it. A message stands in for the signal. */
const SIGNALS_BY_MESSAGE = `data:text/javascript,${encodeURIComponent(`
  process.on('message', (signal) => process.emit(signal, signal) || process.exit(1));
  process.channel?.unref();`)}`;

/** Starts a program. The process is killed when the test ends. */
export function startProgram([program, ...args], { input = '', ...options } = {}) {
  const child = spawn(program, args, options);
  child.stdin.on('error', () => {}).end(input);
  const run = {
    child,
    stdout: '',
    stderr: '',
    /** Resolves to `{ code, stdout, stderr }`. */
    ended: once(child, 'close').then(([code]) => ({
      code,
      stdout: run.stdout,
      stderr: run.stderr,
    })),
    /** The whole lines of standard output so far, as JSON. */
    events: () =>
      run.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    /** Resolves to the match, once standard output has one. */
    waitFor: (pattern) =>
      vi.waitFor(
        () => {
          const match = pattern.exec(run.stdout);
          if (match) return match;
          throw new Error(`no ${pattern} in:\n${run.stdout}\n${run.stderr}`);
        },
        { timeout: 60_000 },
      ),
    stop: (signal = 'SIGTERM') => {
      if (child.connected && signal !== 'SIGKILL') child.send(signal, () => {});
      else child.kill(signal);
      return run.ended;
    },
  };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      run[stream] += text;
    });
  }
  onTestFinished(async () => {
    await run.stop('SIGKILL');
  });
  return run;
}

/** Starts `social-pal ARGS`, behind the command `via`. */
export function startCli(args, { via = [], ...options } = {}) {
  if (process.platform === 'win32') {
    const stdio = ['pipe', 'pipe', 'pipe', 'ipc'];
    const command = [process.execPath, '--import', SIGNALS_BY_MESSAGE, CLI, ...args];
    const { env = process.env } = options;
    const TEMP = env.TMPDIR ?? env.TEMP;
    return startProgram(command, { stdio, ...options, env: { ...env, TEMP } });
  }
  return startProgram([...via, process.execPath, CLI, ...args], options);
}

/** Runs `social-pal ARGS` to its end. */
export function runCli(args, options = {}) {
  return startCli(args, options).ended;
}
