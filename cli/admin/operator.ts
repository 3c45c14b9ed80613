import { tabulate } from '../../main/terminal-text.js';
import type { Operator } from '../../server/console/action-log.js';
import type { Store } from '../../server/db/store.js';
import type { DataOptions } from '../options.js';
import { log, print, printJson } from '../output.js';
import { withStore } from '../store.js';

export interface ListOptions extends DataOptions {
  json?: boolean;
}

/** As `withStore`, for an action that the log puts down to whoever runs the command. */
export async function asOperator<T>(
  options: DataOptions,
  action: (store: Store, by: Operator) => Promise<T>,
): Promise<T> {
  const { commandOperator } = await import('../../server/console/action-log.js');
  return withStore(options, (store) => action(store, commandOperator()));
}

/** `2027-03-01 14:05`, in this computer's time zone. */
export function minuteOf(time: number): string {
  const local = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace('T', ' ');
}

/** Prints `items` as a JSON array, or as a table with a column for each key of `columns`. */
export function printList<Item>(
  { json }: { json?: boolean },
  items: Item[],
  columns: Record<string, (item: Item) => string>,
): void {
  const rows = items.map((item) => Object.values(columns).map((cell) => cell(item)));
  if (json) printJson(items);
  else if (items.length === 0) log('There are none.');
  else for (const line of tabulate([Object.keys(columns), ...rows])) print(line);
}
