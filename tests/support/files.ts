import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from './cleanup.js';

/** Saves `content` in a folder of its own, and returns the path. */
export function saved(content, name = 'people.csv') {
  const path = join(tempDir(), name);
  writeFileSync(path, content);
  return path;
}
