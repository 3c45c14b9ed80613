import { SoPaLError } from '../../protocol/errors.js';
import type { Db } from '../db/schema.js';
import type { Store } from '../db/store.js';
import { peopleRanges } from '../group/people.js';
import type { ImportOptions } from '../import/import-file.js';
import { type Operator, recordAction } from './action-log.js';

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
    for await (const [from, below] of peopleRanges(db)) {
      const ties = db.deleteFrom('ties').where('source', '=', file.no);
      await ties.where('a', '>=', from).where('a', '<', below).execute();
    }
    writer.changes.push({ kind: 'everything' });
    await recordAction(writer, by, { kind: 'remove-file', detail: source });
  });
}
