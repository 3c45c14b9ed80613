// FUZZ_RUNS=100000 makes the long run, and FUZZ_SEED another sequence of inputs.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const { FUZZ_RUNS, FUZZ_SEED = '1' } = process.env;
const HEAP_MB = 256;
const MEMORY_MB = 512;
const HANG_MS = 90_000;

/** Returns how the inputs of each target ended. */
async function fuzz(file, quickRuns) {
  const runs = Number(FUZZ_RUNS ?? quickRuns);
  const child = fork(join(import.meta.dirname, 'run.ts'), [file, String(runs), FUZZ_SEED], {
    execArgv: ['--import', 'tsx', `--max-old-space-size=${HEAP_MB}`],
    silent: true,
  });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), HANG_MS);
  child.on('message', () => watchdog.refresh());
  onTestFinished(() => void child.kill('SIGKILL'));
  const [stdout, stderr, [code, signal]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, 'exit'),
  ]);
  clearTimeout(watchdog);
  expect({ code, signal }, stderr.join('')).toEqual({ code: 0, signal: null });

  const reports = stdout
    .join('')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  for (const report of reports) {
    if (FUZZ_RUNS) console.log(JSON.stringify(report));
    expect(report.count).toBe(runs);
    expect(report.megabytes).toBeLessThan(MEMORY_MB);
    expect(Object.keys(report.endings).length, report.name).toBeGreaterThan(1);
  }
  return Object.fromEntries(reports.map(({ name, endings }) => [name, Object.keys(endings)]));
}

const unhurried = { timeout: 0 };

test('no input makes a parser throw an untyped error, hang or grow', unhurried, async () => {
  const endings = await fuzz('parsers', 2000);
  expect(endings.mdns).toEqual(expect.arrayContaining(['undecodable', 'sighted', 'asked']));
});

test(
  'the listener, the relay and its client outlive whatever they are sent',
  unhurried,
  async () => {
    const endings = await fuzz('sockets', 400);
    expect(endings.relay).toEqual(expect.arrayContaining(['forwarded', 'cut off']));
  },
);

test(
  'neither tampering nor a dishonest member gets a length that is too short',
  unhurried,
  async () => {
    const endings = await fuzz('channel', 700);
    expect(endings.tampering).toEqual(expect.arrayContaining(['tampered', 'measured']));
    expect(endings['dishonest member']).toEqual(
      expect.arrayContaining(['measured', 'farther', 'malformed', 'overfull-filter', 'bad-proof']),
    );
    expect(endings.notes).toEqual(expect.arrayContaining(['refuse', 'heard']));
  },
);

test(
  'reruns, swapped credentials, held sessions and old bundles get no name, secret or tie',
  unhurried,
  async () => {
    const endings = await fuzz('history', 400);
    expect(endings['changing graph']).toEqual(
      expect.arrayContaining([
        'secret',
        'refuse',
        'tie',
        'old bundle listed',
        'swapped',
        'aborted',
      ]),
    );
  },
);
