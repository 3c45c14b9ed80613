// The short calls of the console's page. The page takes its types from this table.
import { z } from 'zod';
import { readSettings, type SettingsPatch } from '../group/settings.js';
import type { Store } from '../store.js';
import { listActions, type Operator } from './action-log.js';
import { listFiles, removeFile } from './files.js';
import { invite } from './invites.js';
import { addByHand, eraseOnRequest, readmit, removePeople, revokeDevice } from './people.js';
import { countPeople, describePerson, rosterPage, STANDINGS } from './roster.js';
import { changeSettings, plainSettings } from './settings.js';

const PAGE_SIZE = 50;

export interface Call<Input, Output> {
  input: z.ZodType<Input>;
  run(input: Input, store: Store, by: Operator): Promise<Output>;
}

function call<Input, Output>(
  input: z.ZodType<Input>,
  run: Call<Input, Output>['run'],
): Call<Input, Output> {
  return { input, run };
}

/** PostgreSQL has no text with a zero in it. */
const text = z
  .string()
  .max(1000)
  .regex(/^[^\0]*$/, 'must have no zero byte');
const nothing = z.object({});
const one = z.object({ id: text });

export const rosterQuery = z
  .object({ search: text, standing: z.enum(STANDINGS), after: text })
  .partial();

export const CALLS = {
  summary: call(nothing, async (_, { read }, by) => ({
    operator: by.name,
    settings: plainSettings(await readSettings(read)),
    ...(await countPeople(read)),
  })),
  saveSettings: call(z.looseObject({}) as z.ZodType<SettingsPatch>, (patch, store, by) =>
    changeSettings(store, by, patch),
  ),
  log: call(z.object({ before: z.int32().optional() }), async ({ before }, { read }) => {
    const actions = await listActions(read, PAGE_SIZE + 1, before);
    return { actions: actions.slice(0, PAGE_SIZE), more: actions.length > PAGE_SIZE };
  }),

  files: call(nothing, (_, { read }) => listFiles(read)),
  removeFile: call(one, ({ id }, store, by) => removeFile(store, by, id)),

  people: call(rosterQuery, (query, { read }) => rosterPage(read, query, PAGE_SIZE)),
  person: call(one, ({ id }, store) => describePerson(store, id)),
  addPerson: call(one.extend({ name: text }), ({ id, name }, store, by) =>
    addByHand(store, by, id, name),
  ),
  invite: call(one, async ({ id }, store, by) => (await invite(store, by, [id]))[0]!),
  removePerson: call(one, ({ id }, store, by) => removePeople(store, by, [id])),
  erase: call(one, ({ id }, store, by) => eraseOnRequest(store, by, id)),
  readmit: call(one, ({ id }, store, by) => readmit(store, by, id)),
  revokeDevice: call(one, ({ id }, store, by) => revokeDevice(store, by, id)),
};
