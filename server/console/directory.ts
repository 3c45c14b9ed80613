// What an operator does with the directory, with its lines in the log.
import type { Request, Response } from 'express';
import { z } from 'zod';
import type { Store } from '../db/store.js';
import {
  type DirectoryInput,
  directoryKinds,
  directoryStatus,
  saveDirectory,
} from '../directory/settings.js';
import {
  removeDirectory,
  type Synced,
  type SyncOptions,
  syncDirectory,
  testDirectory,
} from '../directory/sync.js';
import { type Operator, recordAction } from './action-log.js';
import { call, nothing, text } from './call.js';
import { streamJob } from './job.js';

export function setDirectory(store: Store, by: Operator, input: DirectoryInput): Promise<void> {
  return store.write(async (writer) => {
    await saveDirectory(writer, input);
    await recordAction(writer, by, { kind: 'save-directory', detail: input.kind });
  });
}

export function dropDirectory(store: Store, by: Operator): Promise<void> {
  return store.write(async (writer) => {
    await recordAction(writer, by, {
      kind: 'remove-directory',
      detail: await removeDirectory(writer),
    });
  });
}

export function syncNow(store: Store, by: Operator, options: SyncOptions): Promise<Synced> {
  return syncDirectory(store, {
    ...options,
    async beforeCommit(writer, { changed, people, ties, suspended }) {
      const detail = `${people} people, ${ties} ties, ${suspended.count} suspended`;
      if (changed) await recordAction(writer, by, { kind: 'sync-directory', detail });
    },
  });
}

/** `X-Accepted` has the number of suspensions that the operator was shown, and agreed to. */
export function syncJob(
  store: Store,
  by: Operator,
  request: Request,
  response: Response,
): Promise<void> {
  const accepted = Number(request.get('X-Accepted')) || 0;
  return streamJob(response, ({ signal, report }) =>
    syncNow(store, by, { accepted, signal, onProgress: report }),
  );
}

const input = z.object({ kind: text, settings: z.record(text, z.unknown()) });

export const DIRECTORY_CALLS = {
  directory: call(nothing, async (_, store) => ({
    kinds: directoryKinds(),
    status: await directoryStatus(store),
  })),
  testDirectory: call(input, (given, store) => testDirectory(store, given)),
  saveDirectory: call(input, (given, store, by) => setDirectory(store, by, given)),
  removeDirectory: call(nothing, (_, store, by) => dropDirectory(store, by)),
};

/** For the console's alerts: while reads fail, leavers keep their access. */
export async function directoryAlert(store: Store): Promise<{ directory?: string }> {
  const status = await directoryStatus(store);
  if (!status?.failing) return {};
  return { directory: `the group is not following its directory: ${status.failure!.message}` };
}
