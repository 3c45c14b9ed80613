// Runs the fuzz targets of one file in a process of its own, so that it can be capped and killed.
// Usage: run.ts FILE RUNS SEED. It prints a line of JSON for each target that passes.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { endings } from './mutation.js';

/** Processor time, which a busy machine does not stretch. */
const SLOWEST_INPUT_MS = 2000;

const [file, runs, seed] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'social-pal-fuzz-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

const { targets } = await import(`./${file}.js`);
for (const [name, { inputs, check }] of Object.entries(await targets(folder))) {
  let count = 0;
  const timed = async (input) => {
    const before = process.cpuUsage();
    await check(input);
    if (process.cpuUsage(before).user / 1000 > SLOWEST_INPUT_MS) throw new Error('far too slow');
    if (++count % 100 === 0) process.send?.('alive');
    if (count % 100 === 0) await new Promise((resolve) => setImmediate(resolve));
  };
  const settings = { numRuns: Number(runs), seed: Number(seed), includeErrorInReport: true };
  await fc.assert(fc.asyncProperty(inputs, timed), settings);
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(JSON.stringify({ name, count, megabytes, endings }));
  for (const ending of Object.keys(endings)) delete endings[ending];
}
process.stdout.write('', () => process.exit(0));
