import { createInterface } from 'node:readline';
import { printable, tabulate } from '../../main/terminal-text.js';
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

/** Asks a question at the terminal. Where there is none, the answer is no. */
export async function confirmed(question: string): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await new Promise<string>((resolve) => {
    terminal.once('close', () => resolve('')).question(`${printable(question)} [y/N] `, resolve);
  });
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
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
