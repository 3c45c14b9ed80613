import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { COLUMN_ROLES, type ColumnRole, FILE_KINDS } from '../../formats/people/options.js';
import { MAX_PEOPLE_FILE_BYTES } from '../../formats/people-file.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import { parseRequest } from '../http/parse.js';
import { importFile } from '../import/import-file.js';
import type { Operator } from './action-log.js';
import { chooseAuto, logImport } from './files.js';
import { streamJob } from './job.js';

const CHOSE_AUTO = 'a first import sets the longest path to auto, which Settings can change';

const text = z.string().max(255);
const optionsSchema = z.strictObject({
  fileName: text.min(1),
  dryRun: z.boolean(),
  source: text.optional(),
  kind: z.enum(FILE_KINDS).optional(),
  columns: z.partialRecord(z.enum(Object.keys(COLUMN_ROLES) as ColumnRole[]), text).optional(),
  complete: z.boolean().optional(),
  byCompany: z.boolean().optional(),
  header: z.boolean().optional(),
  encoding: text.optional(),
  sheet: text.optional(),
});

export type UploadOptions = z.infer<typeof optionsSchema>;

/** They come in a header, as the body is the file and a proxy would log a query. */
function optionsOf(request: Request): UploadOptions {
  let options: unknown;
  try {
    options = JSON.parse(decodeURIComponent(request.get('X-Import-Options') ?? ''));
  } catch {
    throw new SoPaLError('bad-request', "the upload's options cannot be read");
  }
  return parseRequest(optionsSchema, options);
}

/**
 * Imports or previews the file in a request's body. The page sends it once for each, so no copy
 * waits on the server in between, and the two may reach different instances.
 */
export async function importUpload(
  store: Store,
  by: Operator,
  request: Request,
  response: Response,
): Promise<void> {
  const options = optionsOf(request);
  const size = Number(request.get('Content-Length'));
  if (Number.isNaN(size)) throw new SoPaLError('bad-request', 'the upload does not say its size');
  if (size > MAX_PEOPLE_FILE_BYTES) throw new SoPaLError('too-large', 'the file is over 2 GiB');

  await streamJob(response, async ({ signal, report }) => {
    const failed = (error: unknown): never => {
      throw wrapError('upload-failed', 'the server cannot take the file', error);
    };
    const folder = await mkdtemp(join(tmpdir(), 'social-pal-upload-')).catch(failed);
    try {
      const path = join(folder, 'file');
      await pipeline(request, createWriteStream(path)).catch(failed);
      let choseAuto = false;
      const imported = await importFile(store, path, {
        ...options,
        signal,
        onProgress: report,
        async prepare(writer) {
          choseAuto = await chooseAuto(writer, by);
        },
        beforeCommit: logImport(by),
      });
      if (choseAuto) imported.notes.unshift(CHOSE_AUTO);
      return imported;
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  });
}
