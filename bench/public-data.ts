import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../server/http/package-root.js';

/** The path of a public graph, which is kept beside the checkout. */
export function publicGraph(name: string): string {
  const data = process.env.TEST_DATA_DIR ?? join(packageRoot(), '../shared/data');
  const file = join(data, 'graphs', name);
  if (!existsSync(file)) throw new Error('the public test data is absent (TEST_DATA_DIR)');
  return file;
}
