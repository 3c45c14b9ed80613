// The log of what operators have done, in the console and by command alike.
import { userInfo } from 'node:os';
import type { Db, Tables } from '../db/schema.js';
import type { Writer } from '../store.js';

export type ActionKind =
  | 'sign-in-link'
  | 'sign-in'
  | 'sign-out-all'
  | 'import'
  | 'add-person'
  | 'invite'
  | 'remove-person'
  | 'erase'
  | 'readmit'
  | 'revoke-device'
  | 'settings'
  | 'save-provider'
  | 'remove-provider'
  | 'invite-kiosk'
  | 'revoke-kiosk'
  | 'event'
  | 'badges'
  | 'replace-badge'
  | 'backup'
  | 'restore';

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
  /** Their ID, `(erased)` once they are gone, or `null` if it concerns no one person. */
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
    person: person === null ? null : (id ?? '(erased)'),
  }));
}
