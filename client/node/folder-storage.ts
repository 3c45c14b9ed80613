import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, readFile, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join, resolve, toNamespacedPath } from 'node:path';
import { codeOf, wrapError } from '../../protocol/errors.js';
import { renamePatiently, whenLetGo } from '../../system/files.js';
import type { ProfileStorage } from '../storage.js';

/** All that a profile is. Other files may share its folder. */
export const PROFILE_FILE = 'profile.json';
const DRAFT_PREFIX = `${PROFILE_FILE}.draft-`;
const ABANDONED_AFTER_MS = 60_000;

/** A profile as one file that only its owner can read. */
export class FolderStorage implements ProfileStorage {
  readonly place: string;
  readonly #path: string;

  constructor(dir: string) {
    this.place = resolve(dir);
    this.#path = join(this.place, PROFILE_FILE);
  }

  async read(): Promise<Uint8Array | null> {
    try {
      return await readFile(this.#path);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return null;
      throw wrapError('cannot-read', `cannot read the profile in ${this.place}`, error);
    }
  }

  async write(bytes: Uint8Array): Promise<void> {
    await this.#withDraft(bytes, async (draft) => {
      await renamePatiently(draft, this.#path);
      await this.#removeDrafts(ABANDONED_AFTER_MS);
    });
  }

  async checkWritable(): Promise<void> {
    const created = await this.#withDraft(Buffer.alloc(4096), async () => {});
    if (created === undefined) return;
    // On Windows, `mkdir` may answer with the long form of a path: `\\?\C:\…`.
    const { length } = toNamespacedPath(created);
    for (let dir = toNamespacedPath(this.place); dir.length >= length; dir = dirname(dir)) {
      await rmdir(dir).catch(() => {});
    }
  }

  async remove(): Promise<void> {
    try {
      await whenLetGo(() => rm(this.#path, { force: true }));
      await this.#removeDrafts(Number.NEGATIVE_INFINITY);
    } catch (error) {
      throw wrapError('cannot-write', `cannot remove the profile in ${this.place}`, error);
    }
  }

  /** Has `bytes` safely on disk while `use` runs. Returns the first folder that it had to make. */
  async #withDraft(
    bytes: Uint8Array,
    use: (draft: string) => Promise<void>,
  ): Promise<string | undefined> {
    const draft = join(this.place, DRAFT_PREFIX + randomUUID());
    try {
      const created = await mkdir(this.place, { recursive: true, mode: 0o700 });
      const file = await open(draft, 'wx', 0o600);
      try {
        await file.writeFile(bytes);
        await file.sync();
      } finally {
        await file.close();
      }
      await use(draft);
      return created;
    } catch (error) {
      throw wrapError('cannot-write', `cannot write the profile in ${this.place}`, error);
    } finally {
      await rm(draft, { force: true }).catch(() => {});
    }
  }

  /** A killed process may leave a draft. A young one may be another process's work in hand. */
  async #removeDrafts(olderThanMs: number): Promise<void> {
    for (const name of await readdir(this.place).catch(() => [])) {
      if (!name.startsWith(DRAFT_PREFIX)) continue;
      const path = join(this.place, name);
      const found = await stat(path).catch(() => undefined);
      if (!found || Date.now() - found.mtimeMs <= olderThanMs) continue;
      await whenLetGo(() => rm(path, { force: true }));
    }
  }
}
