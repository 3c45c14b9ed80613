// Whom a reading suspends, whom it lets back in, and who is missing from it.
import { quote } from '../../formats/findings.js';
import { numberList } from '../db/lists.js';
import type { Writer } from '../db/store.js';
import { NOT_SUSPENDED, reinstate, suspend } from '../group/suspension.js';
import { portions } from './bulk.js';
import type { Journal } from './journal.js';
import { listingsOf, pack, writeListing } from './listings.js';
import type { Reading } from './reading.js';
import type { StoredPeople } from './store-people.js';

export interface Standing {
  suspended: number[];
  readmitted: number[];
  /** Those who are missing, and were not suspended for it. */
  missing: number[];
  /** Those whom a source keeps suspended. Their ties are kept for their return. */
  absent: Set<number>;
  /** An older source of much the same people. */
  repeats?: string;
  /** The source's listing before. */
  listing?: string | null;
}

async function activeAmong({ db, dialect }: Writer, numbers: number[]): Promise<number[]> {
  const active: number[] = [];
  for (const some of portions(numbers)) {
    const people = db.selectFrom('people').select('no').where(NOT_SUSPENDED).orderBy('no');
    for (const { no } of await people.where('no', 'in', numberList(dialect, some)).execute()) {
      active.push(no);
    }
  }
  return active;
}

/** The share of the people in either set that are in both. */
function overlap(one: Uint8Array, other: Uint8Array): number {
  let [both, either] = [0, 0];
  for (let no = 0; no < one.length; no++) {
    both += one[no]! & other[no]!;
    either += one[no]! | other[no]!;
  }
  return both / Math.max(1, either);
}

function addTo(people: Uint8Array, more: Uint8Array): void {
  for (let no = 0; no < people.length; no++) people[no]! |= more[no]!;
}

/** Notes whom the source lists, and finds who might have been expected in it. */
async function compareListings(
  writer: Writer,
  journal: Journal,
  { kind, source, complete }: Reading,
  { bound, listed, gone }: StoredPeople,
  isNew: boolean,
): Promise<Pick<Standing, 'repeats' | 'listing'> & { unseen: number[] }> {
  const sources = writer.db.selectFrom('sources').select('name').where('kind', '=', kind);
  const live = new Set((await sources.execute()).map(({ name }) => name));
  const named = listed.slice();
  for (const no of gone) named[no] = 1;
  const [expected, own] = [new Uint8Array(bound), named.slice()];
  let listing: string | null | undefined;
  let likest: { name: string; people: Uint8Array; share: number } | undefined;
  for await (const { name, people, packed } of listingsOf(writer.db, kind, bound)) {
    if (complete || name === source) addTo(expected, people);
    if (name === source) {
      listing = packed;
      addTo(own, people);
    } else if (isNew && live.has(name)) {
      const share = overlap(named, people);
      if (share >= (likest?.share ?? 0.5)) likest = { name, people, share };
    }
  }
  if (likest) addTo(expected, likest.people);
  const packed = pack(own);
  if (packed !== listing) await writeListing(writer, kind, source, packed);
  journal.changed ||= packed !== listing;
  const unseen: number[] = [];
  for (let no = 0; no < bound; no++) if (expected[no] && !named[no]) unseen.push(no);
  return { unseen, repeats: likest?.name, listing };
}

/** @param isNew Whether the group had no source of this name. */
export async function settleStanding(
  writer: Writer,
  journal: Journal,
  reading: Reading,
  stored: StoredPeople,
  isNew: boolean,
): Promise<Standing> {
  const { kind, source, complete, people } = reading;
  const { unseen, ...compared } = await compareListings(writer, journal, reading, stored, isNew);
  const missing = await activeAmong(writer, unseen);
  const leaving = complete ? stored.gone.concat(missing) : stored.gone;
  const suspended = await suspend(writer, leaving, { cause: kind, source });
  await journal.steps(
    'suspended',
    suspended.map((person) => ({ person })),
  );

  // A stale list of teams must not bring a leaver back. A later word on who is active does.
  const all = await writer.db
    .selectFrom('suspensions')
    .innerJoin('people', 'people.no', 'person')
    .select(['person', 'cause', 'source', 'since', 'id'])
    .execute();
  const isLaterWord = complete || (isNew && people.hasStatus);
  const back: typeof all = [];
  for (const row of all.filter(({ person }) => stored.listed[person])) {
    if (row.cause === kind && (isLaterWord || row.source === source)) back.push(row);
    else {
      const note = `${quote(row.id)} stays suspended, by ${row.source ?? 'the operator'}; admin readmit ends that`;
      people.findings.note(note, 'people who stay suspended');
    }
  }
  await journal.steps(
    'readmitted',
    back.map(({ person, cause, source }) => ({ person, value: JSON.stringify({ cause, source }) })),
  );
  const readmitted = await reinstate(
    writer,
    back.map(({ person }) => person),
    kind,
  );
  const absent = all.filter(({ person, cause }) => cause !== 'operator' && !stored.listed[person]);
  return {
    suspended,
    readmitted,
    missing: complete ? [] : missing,
    absent: new Set(absent.map(({ person }) => person)),
    ...compared,
  };
}
