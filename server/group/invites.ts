import type { Enrolment, NewDevice } from '../../protocol/api.js';
import { SoPaLError } from '../../protocol/errors.js';
import { formatLink } from '../../protocol/invite.js';
import type { Db, Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { addressOf } from './address.js';
import { addDevice } from './devices.js';
import { makeMember, requirePerson } from './people.js';
import { readSettings } from './settings.js';
import { refuseSuspended, requireActive } from './suspension.js';
import { hashToken, newToken } from './tokens.js';

const DAY_MS = 24 * 3600 * 1000;
const UNUSED_PER_MEMBER = 32;

type Invitee = { person: number; kiosk: null } | { person: null; kiosk: string };

/** Stores an invite that lasts `days`, and returns its token. */
export async function addInvite(writer: Writer, invitee: Invitee, days: number): Promise<string> {
  const token = newToken();
  const expires_at = Math.round(writer.now + days * DAY_MS);
  const row = { ...invitee, token_hash: hashToken(token), expires_at, used_at: null };
  await writer.db.insertInto('invites').values(row).execute();
  return token;
}

async function issue(
  store: Store,
  invitees: (writer: Writer) => Promise<Invitee[]>,
): Promise<string[]> {
  const address = await addressOf(store);
  return store.write(async (writer) => {
    const { db, now } = writer;
    const { inviteDays } = await readSettings(db);
    await db
      .deleteFrom('invites')
      .where('expires_at', '<', now - 30 * DAY_MS)
      .execute();
    const links: string[] = [];
    for (const invitee of await invitees(writer)) {
      links.push(formatLink({ ...address, token: await addInvite(writer, invitee, inviteDays) }));
    }
    return links;
  });
}

/** A single-use link for each ID, in order. @throws {SoPaLError} `unknown-person`, making none. */
export function createInvites(store: Store, ids: string[]): Promise<string[]> {
  return issue(store, async ({ db }) => {
    const invitees: Invitee[] = [];
    for (const id of ids) {
      const person = await requirePerson(db, id);
      await requireActive(db, person);
      invitees.push({ person: person.no, kiosk: null });
    }
    return invitees;
  });
}

/** A single-use link that enrols a kiosk of that name. */
export async function createKioskInvite(store: Store, name: string): Promise<string> {
  const kiosk = name.trim();
  if (kiosk.length === 0 || kiosk.length > 80) {
    throw new SoPaLError('bad-request', "a kiosk's name has 1 to 80 characters");
  }
  const [link] = await issue(store, async () => [{ person: null, kiosk }]);
  return link!;
}

/** A link for another device of a member's own. Their oldest unused ones make room for it. */
export async function inviteOwnDevice(store: Store, person: number): Promise<string> {
  const [link] = await issue(store, async ({ db }) => {
    const newest = db
      .selectFrom('invites')
      .select('token_hash')
      .where('person', '=', person)
      .where('used_at', 'is', null)
      .orderBy('expires_at', 'desc')
      .limit(UNUSED_PER_MEMBER - 1);
    await db
      .deleteFrom('invites')
      .where('person', '=', person)
      .where('used_at', 'is', null)
      .where('token_hash', 'not in', newest)
      .execute();
    return [{ person, kiosk: null }];
  });
  return link!;
}

/** The invite, if it can be used. @throws {SoPaLError} `bad-invite`, `invite-used`, `invite-expired` or `suspended`. */
export async function checkInvite(db: Db, token: string, now: number): Promise<Tables['invites']> {
  const hash = hashToken(token);
  const invite = await db
    .selectFrom('invites')
    .selectAll()
    .where('token_hash', '=', hash)
    .executeTakeFirst();
  if (!invite)
    throw new SoPaLError('bad-invite', 'the server does not know this invite: ask for a new one');
  if (invite.used_at !== null) {
    throw new SoPaLError('invite-used', 'this invite has been used already: ask for a new one');
  }
  if (invite.expires_at <= now) {
    throw new SoPaLError('invite-expired', 'this invite has expired: ask for a new one');
  }
  if (invite.person !== null) await refuseSuspended(db, invite.person);
  return invite;
}

/** @throws {SoPaLError} As `checkInvite` does. */
export async function redeemInvite(
  writer: Writer,
  token: string,
  device: NewDevice,
): Promise<Enrolment> {
  const { db, now } = writer;
  const invite = await checkInvite(db, token, now);
  await db
    .updateTable('invites')
    .set({ used_at: now })
    .where('token_hash', '=', invite.token_hash)
    .execute();
  if (invite.person !== null) await makeMember(writer, invite.person);
  return addDevice(writer, invite.person, { ...device, name: invite.kiosk ?? device.name });
}
