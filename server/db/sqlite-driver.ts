// The runtime's own SQLite where it has one, and otherwise libsql. Both write the same files.
import { createRequire } from 'node:module';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { SqliteStatement } from 'kysely';
import { SoPaLError } from '../../protocol/errors.js';

/** As much as the two have in common. Node 20's types know nothing of `node:sqlite`. */
interface Connection {
  /** libsql's alone. */
  readonly inTransaction?: boolean;
  exec(text: string): unknown;
  prepare(text: string): {
    columns(): unknown[];
    all(...values: unknown[]): unknown[];
    run(...values: unknown[]): ReturnType<SqliteStatement['run']>;
    iterate(...values: unknown[]): IterableIterator<unknown>;
  };
  close(): unknown;
}

interface Driver {
  Connection: new (path: string) => Connection;
  /** A statement's values, as its arguments. */
  bind(values: readonly unknown[]): readonly unknown[];
  /** Resolves once the files of closed connections can be moved or removed. */
  letGo?(): Promise<void>;
}

const require = createRequire(import.meta.url);

function builtIn(): Driver | undefined {
  const { emitWarning } = process;
  // Some versions call the module experimental, on standard error, as it loads.
  process.emitWarning = () => {};
  try {
    const { DatabaseSync, StatementSync } = require('node:sqlite');
    const isComplete = 'columns' in StatementSync.prototype;
    return isComplete ? { Connection: DatabaseSync, bind: (values) => values } : undefined;
  } catch {
    return undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** libsql keeps a file open until its statements are collected, and Windows locks an open file. */
async function collectStatements(): Promise<void> {
  setFlagsFromString('--expose-gc');
  await nextTurn();
  runInNewContext('gc')();
  await nextTurn();
}

function libsql(): Driver {
  try {
    return {
      Connection: require('libsql'),
      bind: (values) => [values],
      letGo: process.platform === 'win32' ? collectStatements : undefined,
    };
  } catch (cause) {
    throw new SoPaLError(
      'unavailable',
      `Node ${process.versions.node} has no SQLite that we can use, and libsql does not load on this system: use Node 22.16 or later`,
      { cause },
    );
  }
}

export const driver = builtIn() ?? libsql();

/** SQLite's extended result code, of an error from either driver. */
export function resultCodeOf(error: unknown): number {
  const { errcode, rawCode } = Object(error) as { errcode?: number; rawCode?: number };
  return errcode ?? rawCode ?? 0;
}
