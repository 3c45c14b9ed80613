import { setImmediate } from 'node:timers/promises';
import { type Cell, spreadsheetCsv } from '../../formats/csv-writer.js';
import { webInvite } from '../../protocol/invite.js';
import type { Store } from '../db/store.js';
import { addressOf } from '../group/address.js';
import { createInvites } from '../group/invites.js';
import { emailOf, type PersonRow, requirePerson } from '../group/people.js';
import { readSettings } from '../group/settings.js';
import { requireActive } from '../group/suspension.js';
import { type Audience, inviteAudience } from '../kiosks/audience.js';
import { type Operator, recordForPeople } from './action-log.js';

const INVITES_PER_WRITE = 250;
const DAY_MS = 24 * 3600 * 1000;

/** The console gives `https://` links wherever a browser would open them without a warning. */
async function linksFor(
  store: Store,
  by: Operator,
  ids: string[],
  web?: boolean,
): Promise<string[]> {
  const links = await createInvites(store, ids);
  const asWeb = web ?? (by.via === 'console' && (await addressOf(store)).pin === null);
  return asWeb ? links.map(webInvite) : links;
}

/** A single-use link for each ID, in order. @throws {SoPaLError} `unknown-person`, making none. */
export async function invite(
  store: Store,
  by: Operator,
  ids: string[],
  web?: boolean,
): Promise<string[]> {
  const links = await linksFor(store, by, ids, web);
  await recordForPeople(store, by, 'invite', ids.length, ids[0]);
  return links;
}

async function peopleOf(store: Store, who: string[] | Audience): Promise<PersonRow[]> {
  if (!Array.isArray(who)) return inviteAudience(store, who);
  const people: PersonRow[] = [];
  for (const id of who) people.push(await requirePerson(store.read, id));
  for (const person of people) await requireActive(store.read, person);
  return people;
}

/**
 * New invites as a CSV file for a mail merge, in parts of whole lines. Nothing is yielded before
 * the IDs have been checked. Invites made earlier stay good.
 */
export async function* inviteSheet(
  store: Store,
  by: Operator,
  who: string[] | Audience,
  web?: boolean,
): AsyncGenerator<string> {
  const { inviteDays } = await readSettings(store.read);
  const expires = new Date(store.now() + inviteDays * DAY_MS).toISOString().slice(0, 10);
  const lines = (rows: Cell[][]): string => spreadsheetCsv(rows).replace(/^\ufeff/, '');
  let head = spreadsheetCsv([['id', 'name', 'email', 'invite', 'expires']]);
  let count = 0;
  let first: string | undefined;
  try {
    const everyone = await peopleOf(store, who);
    for (let from = 0; from < everyone.length; from += INVITES_PER_WRITE) {
      const people = everyone.slice(from, from + INVITES_PER_WRITE);
      const ids = people.map(({ id }) => id);
      const links = await linksFor(store, by, ids, web);
      count += ids.length;
      first ??= ids[0];
      yield head +
        lines(
          people.map((one, i) => [one.id, one.name ?? one.id, emailOf(one), links[i], expires]),
        );
      head = '';
      await setImmediate();
    }
    if (head) yield head;
  } finally {
    // Even a download that was cut short has handed out invites.
    if (count > 0) await recordForPeople(store, by, 'invite', count, first);
  }
}
