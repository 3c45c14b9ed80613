import { randomBytes, randomUUID } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, SoPaLError, wrapError } from '../../protocol/errors.js';

const KEY_BYTES = 32;

/** Linking a whole draft into place lets the first of two processes win, and neither see half. */
async function create(dataDir: string, path: string): Promise<void> {
  const draft = `${path}.draft-${randomUUID()}`;
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    await writeFile(draft, randomBytes(KEY_BYTES), { mode: 0o600, flush: true });
    await link(draft, path);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft, { force: true });
  }
}

/**
 * The key with which a badge can be printed again, made on first use. It is a file apart from the
 * database, so that no copy of the database gives a code away. Signing in does not need it.
 */
export async function badgeKey(dataDir: string): Promise<Buffer> {
  const path = join(dataDir, 'badges.key');
  try {
    const key = await readFile(path).catch(async (error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      await create(dataDir, path);
      return readFile(path);
    });
    if (key.length === KEY_BYTES) return key;
    throw new SoPaLError('bad-store', `${path} is damaged: delete it; printed badges stay valid`);
  } catch (error) {
    throw wrapError('bad-store', `cannot use the badges' key in ${dataDir}`, error);
  }
}
