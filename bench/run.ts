// Runs the benchmarks, each in a process of its own: npm run bench -- [NAME...] [--json]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { tabulate } from '../main/terminal-text.js';
import { messageOf } from '../protocol/errors.js';
import type { Figure } from './figure.js';

type Outcome = { figures: Figure[] } | { error: string };

const SUFFIX = '.bench.ts';
const { values, positionals } = parseArgs({
  options: { json: { type: 'boolean' }, child: { type: 'string' } },
  allowPositionals: true,
});

async function measureHere(name: string): Promise<Outcome> {
  try {
    const module = (await import(`./${name}${SUFFIX}`)) as { default: () => Promise<Figure[]> };
    return { figures: await module.default() };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

async function measureApart(name: string): Promise<Outcome> {
  const child = fork(import.meta.filename, ['--child', name], {
    execArgv: [...process.execArgv, '--expose-gc'],
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  let outcome: Outcome = { error: 'it ended without a result' };
  child.on('message', (message: Outcome) => {
    outcome = message;
  });
  await once(child, 'exit');
  return outcome;
}

function meetsTarget({ value, atLeast = -Infinity, atMost = Infinity }: Figure): boolean {
  return value >= atLeast && value <= atMost;
}

function rowOf(figure: Figure): string[] {
  const { name, value, unit, atLeast, atMost, aim } = figure;
  const shown = `${value.toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}`;
  const target = [atLeast !== undefined && `≥ ${atLeast}`, atMost !== undefined && `≤ ${atMost}`]
    .filter(Boolean)
    .join(', ');
  const verdict = target && (meetsTarget(figure) ? 'met' : 'MISSED');
  return [`  ${name}`, shown, target, verdict, aim === undefined ? '' : `aim ${aim}`];
}

async function measureAll(): Promise<void> {
  const known = readdirSync(import.meta.dirname)
    .filter((file) => file.endsWith(SUFFIX))
    .map((file) => file.slice(0, -SUFFIX.length));
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    console.error(`there is no benchmark ${unknown}: choose from ${known.join(', ')}`);
    process.exit(2);
  }
  const machine = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
  const results: Record<string, Outcome> = {};
  if (!values.json) console.log(machine);
  for (const name of positionals.length > 0 ? positionals : known) {
    console.error(`Running ${name}…`);
    const outcome = await measureApart(name);
    results[name] = outcome;
    if ('error' in outcome) process.exitCode = 1;
    const lines =
      'error' in outcome
        ? [`  not measured: ${outcome.error}`]
        : tabulate(outcome.figures.map(rowOf));
    if (!values.json) console.log([name, ...lines].join('\n'));
  }
  if (values.json) console.log(JSON.stringify({ machine, results }, null, 2));
}

if (values.child === undefined) await measureAll();
else process.send?.(await measureHere(values.child), () => process.exit());
