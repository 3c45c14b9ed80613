// What an operator does for an event, with its lines in the log.
import type { Branding } from '../../protocol/kiosk-api.js';
import type { Store } from '../db/store.js';
import { createKioskInvite } from '../group/invites.js';
import {
  allBadges,
  type Badge,
  type BadgeQuery,
  badgesFor,
  replaceBadges,
} from '../kiosks/badges.js';
import { type EventPatch, readBranding, readKioskPin, updateEvent } from '../kiosks/event.js';
import { type KioskSummary, listKiosks } from '../kiosks/kiosks.js';
import { type Operator, recordAction, recordForPeople } from './action-log.js';
import { differences } from './settings.js';

/** A running kiosk is heard from more often than this. */
const SILENT_AFTER_MS = 3 * 60_000;

export type EventSettings = Required<EventPatch>;

export interface Badges {
  badges: Badge[];
  event: Branding;
}

export async function kioskStates(store: Store): Promise<(KioskSummary & { running: boolean })[]> {
  const since = store.now() - SILENT_AFTER_MS;
  return (await listKiosks(store.read)).map((kiosk) => ({
    ...kiosk,
    running: kiosk.seenAt > since,
  }));
}

export async function inviteKiosk(store: Store, by: Operator, name: string): Promise<string> {
  const link = await createKioskInvite(store, name);
  const detail = name.trim();
  await store.write((writer) => recordAction(writer, by, { kind: 'invite-kiosk', detail }));
  return link;
}

export async function readEvent(store: Store): Promise<EventSettings> {
  return { ...(await readBranding(store.read)), pin: await readKioskPin(store) };
}

/** Stores those of `wanted` that differ, and logs their names: never the PIN itself. */
export async function changeEvent(
  store: Store,
  by: Operator,
  wanted: EventPatch,
): Promise<EventSettings> {
  const patch = differences(await readEvent(store), wanted);
  const detail = Object.keys(patch).join(', ');
  if (detail) {
    await store.write(async (writer) => {
      await updateEvent(writer, patch);
      await recordAction(writer, by, { kind: 'event', detail });
    });
  }
  return readEvent(store);
}

/** One person's badge, or a page of everyone's. A code signs its owner in, so fetching is logged. */
export async function fetchBadges(
  store: Store,
  by: Operator,
  who: { id: string } | BadgeQuery,
): Promise<Badges> {
  const badges = await ('id' in who
    ? badgesFor(store, [who.id])
    : allBadges(store, { ...who, bySurname: true }));
  await recordForPeople(store, by, 'badges', badges.length, badges[0]?.id);
  return { badges, event: await readBranding(store.read) };
}

export async function replaceBadge(store: Store, by: Operator, id: string): Promise<Badges> {
  const badges = await replaceBadges(store, [id]);
  await recordForPeople(store, by, 'replace-badge', 1, id);
  return { badges, event: await readBranding(store.read) };
}
