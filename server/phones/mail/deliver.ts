// Empties the outbox. A letter is taken out in one write before it leaves, so of any number of
// processes one sends it, and none does again after a crash.
import { tidy } from '../../../formats/identifiers.js';
import { formatLink, webInvite } from '../../../protocol/invite.js';
import type { Db, Tables } from '../../db/schema.js';
import type { Store, Writer } from '../../db/store.js';
import { addressOf } from '../../group/address.js';
import { addInvite } from '../../group/invites.js';
import { emailOf } from '../../group/people.js';
import { readSettings } from '../../group/settings.js';
import { hashToken } from '../../group/tokens.js';
import { MAY_BE_MAILED, UNANSWERED } from './outbox.js';
import { readMail } from './settings.js';
import { type Letter, notTaken, type Outcome, Smtp } from './smtp.js';

const DAY_MS = 24 * 3600 * 1000;
/** Anyone can have such a link sent, so it does not lie about for long. */
const ASKED_DAYS = 1;
/** A mail server that says "later" is asked again after 1, 2, 4… minutes. */
const FIRST_RETRY_MS = 60_000;
const MAX_TRIES = 10;
const IMPORT_WAIT_MS = 10 * 60_000;

interface Claim {
  entry: Tables['outbox'];
  earlier: Tables['mailings'] | undefined;
  token: string;
  letter: Letter;
}

function letterText(
  name: string | null,
  group: string,
  link: string,
  last: number,
  asked: boolean,
): string {
  return [
    name ? `Hello ${tidy(name)},` : 'Hello,',
    asked ? `Here is the link to ${group} that you asked for.` : `You are invited to ${group}.`,
    'Social PaL shows you whom you know in common with the people around you. Open this on your phone or your computer. There is nothing to install.',
    link,
    `The link works once, until ${new Date(last).toISOString().slice(0, 16).replace('T', ' ')} UTC. Whoever opens it can join as you, so do not pass it on.`,
    asked ? 'If you did not ask for it, you need do nothing.\n' : [],
  ]
    .flat()
    .join('\n\n');
}

function nextDue(db: Db, now: number): Promise<Tables['outbox'] | undefined> {
  return db
    .selectFrom('outbox')
    .selectAll()
    .where('due_at', '<=', Math.round(now))
    .orderBy('asked', 'desc')
    .orderBy('person')
    .limit(1)
    .executeTakeFirst();
}

async function record(db: Db, row: Tables['mailings']): Promise<void> {
  await db
    .insertInto('mailings')
    .values(row)
    .onConflict((conflict) => conflict.column('person').doUpdateSet(row))
    .execute();
}

/** Takes the next letter. There is none for someone who has been shut out while it waited. */
async function claim(store: Store): Promise<Claim | undefined> {
  const address = await addressOf(store);
  return store.write(async (writer) => {
    const { db, now } = writer;
    const entry = await nextDue(db, now);
    if (!entry) return undefined;
    const { person, asked } = entry;
    await db.deleteFrom('outbox').where('person', '=', person).execute();
    const found = db.selectFrom('people').selectAll().where('no', '=', person);
    const holder = await found.where(MAY_BE_MAILED).executeTakeFirst();
    const to = holder && emailOf(holder);
    if (!to) return undefined;

    const earlier = await db
      .selectFrom('mailings')
      .selectAll()
      .where('person', '=', person)
      .executeTakeFirst();
    await record(db, { person, state: 'unsure', problem: UNANSWERED, tried_at: Math.round(now) });
    const { name: group, inviteDays } = await readSettings(db);
    const days = asked ? Math.min(inviteDays, ASKED_DAYS) : inviteDays;
    const token = await addInvite(writer, { person, kiosk: null }, days);
    const link = webInvite(formatLink({ ...address, token }));
    const text = letterText(holder.name, group, link, now + days * DAY_MS, asked === 1);
    return { entry, earlier, token, letter: { to, subject: `Your invite to ${group}`, text } };
  });
}

async function settle({ db, now }: Writer, claimed: Claim, outcome: Outcome): Promise<void> {
  const { entry, earlier, token } = claimed;
  const { state, problem } = outcome;
  const arrived = state === 'sent' || state === 'unsure';
  const row = { state: arrived ? state : ('refused' as const), problem, tried_at: Math.round(now) };
  // A refusal does not undo a letter that went before.
  const kept = !arrived && earlier && earlier.state !== 'refused' ? earlier : row;
  const { person } = entry;
  const updated = await db
    .updateTable('mailings')
    .set(kept)
    .where('person', '=', person)
    .returning('person')
    .execute();
  if (arrived || updated.length === 0) return;

  await db.deleteFrom('invites').where('token_hash', '=', hashToken(token)).execute();
  if (state === 'refused' || entry.tries >= MAX_TRIES) return;
  const later = {
    tries: entry.tries + 1,
    due_at: row.tried_at + FIRST_RETRY_MS * 2 ** entry.tries,
  };
  await db
    .insertInto('outbox')
    .values({ ...entry, ...(state === 'deferred' && later) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/**
 * Sends what is due, until none is or `signal` is aborted.
 * @returns How many the mail server took.
 * @throws {SoPaLError} `mail-failed` or `no-mail`. What was not sent still waits.
 */
export async function deliver(store: Store, signal?: AbortSignal): Promise<number> {
  let smtp: Smtp | undefined;
  let sent = 0;
  try {
    while (!signal?.aborted && (await nextDue(store.read, store.now()))) {
      const isFresh = !smtp;
      smtp ??= await Smtp.open(await readMail(store), signal);
      const claimed = await claim(store);
      if (!claimed) continue;
      const outcome = await smtp.send(claimed.letter);
      await store.write((writer) => settle(writer, claimed, outcome), IMPORT_WAIT_MS);
      if (outcome.state === 'sent') sent++;
      else smtp = undefined;
      // Many mail servers take only so many letters on one connection.
      if (isFresh && ['halted', 'unsure'].includes(outcome.state)) throw notTaken(outcome);
    }
    return sent;
  } finally {
    smtp?.close();
  }
}
