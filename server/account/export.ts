// What a member can learn of their own record. Others' words about them, such as an address book
// that lists them or a confirmation that they have not returned, belong to those others.
// Their own waiting confirmations are left out too: one is kept only if the ID is somebody's, so
// a list of them would let a member find out who is in the group.
import type { AccountOverview } from '../../protocol/api.js';
import type { App } from '../apps/app.js';
import { contactSummary } from '../contacts/books.js';
import type { Db, DeviceRow } from '../db/schema.js';
import type { Store } from '../db/store.js';
import { proposalsFor } from '../group/confirmations.js';
import { personNumbered } from '../group/people.js';
import { tiesOf } from '../group/ties.js';
import { mailingsOf } from '../phones/mail/outbox.js';
import { linkedAccounts } from '../sign-in/accounts.js';

const EXPORT_VERSION = 1;

type MemberDevice = DeviceRow & { person: number };

export async function overview(store: Store, device: MemberDevice): Promise<AccountOverview> {
  const db = store.read;
  const { person } = device;
  const me = await db
    .selectFrom('people')
    .selectAll()
    .where('no', '=', person)
    .executeTakeFirstOrThrow();
  const devices = await db
    .selectFrom('devices')
    .select(['id', 'name', 'created_at as createdAt', 'seen_at as seenAt'])
    .where('person', '=', person)
    .orderBy('created_at')
    .execute();
  return {
    id: me.id,
    name: me.name ?? me.id,
    joinedAt: me.joined_at ?? device.created_at,
    ties: await tiesOf(db, person),
    proposals: await proposalsFor(db, person, store.now()),
    devices: devices.map((row) => ({ ...row, current: row.id === device.id })),
  };
}

async function otherTies(db: Db, person: number): Promise<object> {
  const removed = (own: 'a' | 'b', other: 'a' | 'b'): Promise<object[]> =>
    db
      .selectFrom('removed_ties')
      .innerJoin('people', 'people.no', other)
      .select('id')
      .where(own, '=', person)
      .execute();
  return {
    removedTies: [...(await removed('a', 'b')), ...(await removed('b', 'a'))],
    reportedTies: await db
      .selectFrom('reported_ties')
      .innerJoin('people', 'people.no', 'other')
      .select(['provider', 'id'])
      .where('person', '=', person)
      .execute(),
  };
}

async function count(
  db: Db,
  table: 'identifiers' | 'badges' | 'unlisted',
  person: number,
): Promise<number> {
  return (await db.selectFrom(table).select('person').where('person', '=', person).execute())
    .length;
}

/** An item of an app that no longer runs may be a secret, so only its presence is told. */
async function itemsOf(db: Db, apps: App[], person: number): Promise<object> {
  const items = await db.selectFrom('items').selectAll().where('person', '=', person).execute();
  return Object.fromEntries(
    items.map(({ app: name, value }) => {
      const app = apps.find((one) => one.name === name);
      return [name, app?.describe?.(value) ?? 'withheld'];
    }),
  );
}

/** All that is held about a member. Secrets are left out, and keyed hashes only counted. */
export async function exportMember(
  store: Store,
  apps: App[],
  device: MemberDevice,
): Promise<object> {
  const db = store.read;
  const { person } = device;
  const account = await overview(store, device);
  const keys = await db
    .selectFrom('devices')
    .select(['id', 'public_key'])
    .where('person', '=', person)
    .execute();
  const { address, company } = (await personNumbered(db, person))!;
  return {
    version: EXPORT_VERSION,
    exportedAt: store.now(),
    ...account,
    address,
    company,
    lastingIds: await db
      .selectFrom('lasting_ids')
      .select(['scope', 'key'])
      .where('person', '=', person)
      .execute(),
    bylines: await db
      .selectFrom('bylines')
      .select('name')
      .distinct()
      .where('person', '=', person)
      .execute(),
    devices: account.devices.map((one) => ({
      ...one,
      publicKey: keys.find(({ id }) => id === one.id)?.public_key,
    })),
    listedByOperator: (await count(db, 'unlisted', person)) === 0,
    ...(await otherTies(db, person)),
    invites: await db
      .selectFrom('invites')
      .select(['expires_at as expiresAt', 'used_at as usedAt'])
      .where('person', '=', person)
      .execute(),
    apps: await itemsOf(db, apps, person),
    linkedAccounts: await linkedAccounts(db, person),
    contacts: await contactSummary(db, person),
    hashedIdentifiers: await count(db, 'identifiers', person),
    badges: await count(db, 'badges', person),
    mailedInvites: await mailingsOf(db, person),
    operatorActions: await db
      .selectFrom('actions')
      .select(['taken_at as at', 'kind', 'detail'])
      .where('person', '=', person)
      .orderBy('no')
      .execute(),
  };
}
