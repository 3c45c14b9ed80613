// Syncs a directory of 50,000 from a real OpenLDAP server, through the built command.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lastChange } from '../server/db/store.js';
import { openGroup } from '../server/open.js';
import { dnOf, employee, startSlapd } from '../tests/directory/slapd.js';
import type { Figure } from './figure.js';
import { CLI } from './server/processes.js';

const PEOPLE = 50_000;
const REPORTS = 8;
const LEAVERS = 500;
/** Loaded before the command, to print its peak memory in KiB as it ends. */
const PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

function run(data: string, flags: string[], expected = ''): { seconds: number; megabytes: number } {
  const start = performance.now();
  const args = ['--import', PEAK, CLI, 'admin', 'directory', ...flags, '--data', data];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0 || !stdout.includes(expected)) throw new Error(stdout + stderr);
  return { seconds, megabytes: (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6 };
}

async function changesIn(dataDir: string): Promise<number> {
  const store = await openGroup({ dataDir });
  return lastChange(store.read).finally(() => store.close());
}

export default async function syncing(): Promise<Figure[]> {
  const people = Array.from({ length: PEOPLE }, (_, at) => {
    const person = (at * 7919) % PEOPLE;
    return employee(
      `p${person}`,
      person > 0 ? `p${Math.floor((person - 1) / REPORTS)}` : undefined,
    );
  });
  const slapd = await startSlapd(people);
  const data = mkdtempSync(join(tmpdir(), 'social-pal-bench-'));
  try {
    run(data, [
      'set',
      'ldap',
      ...Object.entries(slapd.settings).flatMap((pair) => ['--set', pair.join('=')]),
    ]);
    const first = run(data, ['sync', '--json'], `"peopleAdded":${PEOPLE},`);
    const before = await changesIn(data);
    const again = run(data, ['sync', '--json'], '"peopleAdded":0,');
    const written = (await changesIn(data)) - before;
    await slapd.edit(async (client) => {
      for (let nth = 1; nth <= LEAVERS; nth++) await client.del(dnOf(`p${PEOPLE - 7 * nth}`));
    });
    const later = run(data, ['sync', '--json'], `"suspended":${LEAVERS},`);
    const megabytes = Math.max(first.megabytes, again.megabytes, later.megabytes);
    return [
      { name: 'first sync of 50,000, time', value: first.seconds, unit: 's', atMost: 30 },
      { name: 'nothing new, against the first', value: again.seconds / first.seconds, unit: '×' },
      { name: 'nothing new, changes written', value: written, unit: '', atMost: 0 },
      { name: '500 leavers, against the first', value: later.seconds / first.seconds, unit: '×' },
      { name: 'peak memory of the three', value: megabytes, unit: 'MB', atMost: 500 },
    ];
  } finally {
    await slapd.close();
    rmSync(data, { recursive: true, force: true });
  }
}
