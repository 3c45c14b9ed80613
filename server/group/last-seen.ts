import type { DeviceRow } from '../db/schema.js';
import type { Store } from '../db/store.js';

const PRECISION_MS = 60_000;
const GATHER_MS = 1000;
const DEVICES_PER_STATEMENT = 500;

/** Records when devices were last heard from, many in one write, which no request waits for. */
export class LastSeen {
  readonly #store: Store;
  readonly #due = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(store: Store) {
    this.#store = store;
  }

  /** It updates `device` too, so that a row in a cache is not noted again. */
  note(device: DeviceRow): void {
    const now = this.#store.now();
    if (now - device.seen_at <= PRECISION_MS) return;
    device.seen_at = now;
    this.#due.add(device.id);
    this.#schedule();
  }

  close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    return this.#flush();
  }

  #schedule(): void {
    if (!this.#closed) this.#timer ??= setTimeout(() => this.#flush(), GATHER_MS).unref();
  }

  async #flush(): Promise<void> {
    this.#timer = undefined;
    if (this.#due.size === 0) return;
    const ids: string[] = [];
    try {
      await this.#store.write(async ({ db, now }) => {
        for (const id of this.#due) ids.push(id);
        for (let at = 0; at < ids.length; at += DEVICES_PER_STATEMENT) {
          const some = ids.slice(at, at + DEVICES_PER_STATEMENT);
          await db.updateTable('devices').set({ seen_at: now }).where('id', 'in', some).execute();
        }
      }, 0);
      for (const id of ids) this.#due.delete(id);
    } catch {
      // The database is busy or away. They stay due.
    }
    if (this.#due.size > 0) this.#schedule();
  }
}
