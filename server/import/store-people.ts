import { sql } from 'kysely';
import { quote } from '../../formats/findings.js';
import { parseEmail } from '../../formats/identifiers.js';
import type { People } from '../../formats/people/people.js';
import { noteIdentifiers } from '../contacts/settle.js';
import { batch } from '../db/lists.js';
import { readMeta } from '../db/meta.js';
import { erasedHash } from '../group/erasure.js';
import { reserveNumbers } from '../group/people.js';
import { hashEmail } from '../group/tokens.js';
import { change, insertInto, noteChange, type Target } from './bulk.js';

const PEOPLE_PER_BATCH = 2000;

export interface StoredPeople {
  /** The group's number for each person of the file, or -1 for one who is kept out. */
  numbers: Int32Array;
  /** Every number in the group is below this. */
  bound: number;
  added: number;
  renamed: number;
  keptOut: number;
}

interface Entry {
  index: number;
  id: string;
  name: string | null;
  email: string | null;
  /** The keyed hash of `email`. */
  hash: string | null;
}

interface Known {
  key: string;
  no: number;
  id: string;
  name: string | null;
}

/** Adds the people whom the group lacks, brings names up to date, and records addresses. */
export async function storePeople(target: Target, people: People): Promise<StoredPeople> {
  const { db, secret, writer } = target;
  const count = people.ids.length;
  const first = (await readMeta<number>(db, 'nextPerson')) ?? 0;
  const erasedRows = await db.selectFrom('erased').select('hash').execute();
  const erased = new Set(erasedRows.map(({ hash }) => hash));
  const isErased = (id: string | null): boolean =>
    erased.size > 0 && id !== null && erased.has(erasedHash(secret, id));
  const numbers = new Int32Array(count).fill(-1);
  const stored = { numbers, bound: first, added: 0, renamed: 0, keptOut: 0 };

  for (let from = 0; from < count; from += PEOPLE_PER_BATCH) {
    const length = Math.min(PEOPLE_PER_BATCH, count - from);
    const entries = Array.from({ length }, (_, at): Entry => {
      const index = from + at;
      const id = people.ids.at(index);
      const email = people.emails.at(index) ?? parseEmail(id);
      const hash = email && hashEmail(secret, email);
      return { index, id, name: people.names.at(index), email, hash };
    });
    const find = first > 0 ? await findKnown(target, entries, first) : () => undefined;
    const [added, renamed]: [Entry[], Entry[]] = [[], []];
    for (const entry of entries) {
      const known = find(entry);
      if (known) {
        numbers[entry.index] = known.no;
        if (entry.name !== null && entry.name !== known.name) renamed.push(entry);
        if (known.id === entry.id) continue;
        const note = `${quote(entry.id)} is in the group already, with the ID ${quote(known.id)}`;
        people.findings.note(note, 'people known by another ID');
      } else if (isErased(entry.id) || isErased(entry.email) || erased.has(entry.hash ?? '')) {
        stored.keptOut++;
      } else {
        numbers[entry.index] = stored.bound++;
        added.push(entry);
      }
    }
    const rostered = entries.filter(({ index, hash }) => hash && numbers[index]! >= 0);
    await writeBatch(target, numbers, { added, renamed, rostered });
    stored.added += added.length;
    stored.renamed += renamed.length;
    await target.pause((from + length) / count);
  }
  if (writer) await reserveNumbers(writer, stored.added);
  if (writer) await noteIdentifiers(writer);
  return stored;
}

/**
 * Looks for `entries` among the people numbered below `bound`: by ID, or else by address if that
 * is the ID on either side. Between two other IDs an address proves nothing, as it may be reused.
 */
async function findKnown(
  target: Target,
  entries: Entry[],
  bound: number,
): Promise<(entry: Entry) => Known | undefined> {
  const look = async (keys: string[], join: string): Promise<Map<string, Known>> => {
    if (keys.length === 0) return new Map();
    const { rows } = await sql<Known>`
      select batch.key, people.no, people.id, people.name
      from ${batch(target, { key: keys })} ${sql.raw(join)}`.execute(target.db);
    return new Map(rows.filter(({ no }) => no < bound).map((row) => [row.key, row]));
  };
  const byId = await look(
    entries.map(({ id }) => id),
    'cross join people where people.id = batch.key',
  );
  const byAddress = await look(
    entries.flatMap(({ id, hash }) => (hash && !byId.has(id) ? hash : [])),
    `cross join identifiers cross join people
     where identifiers.hash = batch.key and people.no = identifiers.person`,
  );
  return ({ id, email, hash }) => {
    const owner = byAddress.get(hash ?? '');
    return byId.get(id) ?? (email === id || email === owner?.id ? owner : undefined);
  };
}

async function writeBatch(
  target: Target,
  numbers: Int32Array,
  { added, renamed, rostered }: Record<'added' | 'renamed' | 'rostered', Entry[]>,
): Promise<void> {
  const no = (entries: Entry[]): number[] => entries.map(({ index }) => numbers[index]!);
  const name = (entries: Entry[]): (string | null)[] => entries.map((entry) => entry.name);
  if (added.length > 0) {
    const id = added.map((entry) => entry.id);
    const named = added.some((entry) => entry.name !== null);
    await change(
      target,
      sql`${insertInto(target, 'people')} (no, id, name)
        select cast(${numbers[added[0]!.index]} as integer) + place, id, ${sql.raw(named ? 'name' : 'null')}
        from ${batch(target, named ? { id, name: name(added) } : { id })}`,
    );
  }
  if (renamed.length > 0) {
    const rows = batch(target, { no: no(renamed), name: name(renamed) });
    await change(
      target,
      sql`update people set name = batch.name from ${rows} where people.no = batch.no`,
    );
    for (const person of no(renamed)) noteChange(target, { kind: 'person', person });
  }
  if (rostered.length > 0) {
    // One statement may not write a row twice, and two people of a file may share an address.
    const owners = [...new Map(rostered.map((entry) => [entry.hash, entry])).values()];
    const rows = batch(target, { hash: owners.map(({ hash }) => hash), person: no(owners) });
    await change(
      target,
      sql`${insertInto(target, 'identifiers')} (hash, person) select hash, person from ${rows} where true
        on conflict (hash) do update set person = excluded.person
        where identifiers.person <> excluded.person`,
    );
    const listed = batch(target, { person: no(owners) });
    await change(target, sql`delete from unlisted where person in (select person from ${listed})`);
  }
}
