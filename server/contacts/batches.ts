const BATCH = 1000;

/** `items` in runs short enough for one statement. */
export function* batches<T>(items: T[]): Generator<T[]> {
  for (let at = 0; at < items.length; at += BATCH) yield items.slice(at, at + BATCH);
}
