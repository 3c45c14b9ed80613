import { Findings } from '../../formats/findings.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Db } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { peopleRanges } from '../group/people.js';
import { readSettings, updateSettings } from '../group/settings.js';
import { WAIT_MS } from '../import/apply.js';
import { settleAuthors } from '../import/authors.js';
import type { ImportOptions } from '../import/import-file.js';
import { forgetLastImport, type LastImport, lastImport } from '../import/journal.js';
import { type Undone, undoLastImport, withdrawSource } from '../import/undo.js';
import { type Operator, recordAction } from './action-log.js';

const DEFAULT_LENGTH = 4;

export interface ImportedFile {
  source: string;
  ties: number;
}

/** An import's `beforeCommit`, which puts it in the log. */
export function logImport(by: Operator): ImportOptions['beforeCommit'] {
  return (writer, { source, people, ties }) =>
    recordAction(writer, by, {
      kind: 'import',
      detail: `${source}: ${people} people, ${ties} ties`,
    });
}

export async function listFiles(db: Db): Promise<ImportedFile[]> {
  const counts = new Map<number, number>();
  for await (const [from, below] of peopleRanges(db)) {
    const rows = await db
      .selectFrom('ties')
      .select(({ fn }) => ['source', fn.countAll().as('ties')])
      .where('a', '>=', from)
      .where('a', '<', below)
      .groupBy('source')
      .execute();
    for (const { source, ties } of rows)
      counts.set(source, (counts.get(source) ?? 0) + Number(ties));
  }
  const files = db.selectFrom('sources').selectAll().where('kind', '=', 'file').orderBy('name');
  return (await files.execute()).map(({ no, name }) => ({
    source: name,
    ties: counts.get(no) ?? 0,
  }));
}

/** Takes back a file's ties. Its people stay. @throws {SoPaLError} `not-found`. */
export function removeFile(store: Store, by: Operator, source: string): Promise<void> {
  return store.write(async (writer) => {
    const { db } = writer;
    const [file] = await db
      .deleteFrom('sources')
      .where('kind', '=', 'file')
      .where('name', '=', source)
      .returning('no')
      .execute();
    if (!file) {
      throw new SoPaLError('not-found', `no file was imported as ${JSON.stringify(source)}`);
    }
    await withdrawSource(writer, file.no);
    const last = await lastImport(db);
    if (last?.kind === 'file' && last.source === source) await forgetLastImport(writer);
    await settleAuthors(writer, new Findings());
    await recordAction(writer, by, { kind: 'remove-file', detail: source });
  });
}

/** Sets the longest length to `auto` before a group's first import, unless one has been chosen. */
export async function chooseAuto(writer: Writer, by: Operator): Promise<boolean> {
  const { db } = writer;
  const earlier = await db
    .selectFrom('actions')
    .select('no')
    .where((where) =>
      where('kind', '=', 'import').or(
        where('kind', '=', 'settings').and('detail', 'like', '%maxLength%'),
      ),
    )
    .executeTakeFirst();
  const { maxLength, autoLength } = await readSettings(db);
  if (earlier || autoLength || maxLength !== DEFAULT_LENGTH) return false;
  await updateSettings(writer, { maxLength: 'auto' });
  await recordAction(writer, by, { kind: 'settings', detail: 'maxLength = "auto"' });
  return true;
}

/** What an undo would take back. */
export async function undoable(db: Db): Promise<Pick<LastImport, 'kind' | 'source' | 'at'> | null> {
  const last = await lastImport(db);
  return last ? { kind: last.kind, source: last.source, at: last.at } : null;
}

/**
 * Takes back the last import or directory sync.
 * @param at When the one was made that the operator has in mind.
 * @throws {SoPaLError} `not-found`.
 */
export function undoImport(store: Store, by: Operator, at?: number): Promise<Undone> {
  return store.write(async (writer) => {
    const undone = await undoLastImport(writer);
    if (at !== undefined && at !== undone.at) {
      throw new SoPaLError(
        'not-found',
        `${undone.source} has been read since, so nothing was taken back`,
      );
    }
    await recordAction(writer, by, { kind: 'undo', detail: undone.source });
    return undone;
  }, WAIT_MS);
}
