// Whom invites and badges are for, when they are not for one person.
import { type RawBuilder, sql } from 'kysely';
import { SoPaLError } from '../../protocol/errors.js';
import { NO_STAND_IN } from '../contacts/stand-ins.js';
import { readMeta } from '../db/meta.js';
import type { Store } from '../db/store.js';
import { type PersonRow, peopleRanges } from '../group/people.js';
import { NOT_SUSPENDED } from '../group/suspension.js';
import { completeListings, listingsOf } from '../import/listings.js';

export interface Audience {
  /** Only those whom the file that was imported under this name has listed. */
  file?: string;
  /** Only those whose badge has not been printed, or who have no invite that can be used. */
  onlyNew?: boolean;
}

const UNPRINTED = sql<boolean>`(exists (select 1 from unprinted where person = people.no)
  or not exists (select 1 from badges where person = people.no))`;
/** Scanning a badge makes a member too, but one who still needs an invite for the app. */
export const NO_DEVICE = sql<boolean>`not exists (select 1 from devices where devices.person = people.no)`;

/** @throws {SoPaLError} `not-found`. */
async function listedIn(store: Store, file: string): Promise<Uint8Array> {
  const bound = (await readMeta<number>(store.read, 'nextPerson')) ?? 0;
  await store.write((writer) => completeListings(writer, bound));
  const names: string[] = [];
  for await (const { name, people } of listingsOf(store.read, 'file', bound)) {
    if (name === file) return people;
    names.push(JSON.stringify(name));
  }
  const known = names.length > 0 ? `: there is ${names.join(', ')}` : '';
  throw new SoPaLError('not-found', `no file was imported as ${JSON.stringify(file)}${known}`);
}

async function gather(
  store: Store,
  file: string | undefined,
  conditions: RawBuilder<boolean>[],
): Promise<PersonRow[]> {
  const db = store.read;
  const listed = file === undefined ? undefined : await listedIn(store, file);
  const wanted = db
    .selectFrom('people')
    .selectAll()
    .where((where) => where.and([NO_STAND_IN, NOT_SUSPENDED, ...conditions]))
    .orderBy('no');
  const people: PersonRow[] = [];
  for await (const [from, below] of peopleRanges(db)) {
    const rows = await wanted.where('no', '>=', from).where('no', '<', below).execute();
    people.push(...rows.filter(({ no }) => !listed || listed[no]));
  }
  return people;
}

export function badgeAudience(store: Store, { file, onlyNew }: Audience): Promise<PersonRow[]> {
  return gather(store, file, onlyNew ? [UNPRINTED] : []);
}

/** By ID. */
export async function inviteAudience(
  store: Store,
  { file, onlyNew }: Audience,
): Promise<PersonRow[]> {
  const uninvited = sql<boolean>`not exists (
    select 1 from invites where invites.person = people.no
    and used_at is null and expires_at > ${Math.round(store.now())})`;
  const people = await gather(store, file, onlyNew ? [NO_DEVICE, uninvited] : [NO_DEVICE]);
  return people.sort((one, other) => (one.id < other.id ? -1 : 1));
}
