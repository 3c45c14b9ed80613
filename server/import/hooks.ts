// Keeps the tables of imports right as people are erased and merged.
import { type RawBuilder, sql } from 'kysely';
import type { Hooks, Writer } from '../db/store.js';
import { type Tie, tieOf } from '../group/ties.js';
import { moveBylines } from './authors.js';
import { lastImport } from './journal.js';
import { keepOutOfImports } from './kept-out.js';
import { moveListings } from './listings.js';

const farEnd = ({ a, b }: Tie, person: number): number => (a === person ? b : a);
const touches = (person: number): RawBuilder<boolean> => sql`(a = ${person} or b = ${person})`;

/** An undo then takes back, and restores, the same ties as before, and deletes nobody who was there. */
async function moveJournal({ db }: Writer, gone: number, kept: number): Promise<void> {
  const last = await lastImport(db);
  if (!last) return;
  const { run, first, bound, kind, source } = last;
  const isNew = (no: number): boolean => no >= first && no < bound;
  const tiedTo = async (person: number): Promise<number[]> => {
    const ties = db.selectFrom('ties').innerJoin('sources', 'sources.no', 'ties.source');
    const own = ties.select(['a', 'b']).where('kind', '=', kind).where('name', '=', source);
    return (await own.where(touches(person)).execute()).map((tie) => farEnd(tie, person));
  };
  const rows = await db.selectFrom('undo_ties').selectAll().where(touches(gone)).execute();
  const noted = rows.map((row) => ({ far: farEnd(row, gone), added: row.added }));
  // By now `kept` has the ties of both.
  if (isNew(gone) && !isNew(kept)) {
    for (const far of await tiedTo(gone)) noted.push({ far, added: 1 });
  } else if (isNew(kept) && !isNew(gone)) {
    const older = new Set(await tiedTo(gone));
    for (const far of await tiedTo(kept)) if (!older.has(far)) noted.push({ far, added: 1 });
    await db
      .insertInto('undo_steps')
      .values({ run, person: kept, step: 'merged', value: '' })
      .execute();
  }
  for (const { far, added } of noted.filter(({ far }) => far !== kept && far !== gone)) {
    await db
      .insertInto('undo_ties')
      .values({ run, ...tieOf(kept, far), added })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

export const IMPORT_HOOKS: Hooks = {
  erasing: keepOutOfImports,
  async merging(writer, gone, kept) {
    const keys = writer.db.updateTable('lasting_ids').set({ person: kept });
    await keys.where('person', '=', gone).execute();
    await moveBylines(writer, gone, kept);
    await moveListings(writer, gone, kept);
    await moveJournal(writer, gone, kept);
  },
};
