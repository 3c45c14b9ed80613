// Things that a machine may lack. Each function returns the thing or skips the test with a reason.
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '../..');

export function findProgram(...names) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function needProgram(context, ...names) {
  return findProgram(...names) ?? context.skip(`${names[0]} is not installed`);
}

export function needChromium(context) {
  return needProgram(context, 'chromium', 'chromium-browser', 'google-chrome');
}

/** A file of the public test data, which is kept beside the checkout. */
export function needData(context, path) {
  const file = join(process.env.TEST_DATA_DIR ?? join(root, '../shared/data'), path);
  return existsSync(file) ? file : context.skip('the public test data is absent (TEST_DATA_DIR)');
}
