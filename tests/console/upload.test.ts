import { readdirSync } from 'node:fs';
import { request } from 'node:https';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listActions } from '../../server/console/action-log.js';
import { listTies } from '../../server/group/ties.js';
import { tempDir } from '../support/cleanup.js';
import { consoleCalls, sessionHeaders } from '../support/console.js';
import { workbook } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { send } from '../support/http.js';

const PATIENCE = { timeout: 30_000 };

/** A group whose uploads go to a folder of their own. */
async function setUp() {
  const group = await startGroup('ada-bob');
  const session = await sessionHeaders(group);
  const folder = tempDir();
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, folder);
  onTestFinished(() => vi.unstubAllEnvs());
  const headersFor = (options) => ({
    ...session,
    'content-type': 'application/octet-stream',
    'X-Import-Options': encodeURIComponent(
      JSON.stringify({ fileName: 'ties.csv', dryRun: false, ...options }),
    ),
  });
  return {
    group,
    headersFor,
    leftovers: () => readdirSync(folder),
    async upload(body, options) {
      const { bytes } = await send(group, 'POST /console/api/import', {
        headers: headersFor(options),
        body,
      });
      return String(bytes)
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    },
  };
}

test('previews, imports with progress, logs once and keeps no copy', async () => {
  const { group, upload, leftovers } = await setUp();
  const book = workbook({
    Notes: [['x']],
    Ties: [
      ['a', 'b'],
      ['bob', 'cy'],
    ],
  });
  const options = { fileName: '../Tëams.xlsx', sheet: 'Ties' };
  const preview = await upload(book, { ...options, dryRun: true });
  expect(preview.at(-1).result).toMatchObject({ dryRun: true, changes: { tiesAdded: 1 } });
  expect(await listTies(group.store.read)).toHaveLength(1);

  expect((await upload(book, options))[0]).toHaveProperty('progress.step');
  expect(await listTies(group.store.read)).toHaveLength(2);
  const imports = (await listActions(group.store.read, 10)).filter(({ kind }) => kind === 'import');
  expect(imports).toMatchObject([{ name: 'Olive', detail: 'Tëams.xlsx: 2 people, 1 ties' }]);
  expect(leftovers()).toEqual([]);
});

test("a bad file is refused by the operator's name for it, with nothing changed", async () => {
  const { group, upload, leftovers } = await setUp();
  const { error } = (await upload('', { fileName: 'sample.csv' })).at(-1);
  expect(error).toEqual({ code: 'empty-file', message: expect.stringContaining('sample.csv') });
  expect(await listTies(group.store.read)).toEqual([['ada', 'bob']]);
  expect(leftovers()).toEqual([]);
});

test('a file past the limit is refused before it is sent', async () => {
  const { group, headersFor } = await setUp();
  const headers = { ...headersFor(), 'content-length': 2 ** 31 + 1 };
  expect((await send(group, 'POST /console/api/import', { headers, body: 'a,b' })).status).toBe(
    413,
  );
});

test('an upload that breaks off imports nothing and leaves nothing', async () => {
  const { group, headersFor, leftovers } = await setUp();
  const headers = { ...headersFor(), 'content-length': 1000 };
  const half = request(`${group.url}/console/api/import`, {
    method: 'POST',
    rejectUnauthorized: false,
    headers,
  });
  half.on('error', () => {}).write('a,b\ncy,dee\n');
  await expect.poll(leftovers, PATIENCE).toHaveLength(1);
  half.destroy();
  await expect.poll(leftovers, PATIENCE).toEqual([]);
  expect(await listTies(group.store.read)).toEqual([['ada', 'bob']]);
});

test('removing a file takes back its ties alone, in the running server too', async () => {
  const { group, upload } = await setUp();
  const call = await consoleCalls(group);
  await upload('ada,bob\nbob,cy\n');
  expect(await call('files')).toEqual([
    { source: 'sample.csv', ties: 1 },
    { source: 'ties.csv', ties: 2 },
  ]);
  await call('removeFile', { id: 'ties.csv' });
  expect(await call('summary')).toMatchObject({ people: 3, ties: 1 });
  await expect(call('removeFile', { id: 'ties.csv' })).rejects.toMatchObject({ code: 'not-found' });
});
