// The short calls of the console's page. The page takes its types from this table.
import { z } from 'zod';
import { countPeople } from '../contacts/stand-ins.js';
import { readSettings, type SettingsPatch } from '../group/settings.js';
import { badgeAudience, inviteAudience } from '../kiosks/audience.js';
import { notePrinted } from '../kiosks/badges.js';
import type { EventPatch } from '../kiosks/event.js';
import { presentOutlook } from '../reach/outlook.js';
import { providerKinds } from '../sign-in/provider-settings.js';
import { listProviders, testProvider } from '../sign-in/providers.js';
import { listActions } from './action-log.js';
import { call, checkedLater, nothing, one, text } from './call.js';
import { DIRECTORY_CALLS } from './directory.js';
import { endEvent } from './end-event.js';
import { eraseOnRequest, readmit } from './erasure.js';
import { listFiles, removeFile, undoable, undoImport } from './files.js';
import { invite } from './invites.js';
import {
  changeEvent,
  fetchBadges,
  inviteKiosk,
  kioskStates,
  readEvent,
  replaceBadge,
} from './kiosks.js';
import { cancelInvites, listInvites } from './open-invites.js';
import { addByHand, mergeByHand, removePeople, revokeDevice, suspendPeople } from './people.js';
import { PHONE_CALLS } from './phone-calls.js';
import { dropProvider, setProvider, signInAddresses } from './providers.js';
import { describePerson, rosterPage, STANDINGS } from './roster.js';
import { endAllSessions } from './sessions.js';
import { changeSettings, plainSettings } from './settings.js';

const PAGE_SIZE = 50;

const provider = z.object({
  id: text,
  kind: text,
  label: text,
  settings: z.record(text, z.unknown()),
});

export const audience = z.object({ file: text, onlyNew: z.boolean() }).partial();

const rosterQuery = z.object({ search: text, standing: z.enum(STANDINGS), after: text }).partial();

export const CALLS = {
  summary: call(nothing, async (_, { read }, by, replica) => ({
    operator: by.name,
    settings: plainSettings(await readSettings(read)),
    ...(await countPeople(read)),
    ties: await replica.catchUp().then(() => replica.graph.tieCount),
  })),
  outlook: call(nothing, (_, store, _by, replica) => presentOutlook({ store, replica })),
  saveSettings: call(checkedLater<SettingsPatch>(), (patch, store, by) =>
    changeSettings(store, by, patch),
  ),
  signOutAll: call(nothing, (_, store, by) => endAllSessions(store, by)),
  log: call(z.object({ before: z.int32().optional() }), async ({ before }, { read }) => {
    const actions = await listActions(read, PAGE_SIZE + 1, before);
    return { actions: actions.slice(0, PAGE_SIZE), more: actions.length > PAGE_SIZE };
  }),

  files: call(nothing, (_, { read }) => listFiles(read)),
  removeFile: call(one, ({ id }, store, by) => removeFile(store, by, id)),
  undoable: call(nothing, (_, { read }) => undoable(read)),
  undo: call(z.object({ at: z.number() }), ({ at }, store, by) => undoImport(store, by, at)),

  people: call(rosterQuery, (query, { read }) => rosterPage(read, query, PAGE_SIZE)),
  person: call(one, ({ id }, store) => describePerson(store, id)),
  addPerson: call(one.extend({ name: text }), ({ id, name }, store, by) =>
    addByHand(store, by, id, name),
  ),
  invite: call(one, async ({ id }, store, by) => (await invite(store, by, [id]))[0]!),
  removePerson: call(one, ({ id }, store, by) => removePeople(store, by, [id])),
  erase: call(one, ({ id }, store, by) => eraseOnRequest(store, by, id)),
  readmit: call(one, ({ id }, store, by) => readmit(store, by, id)),
  suspend: call(one, ({ id }, store, by) => suspendPeople(store, by, [id])),
  merge: call(one.extend({ other: text }), ({ id, other }, store, by) =>
    mergeByHand(store, by, id, other),
  ),
  countInvitees: call(audience, async (who, store) => (await inviteAudience(store, who)).length),
  invites: call(z.object({ search: text }), async ({ search }, store) => {
    const invites = await listInvites(store, search);
    return { invites: invites.slice(0, PAGE_SIZE), total: invites.length };
  }),
  cancelInvite: call(one, ({ id }, store, by) => cancelInvites(store, by, [id])),
  cancelAllInvites: call(nothing, (_, store, by) => cancelInvites(store, by, 'all')),
  revokeDevice: call(one, ({ id }, store, by) => revokeDevice(store, by, id)),

  providers: call(nothing, async (_, store) => ({
    kinds: providerKinds(),
    providers: await listProviders(store),
    ...(await signInAddresses(store)),
  })),
  testProvider: call(provider, (input, store) => testProvider(store, input)),
  saveProvider: call(provider, (input, store, by) => setProvider(store, by, input)),
  removeProvider: call(one, ({ id }, store, by) => dropProvider(store, by, id)),
  ...DIRECTORY_CALLS,

  kiosks: call(nothing, (_, store) => kioskStates(store)),
  inviteKiosk: call(z.object({ name: text }), ({ name }, store, by) =>
    inviteKiosk(store, by, name),
  ),
  event: call(nothing, (_, store) => readEvent(store)),
  saveEvent: call(checkedLater<EventPatch>(), (patch, store, by) => changeEvent(store, by, patch)),
  badges: call(
    z.union([one, audience.extend({ offset: z.int32().min(0), limit: z.int().min(1).max(1000) })]),
    (who, store, by) => fetchBadges(store, by, who),
  ),
  countBadges: call(audience, async (who, store) => (await badgeAudience(store, who)).length),
  printedBadges: call(z.object({ people: z.array(z.int32()).max(1000) }), ({ people }, store) =>
    store.write((writer) => notePrinted(writer, people)),
  ),
  endEvent: call(nothing, (_, store, by) => endEvent(store, by)),
  replaceBadge: call(one, ({ id }, store, by) => replaceBadge(store, by, id)),

  ...PHONE_CALLS,
};
