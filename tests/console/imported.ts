import { importFile } from '../../server/import/import-file.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';

/** A running group with `text` imported as staff.csv. Its `add` imports another file. */
export async function imported(text, options = {}) {
  const group = await startGroup('', options);
  const add = (more, name = 'staff.csv', how = {}) =>
    importFile(group.store, saved(more, name), how);
  await add(text);
  return { ...group, add };
}
