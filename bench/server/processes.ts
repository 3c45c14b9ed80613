// The servers under test run in processes of their own, as they do in use.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { packageRoot } from '../../server/http/package-root.js';

export const CLI = join(packageRoot(), 'dist/cli.js');

/** The command of release 0.1.0, which is built if it has not been. */
export function releasedCli(): string {
  execFileSync(process.execPath, ['scripts/build-release.js'], {
    cwd: packageRoot(),
    stdio: ['ignore', 2, 2],
  });
  return join(packageRoot(), 'node_modules/.cache/social-pal-released/dist/cli.js');
}

export interface Listening {
  port: number;
  /** From starting the process until it was ready. */
  readySeconds: number;
  /** The most memory that it has had resident so far, or NaN where the system is not Linux. */
  peakMegabytes(): number;
  stop(): Promise<unknown>;
}

/** Runs Node with `args`, until it prints `listening on URL`. */
export async function listening(args: string[]): Promise<Listening> {
  const start = performance.now();
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'exit');
  const kill = (): boolean => child.kill();
  process.once('exit', kill);
  for await (const line of createInterface({ input: child.stdout })) {
    return {
      port: Number(/:(\d+)$/.exec(line)![1]),
      readySeconds: (performance.now() - start) / 1000,
      peakMegabytes() {
        if (process.platform !== 'linux') return Number.NaN;
        const status = readFileSync(`/proc/${child.pid}/status`, 'utf8');
        return (1024 * Number(/VmHWM:\s*(\d+)/.exec(status)![1])) / 1e6;
      },
      stop() {
        process.off('exit', kill);
        kill();
        return ended;
      },
    };
  }
  throw new Error('the server ended before it was ready');
}

export function startGroupServer(dataDir: string, cli = CLI): Promise<Listening> {
  const where = ['--host', '127.0.0.1', '--port', '0', '--log-level', 'warn'];
  return listening([cli, 'server', '--data', dataDir, ...where]);
}

/** Runs `social-pal admin import`. */
export async function importInto(
  dataDir: string,
  file: string,
  cli = CLI,
): Promise<{ people: number; ties: number; seconds: number }> {
  const start = performance.now();
  const args = [cli, 'admin', 'import', file, '--data', dataDir, '--json'];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const [output, [code]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
  if (code !== 0) throw new Error('the import failed');
  return { ...JSON.parse(output.join('')), seconds: (performance.now() - start) / 1000 };
}
