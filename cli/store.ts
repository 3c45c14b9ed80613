import type { Store } from '../server/db/store.js';
import type { DataOptions } from './options.js';

/** Opens the group's data, making a new group only with `create`. */
export async function openStore(
  { data, databaseUrl }: DataOptions,
  create = false,
): Promise<Store> {
  const { openGroup } = await import('../server/open.js');
  return openGroup({ dataDir: data, databaseUrl, create });
}

/** Runs `action` with the data of a group that exists. */
export async function withStore<T>(
  options: DataOptions,
  action: (store: Store) => Promise<T>,
): Promise<T> {
  const store = await openStore(options);
  try {
    return await action(store);
  } finally {
    await store.close();
  }
}
