// A sync that finds nothing new, for members with 200,000 people in reach and with one, while
// ties keep changing elsewhere in the group.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { addPerson } from '../server/group/identifiers.js';
import { addTie, sourceNumber, tieOf } from '../server/group/ties.js';
import { openGroup } from '../server/open.js';
import type { Figure } from './figure.js';
import { enrolAll } from './server/members.js';
import { importInto, startGroupServer } from './server/processes.js';
import { race } from './server/race.js';

const REACH = 200_000;
/** Enough of each kind that none meets the limit on one device's requests. */
const ASKERS = 500;
const CHANGE_MS = 200;

const numbered = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, i) => prefix + i);

/** Ties a newcomer to someone whom no asker can reach, again and again. */
async function changeElsewhere(dataDir: string, signal: AbortSignal): Promise<void> {
  const store = await openGroup({ dataDir });
  for (let i = 0; !signal.aborted; await sleep(CHANGE_MS)) {
    await store.write(async (writer) => {
      const tie = tieOf(await addPerson(writer, `new${i}`), await addPerson(writer, `new${++i}`));
      await addTie(writer, tie, await sourceNumber(writer, 'in-person', 'In person'));
    });
  }
  await store.close();
}

export default async function measure(): Promise<Figure[]> {
  const dir = mkdtempSync(join(tmpdir(), 'social-pal-bench-'));
  try {
    const file = join(dir, 'ties.csv');
    const spokes = numbered('spoke', REACH).map((id) => `hub,${id}`);
    const pairs = numbered('lone', ASKERS).map((id) => `${id},friend-of-${id}`);
    writeFileSync(file, ['source,target', ...spokes, ...pairs, ''].join('\n'));
    await importInto(dir, file);
    const wide = await enrolAll(dir, numbered('spoke', ASKERS));
    const narrow = await enrolAll(dir, numbered('lone', ASKERS));
    const server = await startGroupServer(dir);
    const done = new AbortController();
    const changing = changeElsewhere(dir, done.signal);
    try {
      const news = { port: server.port, path: '/v1/news' };
      const rate = await race({
        wide: { ...news, tokens: wide },
        narrow: { ...news, tokens: narrow },
      });
      return [
        { name: 'with 200,000 in reach', value: rate.wide, unit: '/s' },
        { name: 'with one in reach', value: rate.narrow, unit: '/s' },
        {
          name: 'cost of the first against the second',
          value: rate.narrow / rate.wide,
          unit: '×',
          atMost: 1.5,
          aim: 1.1,
        },
      ];
    } finally {
      done.abort();
      await changing.finally(() => server.stop());
    }
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
