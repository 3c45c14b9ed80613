/**
 * A bounded set in which each item has a source, such as an address. When it overflows, the oldest
 * item of the busiest source goes, so that a flood only ever pushes out its own.
 */
export class FairPool<Item> {
  readonly #bySource = new Map<string, Set<Item>>();
  readonly #sources = new Map<Item, string>();

  constructor(private readonly capacity: number) {}

  /** Adds an item, and returns the one that had to make room, if any. */
  add(source: string, item: Item): Item | undefined {
    this.#sources.set(item, source);
    this.#bySource.set(source, (this.#bySource.get(source) ?? new Set<Item>()).add(item));
    if (this.#sources.size <= this.capacity) return undefined;
    let busiest = new Set<Item>();
    for (const items of this.#bySource.values()) if (items.size > busiest.size) busiest = items;
    const [oldest] = busiest;
    this.delete(oldest!);
    return oldest;
  }

  delete(item: Item): void {
    const source = this.#sources.get(item);
    if (source === undefined) return;
    this.#sources.delete(item);
    const items = this.#bySource.get(source)!;
    items.delete(item);
    if (items.size === 0) this.#bySource.delete(source);
  }

  countFrom(source: string): number {
    return this.#bySource.get(source)?.size ?? 0;
  }
}
