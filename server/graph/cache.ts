/**
 * Rows kept in memory, up to a number, past which the oldest go. A row read before something was
 * forgotten may be out of date already, so it is kept only if `version` has not moved since.
 */
export class Cache<K, V> {
  readonly #entries = new Map<K, V>();
  readonly #capacity: number;
  #version = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get version(): number {
    return this.#version;
  }

  get size(): number {
    return this.#entries.size;
  }

  get(key: K): V | undefined {
    return this.#entries.get(key);
  }

  /** @param version As it was before `value` was read. */
  keep(key: K, value: V, version = this.#version): void {
    if (version !== this.#version) return;
    if (this.#entries.size >= this.#capacity) {
      // A tenth at a time, since a map is slow to find its first entry after many deletions.
      let surplus = Math.ceil(this.#capacity / 10);
      for (const old of this.#entries.keys()) {
        if (surplus-- === 0) break;
        this.#entries.delete(old);
      }
    }
    this.#entries.set(key, value);
  }

  forget(key: K): void {
    this.#version++;
    this.#entries.delete(key);
  }

  clear(): void {
    this.#version++;
    this.#entries.clear();
  }
}
