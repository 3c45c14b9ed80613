import { basename } from 'node:path';
import { tidy } from '../../formats/identifiers.js';
import type { PeopleFileOptions } from '../../formats/people/options.js';
import { type PeopleFile, readPeopleFile } from '../../formats/people-file.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import { type ApplyOptions, advance, applyReading } from './apply.js';
import type { Report } from './reading.js';

const MAX_SOURCE_LENGTH = 255;

export interface ImportOptions extends PeopleFileOptions, ApplyOptions {
  /** The name of the ties that this file replaces. By default, the file's base name. */
  source?: string;
  /** What the operator calls the file, where `path` is only a copy of it. */
  fileName?: string;
  /** Whether the file is the whole roster: whoever came from a file and is not in it is suspended. */
  complete?: boolean;
}

export type ImportReport = Report & Omit<PeopleFile, 'people'>;

/**
 * Reads an operator's file and applies it. `store` may be a function, which is called only once
 * the file has proved readable.
 * @throws {SoPaLError} As `readPeopleFile` and `applyReading` do, or `import-failed`.
 */
export async function importFile(
  store: Store | (() => Promise<Store>),
  path: string,
  options: ImportOptions = {},
): Promise<ImportReport> {
  const { complete } = options;
  const source = tidy(options.source ?? basename(options.fileName ?? path));
  if (options.source !== undefined && (source === '' || source.length > MAX_SOURCE_LENGTH)) {
    throw new SoPaLError('bad-option', `a source's name has 1 to ${MAX_SOURCE_LENGTH} characters`);
  }
  const { people, ...file } = await readPeopleFile(path, {
    ...options,
    onProgress: (share) => advance(options, 'reading', share),
  });
  if (complete && people.ids.length + people.gone.length === 0) {
    throw new SoPaLError('bad-option', `${source} lists nobody, so it cannot be the whole roster`);
  }
  const group = typeof store === 'function' ? await store() : store;
  try {
    const report = await applyReading(group, { kind: 'file', source, people, complete }, options);
    return { ...file, ...report };
  } catch (error) {
    throw wrapError('import-failed', 'the import failed, and nothing changed', error);
  }
}
