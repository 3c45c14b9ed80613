// Imports generated org charts through the built command, each in a process of its own.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Figure } from './figure.js';
import { CLI } from './server/processes.js';

const ROWS = 100_000;
const REPORTS = 8;
/** Loaded before the command, to print its peak memory in KiB as it ends. */
const PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

interface Run {
  seconds: number;
  megabytes: number;
}

/** Everyone has up to `REPORTS` reports, and the rows are in no useful order. */
function writeChart(path: string, rows: number, headsManager = ''): string {
  const address = (person: number): string => `person.${person}@example.com`;
  writeFileSync(path, 'Employee ID,Name,Email,Job title,Manager Email\n');
  for (let from = 0; from < rows; from += 10_000) {
    const lines = Array.from({ length: 10_000 }, (_, at) => {
      const person = ((from + at) * 7919) % rows;
      const manager = person === 0 ? headsManager : address(Math.floor((person - 1) / REPORTS));
      return `E${person},"Müller, Zoë ${person}",${address(person)},Engineer,${manager}\n`;
    });
    appendFileSync(path, lines.join(''));
  }
  return path;
}

/** What the command must print for a chart of that size. */
function countsOf(rows: number): string {
  const among = (size: number): number => (size * (size - 1)) / 2;
  const lines = rows - 1;
  const ties = lines + Math.floor(lines / REPORTS) * among(REPORTS) + among(lines % REPORTS);
  return JSON.stringify({ people: rows, ties, skipped: 0 });
}

function run(file: string, data: string, expected: string): Run {
  const start = performance.now();
  const args = ['--import', PEAK, CLI, 'admin', 'import', file, '--data', data, '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 600_000,
  });
  const seconds = (performance.now() - start) / 1000;
  if (!(stdout + stderr).includes(expected))
    throw new Error(`no ${expected} in ${stdout}${stderr}`);
  return { seconds, megabytes: (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6 };
}

export default async function importing(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), 'social-pal-bench-'));
  const at = (name: string): string => join(folder, name);
  try {
    const chart = writeChart(at('chart.csv'), ROWS);
    const runs = ['a', 'b', 'c'].map((group) => run(chart, at(group), countsOf(ROWS)));
    const median = runs.sort((one, other) => one.seconds - other.seconds)[1]!;
    const again = run(chart, at('a'), countsOf(ROWS));
    const large = run(writeChart(at('large.csv'), 10 * ROWS), at('large'), countsOf(10 * ROWS));

    const cycle = writeChart(at('cycle.csv'), ROWS, `person.${ROWS - 1}@example.com`);
    writeFileSync(
      at('bomb.gz'),
      Buffer.concat(Array(1000).fill(gzipSync('1,2\n'.repeat(250_000)))),
    );
    writeFileSync(at('huge.csv'), '');
    truncateSync(at('huge.csv'), 2 ** 31 + 1);
    const refusal = (name: string, file: string, words: string): Figure => ({
      name: `refusing ${name}`,
      value: run(file, at('a'), words).seconds,
      unit: 's',
    });

    return [
      { name: 'org chart of 100,000 rows, time', value: median.seconds, unit: 's', atMost: 10 },
      { name: 'its peak memory', value: median.megabytes, unit: 'MB', atMost: 500 },
      {
        name: 'the same file again, against the first time',
        value: again.seconds / median.seconds,
        unit: '×',
      },
      {
        name: 'ten times the rows, time',
        value: large.seconds / median.seconds,
        unit: '×',
        atMost: 12,
      },
      { name: 'ten times the rows, peak memory', value: large.megabytes, unit: 'MB' },
      refusal('a cycle in 100,000 rows', cycle, 'form a cycle'),
      refusal('a 1 GB gzip bomb', at('bomb.gz'), 'zip bomb'),
      refusal('a file past the limit', at('huge.csv'), 'limit of 2 GiB'),
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
