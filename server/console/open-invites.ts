// Listing and cancelling the invites that can still be used.
import { SoPaLError } from '../../protocol/errors.js';
import { parseInvite } from '../../protocol/invite.js';
import type { Db } from '../db/schema.js';
import type { Store } from '../db/store.js';
import { inviteId, type OpenInvite, openInvites, voidInvites } from '../group/open-invites.js';
import { lookUpPerson } from '../group/people.js';
import { hashToken } from '../group/tokens.js';
import { type Operator, recordAction } from './action-log.js';

export type InviteEntry = { id: string } & Omit<OpenInvite, 'hash' | 'no'>;

const isLink = (text: string): boolean => /^(socialpal|https?):\/\//i.test(text);

/** @param search What the person's ID or name, or the kiosk's name, must have in it. */
export async function listInvites(store: Store, search = ''): Promise<InviteEntry[]> {
  const wanted = search.trim().toLowerCase();
  return (await openInvites(store.read, store.now()))
    .filter(({ person, name, kiosk }) =>
      [person, name, kiosk].join(' ').toLowerCase().includes(wanted),
    )
    .map(({ hash, no: _, ...invite }) => ({ id: inviteId(hash), ...invite }));
}

async function invitesNamed(db: Db, open: OpenInvite[], text: string): Promise<OpenInvite[]> {
  const person = await lookUpPerson(db, text);
  const ofLink = !person && isLink(text) && hashToken(parseInvite(text).token);
  const found = open.filter(
    ({ hash, no, kiosk }) =>
      hash === ofLink || no === person?.no || kiosk === text || inviteId(hash) === text,
  );
  if (found.length > 0) return found;
  const what = ofLink ? 'that link is not' : `${JSON.stringify(text)} does not name`;
  throw new SoPaLError('not-found', `${what} an invite that can still be used`);
}

/**
 * Cancels invites, each named by its ID, its link, its person or its kiosk. Returns how many.
 * @throws {SoPaLError} `not-found`, cancelling none.
 */
export function cancelInvites(
  store: Store,
  by: Operator,
  which: string[] | 'all',
): Promise<number> {
  return store.write(async (writer) => {
    const open = await openInvites(writer.db, writer.now);
    const found = which === 'all' ? [open] : [];
    if (which !== 'all')
      for (const text of which) found.push(await invitesNamed(writer.db, open, text));
    const invites = [...new Set(found.flat())];
    if (invites.length === 0) return 0;
    await voidInvites(
      writer,
      invites.map(({ hash }) => hash),
    );
    const { no, kiosk } = invites[0]!;
    const about =
      invites.length === 1 ? { person: no, detail: kiosk ?? '' } : { detail: `${invites.length}` };
    await recordAction(writer, by, { kind: 'cancel-invites', ...about });
    return invites.length;
  });
}
