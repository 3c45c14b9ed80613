// Who is in the group, as the operator looks them up. A group may have millions of people, and
// SQLite's queries hold up the event loop, so none here reads more than a window of them.
import { setImmediate } from 'node:timers/promises';
import { sql } from 'kysely';
import type { TieSummary } from '../../protocol/api.js';
import { NO_STAND_IN } from '../contacts/stand-ins.js';
import type { Db } from '../db/schema.js';
import type { Store } from '../db/store.js';
import { type PersonRow, requirePerson } from '../group/people.js';
import { type Suspension, suspensionOf } from '../group/suspension.js';
import { tiesOf } from '../group/ties.js';

const WINDOW = 2000;

export const STANDINGS = ['everyone', 'joined', 'not-joined', 'suspended'] as const;

export interface RosterQuery {
  /** Words that the ID, name and address must have between them, in any case, with or without accents. */
  search?: string;
  standing?: (typeof STANDINGS)[number];
  /** Start after this ID. */
  after?: string;
}

export interface RosterEntry {
  id: string;
  name: string | null;
  joinedAt: number | null;
  /** Given if it is not their ID. */
  address?: string;
  suspended?: true;
}

export interface DeviceEntry {
  id: string;
  name: string;
  createdAt: number;
  seenAt: number;
}

export interface PersonDetails extends RosterEntry {
  company?: string;
  suspension?: Suspension;
  devices: DeviceEntry[];
  ties: TieSummary[];
  /** When the last of their unused invites expires. */
  invitedUntil: number | null;
}

function entryOf(
  { id, name, joined_at, address }: Pick<PersonRow, 'id' | 'name' | 'joined_at' | 'address'>,
  suspended: boolean,
): RosterEntry {
  return {
    id,
    name,
    joinedAt: joined_at,
    ...(address !== null && address !== id && { address }),
    ...(suspended && { suspended }),
  };
}

function fold(text: string): string {
  return text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
}

/** Those who match, in order of ID, some at a time. The event loop runs between the batches. */
export async function* scanRoster(db: Db, query: RosterQuery): AsyncGenerator<RosterEntry[]> {
  const words = fold(query.search ?? '').match(/\S+/g) ?? [];
  const matches = (text: string): boolean => words.every((word) => fold(text).includes(word));
  const wanted = ({ id, name, joinedAt, address }: RosterEntry): boolean =>
    (query.standing !== 'not-joined' || joinedAt === null) &&
    matches([id, name, address].join(' '));

  for (let after = query.after ?? ''; ; await setImmediate()) {
    const window = db
      .selectFrom('people')
      .leftJoin('suspensions', 'suspensions.person', 'people.no')
      .select(['id', 'name', 'joined_at', 'address', 'cause'])
      .where('id', '>', after)
      .where(NO_STAND_IN)
      .$if(query.standing === 'joined', (people) => people.where('joined_at', 'is not', null))
      .$if(query.standing === 'suspended', (people) => people.where('cause', 'is not', null))
      .orderBy('id')
      .limit(WINDOW);
    // One string costs far less than its rows, and shows whether any of them can match.
    const { text, last } = await db
      .selectFrom(window.as('part'))
      .select(
        sql<string>`string_agg(id || ' ' || coalesce(name, '') || ' ' || coalesce(address, ''), ' ')`.as(
          'text',
        ),
      )
      .select(sql<string | null>`max(id)`.as('last'))
      .executeTakeFirstOrThrow();
    if (last === null) return;
    const rows = matches(text) ? await window.where('id', '<=', last).execute() : [];
    const found = rows.map((row) => entryOf(row, row.cause !== null)).filter(wanted);
    if (found.length > 0) yield found;
    after = last;
  }
}

export async function rosterPage(
  db: Db,
  query: RosterQuery,
  size: number,
): Promise<{ people: RosterEntry[]; more: boolean }> {
  const people: RosterEntry[] = [];
  for await (const batch of scanRoster(db, query)) if (people.push(...batch) > size) break;
  return { people: people.slice(0, size), more: people.length > size };
}

/** @throws {SoPaLError} `unknown-person`. */
export async function describePerson(store: Store, id: string): Promise<PersonDetails> {
  const db = store.read;
  const person = await requirePerson(db, id);
  const devices = await db
    .selectFrom('devices')
    .select(['id', 'name', 'created_at as createdAt', 'seen_at as seenAt'])
    .where('person', '=', person.no)
    .orderBy('created_at')
    .execute();
  const { until } = await db
    .selectFrom('invites')
    .select(({ fn }) => fn.max<number | null>('expires_at').as('until'))
    .where('person', '=', person.no)
    .where('used_at', 'is', null)
    .where('expires_at', '>', store.now())
    .executeTakeFirstOrThrow();
  const suspension = await suspensionOf(db, person.no);
  return {
    ...entryOf(person, suspension !== undefined),
    ...(person.company !== null && { company: person.company }),
    ...(suspension && { suspension }),
    devices,
    ties: await tiesOf(db, person.no),
    invitedUntil: until,
  };
}
