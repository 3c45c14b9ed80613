import { setImmediate } from 'node:timers/promises';
import { type Cell, spreadsheetCsv } from '../../formats/csv-writer.js';
import { parseEmail } from '../../formats/identifiers.js';
import type { Store } from '../db/store.js';
import { createInvites } from '../group/invites.js';
import { requirePerson } from '../group/people.js';
import { readSettings } from '../group/settings.js';
import { type Operator, recordForPeople } from './action-log.js';
import { type RosterEntry, type RosterQuery, scanRoster } from './roster.js';

const INVITES_PER_WRITE = 250;
const DAY_MS = 24 * 3600 * 1000;

/** A single-use link for each ID, in order. @throws {SoPaLError} `unknown-person`, making none. */
export async function invite(store: Store, by: Operator, ids: string[]): Promise<string[]> {
  const links = await createInvites(store, ids);
  await recordForPeople(store, by, 'invite', ids.length, ids[0]);
  return links;
}

async function* entriesOf(store: Store, ids: string[]): AsyncGenerator<RosterEntry[]> {
  const people: RosterEntry[] = [];
  for (const given of ids) {
    const { id, name, joined_at } = await requirePerson(store.read, given);
    people.push({ id, name, joinedAt: joined_at });
  }
  yield people;
}

/**
 * New invites as a CSV file for a mail merge, in parts of whole lines. Nothing is yielded before
 * the IDs have been checked. Invites made earlier stay good.
 */
export async function* inviteSheet(
  store: Store,
  by: Operator,
  who: string[] | RosterQuery,
): AsyncGenerator<string> {
  const { inviteDays } = await readSettings(store.read);
  const expires = new Date(store.now() + inviteDays * DAY_MS).toISOString().slice(0, 10);
  const lines = (rows: Cell[][]): string => spreadsheetCsv(rows).replace(/^\ufeff/, '');
  let head = spreadsheetCsv([['id', 'name', 'email', 'invite', 'expires']]);
  let count = 0;
  let first: string | undefined;
  try {
    const batches = Array.isArray(who) ? entriesOf(store, who) : scanRoster(store.read, who);
    for await (const batch of batches) {
      for (let from = 0; from < batch.length; from += INVITES_PER_WRITE) {
        const people = batch.slice(from, from + INVITES_PER_WRITE);
        const ids = people.map(({ id }) => id);
        const links = await createInvites(store, ids);
        count += ids.length;
        first ??= ids[0];
        yield head +
          lines(
            people.map(({ id, name }, i) => [id, name ?? id, parseEmail(id), links[i], expires]),
          );
        head = '';
        await setImmediate();
      }
    }
    if (head) yield head;
  } finally {
    // Even a download that was cut short has handed out invites.
    if (count > 0) await recordForPeople(store, by, 'invite', count, first);
  }
}
