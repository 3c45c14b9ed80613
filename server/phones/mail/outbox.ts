// Who is to be mailed an invite, and who has been.
import { setImmediate } from 'node:timers/promises';
import { sql } from 'kysely';
import { codeOf, SoPaLError } from '../../../protocol/errors.js';
import type { Db, Tables } from '../../db/schema.js';
import type { Store, Writer } from '../../db/store.js';
import { emailOf, lookUpPerson, requirePerson } from '../../group/people.js';
import { NOT_SUSPENDED, requireActive } from '../../group/suspension.js';
import { NO_DEVICE } from '../../kiosks/audience.js';

declare module '../../db/schema.js' {
  interface Tables {
    /** `asked` is 1 if they asked for it themselves. No backup has it, so a copy sends nothing. */
    outbox: { person: number; asked: number; tries: number; due_at: number };
    /** The last letter to each. It is `unsure` from before it leaves until it is answered for. */
    mailings: {
      person: number;
      state: 'sent' | 'refused' | 'unsure';
      problem: string;
      tried_at: number;
    };
  }
}

const PEOPLE_PER_WRITE = 1000;
const LISTED_PROBLEMS = 100;
/** A letter that has had no answer for this long is no longer counted as on its way. */
const ON_ITS_WAY_MS = 20_000;
export const UNANSWERED = 'the mail server has not answered for it';

/** For a query on `people`: those whom the operator lists, and not whom only members do. */
export const MAY_BE_MAILED = sql<boolean>`(${NOT_SUSPENDED}
  and not exists (select 1 from unlisted where unlisted.person = people.no)
  and not exists (select 1 from stand_ins where stand_ins.person = people.no))`;

export interface Queued {
  queued: number;
  /** Those left out, because they have been written to, or have no address. */
  earlier: number;
  unaddressed: number;
}

export interface MailStatus
  extends Record<Tables['mailings']['state'] | 'waiting' | 'sending', number> {
  problems: { id: string; state: Tables['mailings']['state']; problem: string }[];
}

type Candidate = Pick<Tables['people'], 'no' | 'id' | 'address'>;

async function queue({ db, now }: Writer, people: number[], asked: boolean): Promise<void> {
  if (people.length === 0) return;
  const fresh = { tries: 0, due_at: Math.round(now) };
  await db
    .insertInto('outbox')
    .values(people.map((person) => ({ person, asked: Number(asked), ...fresh })))
    .onConflict((row) => row.column('person').doUpdateSet(asked ? { ...fresh, asked: 1 } : fresh))
    .execute();
}

async function mayBeMailed(db: Db, person: Candidate): Promise<boolean> {
  const query = db.selectFrom('people').select('no').where('no', '=', person.no);
  return Boolean(emailOf(person) && (await query.where(MAY_BE_MAILED).executeTakeFirst()));
}

async function* candidates(db: Db, ids?: string[]): AsyncGenerator<Candidate[]> {
  if (ids) {
    const named = new Map<number, Candidate>();
    for (const id of ids) {
      const person = await requirePerson(db, id);
      await requireActive(db, person);
      if (!(await mayBeMailed(db, person))) {
        throw new SoPaLError('bad-request', `the roster has no address for ${JSON.stringify(id)}`);
      }
      named.set(person.no, person);
    }
    const all = [...named.values()];
    while (all.length > 0) yield all.splice(0, PEOPLE_PER_WRITE);
    return;
  }
  for (let after = -1; ; await setImmediate()) {
    const people = await db
      .selectFrom('people')
      .select(['no', 'id', 'address'])
      .where('no', '>', after)
      .where(NO_DEVICE)
      .where(MAY_BE_MAILED)
      .orderBy('no')
      .limit(PEOPLE_PER_WRITE)
      .execute();
    if (people.length === 0) return;
    yield people;
    after = people.at(-1)!.no;
  }
}

/**
 * Queues an invite for each of `ids`, or for everyone who has no device.
 * @param again Also for those who have had one, or may have.
 * @throws {SoPaLError} `unknown-person`, `suspended` or `bad-request`, having queued none.
 */
export async function queueInvites(store: Store, ids?: string[], again = false): Promise<Queued> {
  const counts = { queued: 0, earlier: 0, unaddressed: 0 };
  for await (const batch of candidates(store.read, ids)) {
    const people = batch.filter(emailOf).map(({ no }) => no);
    counts.unaddressed += batch.length - people.length;
    if (people.length === 0) continue;
    await store.write(async (writer) => {
      const rows = await writer.db
        .selectFrom('mailings')
        .select('person')
        .where('person', 'in', people)
        .where('state', '<>', 'refused')
        .execute();
      const had = new Set(again ? [] : rows.map(({ person }) => person));
      await queue(
        writer,
        people.filter((no) => !had.has(no)),
        false,
      );
      counts.earlier += had.size;
      counts.queued += people.length - had.size;
    });
  }
  return counts;
}

/** Queues a link for whoever on the roster has this address, and tells whether anyone does. */
export async function queueOwnLink(store: Store, email: string): Promise<boolean> {
  const person = await lookUpPerson(store.read, email).catch((error: unknown) => {
    if (codeOf(error) !== 'ambiguous') throw error;
  });
  if (!person || !(await mayBeMailed(store.read, person))) return false;
  await store.write((writer) => queue(writer, [person.no], true), 10 * 60_000);
  return true;
}

/** What waits, and how the letters have fared that were tried from `since` on. */
export async function mailStatus({ read, now }: Store, since = 0): Promise<MailStatus> {
  const state = sql<'sent'>`case
    when problem = ${UNANSWERED} and tried_at > ${Math.round(now() - ON_ITS_WAY_MS)} then 'sending'
    else state end`;
  const tried = read
    .selectFrom('mailings')
    .select(['person', 'problem', state.as('state')])
    .where('tried_at', '>=', Math.floor(since))
    .where('person', 'not in', read.selectFrom('outbox').select('person'))
    .as('tried');
  const { rows } = await sql<{ state: string; count: number }>`
    select 'waiting' as state, count(*) as count from outbox union all
    select state, count(*) from ${tried} group by state`.execute(read);
  const problems = await read
    .selectFrom(tried)
    .innerJoin('people', 'people.no', 'tried.person')
    .select(['id', 'state', 'problem'])
    .where(sql<boolean>`state in ('refused', 'unsure')`)
    .where(NO_DEVICE)
    .orderBy('id')
    .limit(LISTED_PROBLEMS)
    .execute();
  const counts = Object.fromEntries(rows.map(({ state, count }) => [state, Number(count)]));
  return { waiting: 0, sending: 0, sent: 0, refused: 0, unsure: 0, ...counts, problems };
}

/** An invite follows a merge, so the record that it was mailed does too. */
export async function moveMailings({ db }: Writer, gone: number, kept: number): Promise<void> {
  await db
    .deleteFrom('mailings')
    .where('person', '=', kept)
    .where('state', '=', 'refused')
    .execute();
  for (const table of ['mailings', 'outbox'] as const) {
    await db
      .updateTable(table)
      .set({ person: kept })
      .where('person', '=', gone)
      .where(sql<boolean>`not exists (select 1 from ${sql.id(table)} where person = ${kept})`)
      .execute();
  }
}

/** For a member's export. */
export async function mailingsOf(db: Db, person: number): Promise<object> {
  const last = await db
    .selectFrom('mailings')
    .select(['state', 'problem', 'tried_at as at'])
    .where('person', '=', person)
    .executeTakeFirst();
  const waiting = await db.selectFrom('outbox').selectAll().where('person', '=', person).execute();
  return { last: last ?? null, waiting: waiting.length > 0 };
}
