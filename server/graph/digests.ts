import { Cache } from './cache.js';
import type { Graph } from './graph.js';

const KEPT = 500_000;

/**
 * Something worked out for each person from what lies around them, kept until a change comes near.
 * Changes are gathered, and one walk outwards from them all finds whom they concern. So asking
 * costs nothing while nothing changes, and a change costs one walk however many then ask.
 */
export class Digests<T> {
  readonly #kept = new Cache<number, T>(KEPT);
  /** For each depth, those whose change shows that far away. */
  readonly #touched = new Map<number, Set<number>>();
  #version = 0;

  /** Says that something about `person` has changed, for everyone within `depth` of them. */
  touch(person: number, depth: number): void {
    this.#version++;
    if (this.#kept.size === 0) return;
    this.#touched.set(depth, (this.#touched.get(depth) ?? new Set<number>()).add(person));
  }

  clear(): void {
    this.#version++;
    this.#kept.clear();
    this.#touched.clear();
  }

  /** Moves with every change. */
  get version(): number {
    return this.#version;
  }

  get(person: number, graph: Graph): T | undefined {
    for (const [depth, touched] of this.#touched) {
      const { people } = graph.layersAround([...touched], depth, Number.POSITIVE_INFINITY)!;
      for (const near of people) this.#kept.forget(near);
    }
    this.#touched.clear();
    return this.#kept.get(person);
  }

  /** @param version As it was before `value` was worked out. */
  keep(person: number, value: T, version: number): void {
    if (version === this.#version) this.#kept.keep(person, value);
  }
}
