// What all of a group's kiosks have in common: the event's look, and the PIN to leave.
import {
  type Branding,
  brandingSchema,
  DEFAULT_COLOUR,
  pinSchema,
} from '../../protocol/kiosk-api.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { readSettings } from '../group/settings.js';
import { parseRequest } from '../http/parse.js';

const patchSchema = brandingSchema.extend({ pin: pinSchema }).partial().strict();

export type EventPatch = Partial<Branding & { pin: string }>;

async function stored(db: Db): Promise<EventPatch> {
  return (await readMeta<EventPatch>(db, 'event')) ?? {};
}

/** Until it is given a name of its own, the event has the group's. */
export async function readBranding(db: Db): Promise<Branding> {
  const { name, colour = DEFAULT_COLOUR, logo = null } = await stored(db);
  return { name: name ?? (await readSettings(db)).name, colour, logo };
}

/** Until the operator chooses one, it is six random digits, so a kiosk needs no setting up. */
export async function readKioskPin({ read, secret }: Store): Promise<string> {
  const random = secret.key('kiosk pin').readUIntBE(0, 6) % 1_000_000;
  return (await stored(read)).pin ?? String(random).padStart(6, '0');
}

/** Kiosks follow within a minute. @throws {SoPaLError} `bad-request`, naming the field. */
export async function updateEvent({ db }: Writer, patch: EventPatch): Promise<void> {
  const given = Object.entries(parseRequest(patchSchema, patch)).filter(
    ([, value]) => value !== undefined,
  );
  await writeMeta(db, 'event', { ...(await stored(db)), ...Object.fromEntries(given) });
}
