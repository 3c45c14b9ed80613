// What an operator does for phones, with its lines in the log.
import { parseEmail } from '../../formats/identifiers.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import { type Queued, queueInvites } from '../phones/mail/outbox.js';
import {
  checkMail,
  type MailInput,
  readMail,
  removeMail,
  writeMail,
} from '../phones/mail/settings.js';
import { notTaken, Smtp } from '../phones/mail/smtp.js';
import { forgetPlace, makePlace, type Place } from '../phones/places.js';
import { type Operator, recordAction, recordForPeople } from './action-log.js';

export function addPlace(store: Store, by: Operator, name: string): Promise<Place> {
  return makePlace(store, name, (writer, detail) =>
    recordAction(writer, by, { kind: 'add-place', detail }),
  );
}

export function removePlace(store: Store, by: Operator, name: string): Promise<void> {
  return store.write(async (writer) => {
    const detail = await forgetPlace(writer, name);
    await recordAction(writer, by, { kind: 'remove-place', detail });
  });
}

/** Stores a mail server once it has let us in. @throws {SoPaLError} `bad-request` or `mail-failed`. */
export async function setMail(store: Store, by: Operator, input: MailInput): Promise<void> {
  const settings = await checkMail(store, input);
  (await Smtp.open(settings)).close();
  await store.write(async (writer) => {
    await writeMail(writer, settings);
    await recordAction(writer, by, { kind: 'save-mail', detail: settings.url });
  });
}

export function dropMail(store: Store, by: Operator): Promise<void> {
  return store.write(async (writer) => {
    await removeMail(writer);
    await recordAction(writer, by, { kind: 'remove-mail' });
  });
}

/** Sends a message that holds no invite. */
export async function testMail(store: Store, address: string): Promise<void> {
  const to = parseEmail(address);
  if (to === null) throw new SoPaLError('bad-request', 'that is not an e-mail address');
  const smtp = await Smtp.open(await readMail(store));
  const text = 'Social PaL can send its invites through this mail server.\n';
  const outcome = await smtp.send({ to, subject: 'A test from Social PaL', text });
  smtp.close();
  if (outcome.state !== 'sent') throw notTaken(outcome);
}

/** As `queueInvites`. @throws {SoPaLError} Also `no-mail`. */
export async function mailInvites(
  store: Store,
  by: Operator,
  { ids, again }: { ids?: string[]; again?: boolean },
): Promise<Queued> {
  await readMail(store);
  const counts = await queueInvites(store, ids, again);
  const only = ids?.length === 1 ? ids[0] : undefined;
  if (counts.queued > 0) await recordForPeople(store, by, 'mail-invites', counts.queued, only);
  return counts;
}
