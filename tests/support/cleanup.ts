import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that is removed when the running test ends. */
export function tempDir() {
  const dir = mkdtempSync(join(tmpdir(), 'social-pal-test-'));
  onTestFinished(() => rm(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

/** Returns `thing`, and closes it when the running test ends. */
export function closing(thing) {
  onTestFinished(() => thing.close());
  return thing;
}
