// What the last import or directory sync did, kept so that it can be taken back. Its rows refer to
// `people`, so an erasure takes a person's with it.
import { sql } from 'kysely';
import { batch } from '../db/lists.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { ReadingKind, UndoStep } from '../db/migrations/006-imports.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import type { Tie } from '../group/ties.js';
import { portions } from './bulk.js';

const LAST_IMPORT = 'lastImport';

export interface LastImport {
  run: number;
  at: number;
  kind: ReadingKind;
  source: string;
  /** Whether the source was made by this import. */
  isNew: boolean;
  /** It added the people numbered from `first`, and below `bound`. Their ties go with them. */
  first: number;
  bound: number;
  /** The source's row of `listings` before, if it had one. */
  listing?: string | null;
  /** Whether it replaced the source's rows of `bylines`. */
  bylines: boolean;
}

export async function lastImport(db: Db): Promise<LastImport | undefined> {
  return (await readMeta<LastImport | null>(db, LAST_IMPORT)) ?? undefined;
}

/** Leaves nothing to undo. */
export async function forgetLastImport({ db }: Writer): Promise<void> {
  for (const table of ['undo_steps', 'undo_ties'] as const) await db.deleteFrom(table).execute();
  await db.deleteFrom('bylines').where('replaced', '=', 1).execute();
  await db.deleteFrom('meta').where('key', '=', LAST_IMPORT).execute();
}

/** Notes an import's changes beside those of the one before, which stay if there prove to be none. */
export class Journal {
  /** Whether anything has changed. */
  changed = false;

  private constructor(
    private readonly writer: Writer,
    private readonly run: number,
    /** Those numbered from here on are new, so nothing need be kept about them. */
    readonly first: number,
  ) {}

  static async open(writer: Writer): Promise<Journal> {
    const run = ((await lastImport(writer.db))?.run ?? 0) + 1;
    return new Journal(writer, run, (await readMeta<number>(writer.db, 'nextPerson')) ?? 0);
  }

  async steps(step: UndoStep, rows: { person: number; value?: string }[]): Promise<void> {
    this.changed ||= rows.length > 0;
    for (const some of portions(rows.filter(({ person }) => person < this.first))) {
      const columns = {
        person: some.map(({ person }) => person),
        kept: some.map(({ value = '' }) => value),
      };
      await sql`insert into undo_steps (run, person, step, value)
        select ${sql.lit(this.run)}, person, ${sql.lit(step)}, kept
        from ${batch(this.writer, columns)}`.execute(this.writer.db);
    }
  }

  /** Each of `ties` has an end below `first`, and the other too. */
  async ties(added: boolean, ties: Tie[]): Promise<void> {
    for (const some of portions(ties)) {
      const rows = batch(this.writer, { a: some.map(({ a }) => a), b: some.map(({ b }) => b) });
      await sql`insert into undo_ties (run, a, b, added)
        select ${sql.lit(this.run)}, a, b, ${sql.lit(Number(added))} from ${rows}`.execute(
        this.writer.db,
      );
    }
  }

  /** Makes this the import that an undo takes back. */
  async keep(what: Omit<LastImport, 'run' | 'at' | 'first'>): Promise<void> {
    const { writer, run, first } = this;
    for (const table of ['undo_steps', 'undo_ties'] as const) {
      await writer.db.deleteFrom(table).where('run', '<>', run).execute();
    }
    if (!what.bylines) await writer.db.deleteFrom('bylines').where('replaced', '=', 1).execute();
    await writeMeta(writer.db, LAST_IMPORT, { run, at: writer.now, first, ...what });
  }
}
