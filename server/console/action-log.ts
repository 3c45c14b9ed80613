// The log of what operators have done, in the console and by command alike.
import { userInfo } from 'node:os';
import type { Db, Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { lookUpPerson } from '../group/people.js';

/** What the log says for each kind of action. The keys are stored, so they never change. */
const WORDING = {
  'sign-in-link': 'made a link to the console',
  'sign-in': 'signed in to the console',
  'sign-out-all': 'signed everyone out of the console',
  import: 'imported a file',
  undo: 'took back an import or a directory sync',
  'remove-file': 'removed the ties of a file',
  'add-person': 'added a person',
  invite: 'issued invites',
  'remove-person': 'removed a person',
  erase: 'erased a person on request',
  readmit: 'let someone back in',
  suspend: 'suspended a person',
  merge: 'made one person of two',
  'cancel-invites': 'cancelled invites',
  'end-event': 'ended the event, and erased its people',
  'revoke-device': 'revoked a device',
  settings: 'changed the settings',
  'save-provider': 'saved a sign-in provider',
  'remove-provider': 'removed a sign-in provider',
  'save-directory': "saved the directory's settings",
  'sync-directory': 'read the directory',
  'remove-directory': 'removed the directory',
  'invite-kiosk': 'made an invite for a kiosk',
  'revoke-kiosk': 'revoked a kiosk',
  event: 'changed how the kiosks look',
  badges: 'fetched badge codes',
  'replace-badge': 'replaced a badge code',
  'add-place': 'added a place',
  'remove-place': 'removed a place',
  'save-mail': 'saved a mail server',
  'remove-mail': 'removed the mail server',
  'mail-invites': 'mailed invites',
  backup: 'made a backup',
  restore: 'restored a backup',
};

export type ActionKind = keyof typeof WORDING;

const GONE = '(no longer in the group)';

/** Who acts. The name is their own word: it tells colleagues apart, and proves nothing. */
export interface Operator {
  via: 'console' | 'command';
  name: string;
}

export interface Action {
  kind: ActionKind;
  /** The number of the person whom it concerns. Once they are erased, it leads to nobody. */
  person?: number | null;
  /** Such as `staff.csv: 120 people`. Never a person's ID or name, which would outlive erasure. */
  detail?: string;
}

export interface LoggedAction extends Operator {
  no: number;
  at: number;
  kind: ActionKind;
  /** The kind in words. */
  what: string;
  /** Their ID, {@link GONE}, or `null` if it concerns no one person. */
  person: string | null;
  detail: string;
}

declare module '../db/schema.js' {
  interface Tables {
    /** `person` is no foreign key: a number is never given out twice, so it may safely dangle. */
    actions: {
      no: number;
      taken_at: number;
      via: Operator['via'];
      operator: string;
      kind: ActionKind;
      person: number | null;
      detail: string;
    };
  }
}

/** Whoever runs this process, by the name of their account on this computer. */
export function commandOperator(): Operator {
  try {
    return { via: 'command', name: process.env.SUDO_USER || userInfo().username };
  } catch {
    // A container may run under a number that has no account.
    return { via: 'command', name: 'operator' };
  }
}

/** Adds to the log, in the transaction of the action itself where there is one. */
export async function recordAction(
  { db, now }: Writer,
  { via, name }: Operator,
  { kind, person = null, detail = '' }: Action,
): Promise<void> {
  const { last } = await db
    .selectFrom('actions')
    .select((select) => select.fn.max('no').as('last'))
    .executeTakeFirstOrThrow();
  const no = (last ?? 0) + 1;
  const row: Tables['actions'] = { no, taken_at: now, via, operator: name, kind, person, detail };
  await db.insertInto('actions').values(row).execute();
}

/** Logs what was done for `count` people: as that count or, for one, by the number behind `id`. */
export function recordForPeople(
  store: Store,
  by: Operator,
  kind: ActionKind,
  count: number,
  id = '',
): Promise<void> {
  return store.write(async (writer) => {
    const person = count === 1 ? await lookUpPerson(writer.db, id) : undefined;
    const about = person ? { person: person.no } : { detail: `for ${count} people` };
    await recordAction(writer, by, { kind, ...about });
  });
}

/** The newest `limit` actions, newest first, among those numbered below `before`. */
export async function listActions(db: Db, limit: number, before?: number): Promise<LoggedAction[]> {
  const rows = await db
    .selectFrom('actions')
    .leftJoin('people', 'people.no', 'actions.person')
    .select(['actions.no', 'taken_at as at', 'via', 'operator as name', 'kind', 'detail'])
    .select(['person', 'people.id'])
    .$if(before !== undefined, (query) => query.where('actions.no', '<', before!))
    .orderBy('actions.no', 'desc')
    .limit(limit)
    .execute();
  return rows.map(({ id, person, ...row }) => ({
    ...row,
    what: WORDING[row.kind] ?? row.kind,
    person: person === null ? null : (id ?? GONE),
  }));
}
