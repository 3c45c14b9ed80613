// Takes back the last import or directory sync. What others have done since then stays.
import { sql } from 'kysely';
import { Findings } from '../../formats/findings.js';
import { SoPaLError } from '../../protocol/errors.js';
import { noteIdentifiers } from '../contacts/settle.js';
import { batch, numberList } from '../db/lists.js';
import type { UndoStep } from '../db/migrations/006-imports.js';
import type { Suspender } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import { erasePerson } from '../group/erasure.js';
import { peopleRanges } from '../group/people.js';
import { reinstate, suspend } from '../group/suspension.js';
import { sourceNumber, type Tie } from '../group/ties.js';
import { restoreBylines, settleAuthors } from './authors.js';
import { noteChange, portions, spans } from './bulk.js';
import { type Details, writeDetails } from './edits.js';
import { forgetLastImport, type LastImport, lastImport } from './journal.js';
import { writeListing } from './listings.js';

export interface Undone extends Pick<LastImport, 'kind' | 'source' | 'at'> {
  peopleRemoved: number;
  /** Those whom the import had added, and who have joined since. They are suspended instead. */
  membersSuspended: number;
  /** Those who have their name, address or standing back. */
  peopleRestored: number;
  tiesRemoved: number;
  tiesRestored: number;
}

type Steps = (step: UndoStep) => { person: number; value: string }[];

/** @throws {SoPaLError} `not-found` if there is nothing to take back. */
export async function undoLastImport(writer: Writer): Promise<Undone> {
  const { db } = writer;
  const last = await lastImport(db);
  if (!last) throw new SoPaLError('not-found', 'there is no import or directory sync to take back');
  const { kind, source: name, at, listing } = last;
  const source = await sourceNumber(writer, kind, name);
  const rows = await db.selectFrom('undo_steps').selectAll().execute();
  const steps: Steps = (wanted) => rows.filter(({ step }) => step === wanted);

  const newcomers = await removeNewcomers(writer, last, source, steps);
  const ties = await restoreTies(writer, last, source);
  await restoreDetails(writer, steps);
  await restoreIdentifiers(writer, steps);
  await restoreKeys(writer, steps);
  const suspended = await suspend(writer, newcomers.members, { cause: kind, source: name });
  await restoreStanding(writer, last, steps);

  if (listing !== undefined) await writeListing(writer, kind, name, listing);
  else await db.deleteFrom('listings').where('kind', '=', kind).where('name', '=', name).execute();
  if (last.bylines) await restoreBylines(writer, source);
  if (last.isNew) await db.deleteFrom('sources').where('no', '=', source).execute();
  await forgetLastImport(writer);
  await settleAuthors(writer, new Findings());
  const restored = [...steps('edited'), ...steps('suspended'), ...steps('readmitted')];
  return {
    kind,
    source: name,
    at,
    peopleRemoved: newcomers.removed,
    membersSuspended: suspended.length,
    peopleRestored: new Set(restored.map(({ person }) => person)).size,
    tiesRemoved: newcomers.ties + ties.removed,
    tiesRestored: ties.restored,
  };
}

async function removeNewcomers(
  writer: Writer,
  { first, bound }: LastImport,
  source: number,
  steps: Steps,
): Promise<{ removed: number; ties: number; members: number[] }> {
  const { db, dialect } = writer;
  const merged = new Set(steps('merged').map(({ person }) => person));
  const unwanted = await db.selectFrom('removed_ties').selectAll().execute();
  const remembered = new Set(unwanted.flatMap(({ a, b }) => [a, b]));
  const people = db.selectFrom('people').where('no', '>=', first).where('no', '<', bound);
  const joined = await people.select('no').where('joined_at', 'is not', null).execute();
  const members = new Set(joined.map(({ no }) => no).filter((no) => !merged.has(no)));
  const isNew = (no: number): boolean => no >= first && no < bound && !merged.has(no);
  const goes = (no: number): boolean => isNew(no) && !members.has(no);
  const counts = { removed: 0, ties: 0 };

  for (const span of spans(bound - first)) {
    const numbers = span.map((at) => first + at).filter(isNew);
    const leaving = numberList(dialect, numbers.filter(goes));
    for (const end of ['a', 'b'] as const) {
      const ties = await db
        .deleteFrom('ties')
        .where(end, 'in', numberList(dialect, numbers))
        .where((where) => where.or([where('source', '=', source), where(end, 'in', leaving)]))
        .returningAll()
        .execute();
      for (const { a, b, source: whose } of ties) {
        counts.ties += Number(whose === source);
        if (goes(a) && goes(b)) noteChange(writer, { kind: 'tie', a, b });
        else writer.changes.push({ kind: 'tie', a, b });
      }
    }
    const present = await people.select('no').where('no', 'in', leaving).execute();
    for (const { no } of present) {
      // Only this way is a tie that a member removed remembered.
      if (remembered.has(no)) await erasePerson(writer, no, false);
      else noteChange(writer, { kind: 'person', person: no });
    }
    await db.deleteFrom('people').where('no', 'in', leaving).execute();
    counts.removed += present.length;
  }
  return { ...counts, members: [...members] };
}

/** Takes back all that a source says of ties, and returns how many there were. */
export async function withdrawSource({ db, changes }: Writer, source: number): Promise<number> {
  let count = 0;
  for await (const [from, below] of peopleRanges(db)) {
    const ties = db.deleteFrom('ties').where('source', '=', source).returning(['a', 'b']);
    for (const tie of await ties.where('a', '>=', from).where('a', '<', below).execute()) {
      changes.push({ kind: 'tie', ...tie });
      count++;
    }
  }
  return count;
}

async function restoreTies(
  writer: Writer,
  { isNew }: LastImport,
  source: number,
): Promise<{ removed: number; restored: number }> {
  const { db, changes } = writer;
  if (isNew) return { removed: await withdrawSource(writer, source), restored: 0 };
  const rows = await db.selectFrom('undo_ties').selectAll().execute();
  const [added, removed] = [1, 0].map((was) => rows.filter(({ added }) => added === was));
  const listOf = (ties: Tie[]): ReturnType<typeof sql> =>
    sql`select a, b, ${sql.lit(source)}
      from ${batch(writer, { a: ties.map(({ a }) => a), b: ties.map(({ b }) => b) })} where true`;
  for (const some of portions(added!)) {
    await sql`delete from ties where (a, b, source) in (${listOf(some)})`.execute(db);
  }
  for (const some of portions(removed!)) {
    await sql`insert into ties (a, b, source) ${listOf(some)} on conflict do nothing`.execute(db);
  }
  for (const { a, b } of rows) changes.push({ kind: 'tie', a, b });
  return { removed: added!.length, restored: removed!.length };
}

async function restoreDetails(writer: Writer, steps: Steps): Promise<void> {
  const rows = steps('edited').map(({ person, value }) => ({
    no: person,
    ...(JSON.parse(value) as Details),
  }));
  const restored = new Set(rows.map(({ no }) => no));
  for (const some of portions([...rows])) {
    const ids = some.map(({ id }) => id);
    const holders = await writer.db
      .selectFrom('people')
      .selectAll()
      .where('id', 'in', ids)
      .execute();
    // Whoever has taken one of these IDs since, and is still here, makes way.
    for (const holder of holders.filter(({ no }) => !restored.has(no))) {
      rows.unshift({ ...holder, id: `${holder.id} #${holder.no}` });
    }
  }
  await writeDetails(writer, rows);
}

const columnsOf = (rows: ReturnType<Steps>): Parameters<typeof batch>[1] => ({
  hash: rows.map(({ value }) => value),
  person: rows.map(({ person }) => person),
});

async function restoreIdentifiers(writer: Writer, steps: Steps): Promise<void> {
  const { db } = writer;
  for (const some of portions(steps('gained-identifier'))) {
    await sql`delete from identifiers where (hash, person) in (
      select hash, person from ${batch(writer, columnsOf(some))})`.execute(db);
  }
  // An identifier that moved twice goes back to its first holder.
  const lost = new Map(
    steps('lost-identifier')
      .toReversed()
      .map((row) => [row.value, row]),
  );
  for (const some of portions([...lost.values()])) {
    await sql`insert into identifiers (hash, person)
      select hash, person from ${batch(writer, columnsOf(some))}
      where hash not in (select hash from erased)
      on conflict (hash) do update set person = excluded.person`.execute(db);
  }
  for (const some of portions(steps('listed'))) {
    const rows = some.map(({ person }) => ({ person }));
    await db
      .insertInto('unlisted')
      .values(rows)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  await noteIdentifiers(writer);
}

async function restoreKeys(writer: Writer, steps: Steps): Promise<void> {
  const listOf = (rows: ReturnType<Steps>): ReturnType<typeof sql> => {
    const keys = rows.map(({ value }) => JSON.parse(value) as { scope: string; key: string });
    return sql`select series, lasting, person from ${batch(writer, {
      series: keys.map(({ scope }) => scope),
      lasting: keys.map(({ key }) => key),
      person: rows.map(({ person }) => person),
    })} where true`;
  };
  for (const some of portions(steps('gained-key'))) {
    await sql`delete from lasting_ids where (scope, key, person) in (${listOf(some)})`.execute(
      writer.db,
    );
  }
  for (const some of portions(steps('lost-key'))) {
    await sql`insert into lasting_ids (scope, key, person) ${listOf(some)}
      on conflict (key, scope) do update set person = excluded.person`.execute(writer.db);
  }
}

async function restoreStanding(writer: Writer, { kind }: LastImport, steps: Steps): Promise<void> {
  const peopleOf = (rows: ReturnType<Steps>): number[] => rows.map(({ person }) => person);
  await reinstate(writer, peopleOf(steps('suspended')), kind);
  const readmitted = steps('readmitted');
  for (const by of new Set(readmitted.map(({ value }) => value))) {
    const people = peopleOf(readmitted.filter(({ value }) => value === by));
    await suspend(writer, people, JSON.parse(by) as Suspender);
  }
}
