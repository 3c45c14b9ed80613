// What address books cost the server: an upload, and the settling that follows each join.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { saveBook } from '../server/contacts/books.js';
import type { Store } from '../server/db/store.js';
import { addPerson } from '../server/group/identifiers.js';
import { makeMember } from '../server/group/people.js';
import { updateSettings } from '../server/group/settings.js';
import { openGroup } from '../server/open.js';
import type { Figure } from './figure.js';

const MEMBERS = 100;
const BOOK = 1000;

const address = (person: number): string => `p${person}@example.com`;

async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function measure(store: Store): Promise<Figure[]> {
  const enrol = (person: number): Promise<number> =>
    store.write(async (writer) => {
      const no = await addPerson(writer, address(person));
      await makeMember(writer, no);
      return no;
    });
  const upload = (member: number, first: number, size: number): Promise<unknown> => {
    const listed = Array.from({ length: size }, (_, at) => `email:${address(first + at)}`);
    return saveBook(store, member, 'sample', listed);
  };
  const allow = (selfReportedTies: boolean): Promise<unknown> =>
    store.write((writer) => updateSettings(writer, { selfReportedTies }));

  // Each member shares a tenth of their book with the next.
  for (let person = 0; person < MEMBERS; person++) {
    await upload(await enrol(person), 0.9 * BOOK * person, BOOK);
  }
  const turnOn = await timed(() => allow(true));
  const joining = await timed(() => enrol(0.9 * BOOK));
  const small = await timed(async () => upload(await enrol(-1), 1e6, 5000));
  const large = await timed(async () => upload(await enrol(-2), 2e6, 50_000));
  const turnOff = await timed(() => allow(false));
  const among = `${MEMBERS} books of ${BOOK.toLocaleString('en')}`;
  return [
    { name: 'storing an address book of 50,000', value: large, unit: 'ms' },
    { name: 'the same, against one of 5,000', value: large / small, unit: '×', atMost: 15 },
    { name: `turning self-reported ties on, with ${among}`, value: turnOn, unit: 'ms' },
    { name: 'turning them off again', value: turnOff, unit: 'ms' },
    { name: 'a join while they are on', value: joining, unit: 'ms' },
  ];
}

export default async function (): Promise<Figure[]> {
  const dataDir = mkdtempSync(join(tmpdir(), 'social-pal-bench-'));
  const store = await openGroup({ dataDir, create: true });
  try {
    return await measure(store);
  } finally {
    await store.close();
    rmSync(dataDir, { recursive: true, force: true });
  }
}
