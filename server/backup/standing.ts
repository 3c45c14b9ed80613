// What has been ended in a group since a backup was made. A restore carries it forward.
import { sql } from 'kysely';
import { SoPaLError } from '../../protocol/errors.js';
import { RENEWALS, renewSeedsOf } from '../apps/renewals.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db, Row, Tables } from '../db/schema.js';
import type { Writer } from '../db/store.js';
import type { Graph } from '../graph/graph.js';
import { loadGraph } from '../graph/load.js';
import { revokeDevices } from '../group/devices.js';
import { erasePerson } from '../group/erasure.js';
import { peopleRanges } from '../group/people.js';
import { refuseKeysOf } from '../group/refused-keys.js';
import { suspend } from '../group/suspension.js';
import { tieOf } from '../group/ties.js';
import { hashId } from '../group/tokens.js';
import { ENDED_EVENTS, personMark } from '../group/withdrawn.js';
import { insertRows } from './rows.js';

/** Their rows are added to the backup's as they are. */
const ADDED = ['erased', 'erased_aliases', 'withdrawn', 'departed', 'departed_ties'] as const;
const TABLES = [
  ...ADDED,
  ...(['meta', 'people', 'suspensions', 'removed_ties', 'devices', 'revoked_keys'] as const),
  ...(['invites', 'badges', 'items', 'actions'] as const),
];
const SEEDS = ['capabilities', RENEWALS];

/** Some tables of the group that is replaced. One that is missing or damaged is empty. */
export type Standing = { [Name in (typeof TABLES)[number]]: Tables[Name][] } & { graph?: Graph };

/** For the number that someone has in the replaced group, the one in the backup. */
type Numbering = Map<number, number>;

export async function readStanding(db: Db): Promise<Standing> {
  const standing: Record<string, Row[]> = {};
  for (const table of TABLES) {
    const rows = db.selectFrom(table);
    standing[table] = await (table === 'people' ? rows.select(['no', 'id']) : rows.selectAll())
      .execute()
      .catch(() => []);
  }
  return { ...standing, graph: await loadGraph(db).catch(() => undefined) } as Standing;
}

export function metaOf<T>({ meta }: Standing, key: string): T | undefined {
  const row = meta.find((one) => one.key === key);
  return row && (JSON.parse(row.value) as T);
}

/** @returns Also those in the backup who are no longer in the group. */
async function matchPeople(
  db: Db,
  standing: Standing,
): Promise<{ numbering: Numbering; absent: Map<string, number> }> {
  const present = new Set(standing.people.map(({ no }) => no));
  const numbering: Numbering = new Map();
  const absent = new Map<string, number>();
  for await (const [from, below] of peopleRanges(db)) {
    const people = db.selectFrom('people').select(['no', 'id']).where('no', '>=', from);
    for (const { no, id } of await people.where('no', '<', below).execute()) {
      if (present.has(no)) numbering.set(no, no);
      else absent.set(id, no);
    }
  }
  // Someone who was removed and then listed again has a new number.
  for (const { no, id } of standing.people) {
    const was = absent.get(id);
    if (was !== undefined && !numbering.has(no)) numbering.set(no, was);
  }
  return { numbering, absent };
}

/** Returns the numbers of those erased. */
async function eraseAgain(
  writer: Writer,
  standing: Standing,
  absent: Map<string, number>,
): Promise<Set<number>> {
  const { db, secret } = writer;
  const hashes = new Set(standing.erased.map(({ hash }) => hash));
  const marks = new Set(standing.withdrawn.map(({ mark }) => mark));
  const byAlias = await db
    .selectFrom('identifiers')
    .innerJoin('erased', 'erased.hash', 'identifiers.hash')
    .select('person')
    .execute();
  const aliased = new Set(byAlias.map(({ person }) => person));
  const erased = new Set<number>();
  for (const [id, no] of absent) {
    const keptOut = hashes.has(hashId(secret, id)) || aliased.has(no);
    if (!keptOut && !marks.has(personMark(no))) continue;
    await erasePerson(writer, no, keptOut);
    erased.add(no);
  }
  for (const table of ['contact_listings', 'departed'] as const) {
    await sql`delete from ${sql.table(table)} where hash in (select hash from erased)
      and hash not in (select hash from identifiers)`.execute(db);
  }
  return erased;
}

async function revokeAgain(writer: Writer, standing: Standing): Promise<void> {
  const { db } = writer;
  // The key of a device that is still there is listed for its member's suspension.
  const revoked = new Set(standing.revoked_keys.map(({ public_key }) => public_key));
  for (const { public_key } of standing.devices) revoked.delete(public_key);
  for (const { id, public_key } of await db.selectFrom('devices').selectAll().execute()) {
    if (revoked.has(public_key)) await revokeDevices(writer, [id]);
  }
  const rows = standing.revoked_keys.map((row) => ({ ...row, person: null }));
  await insertRows(db, 'revoked_keys', rows);
}

async function spendAgain({ db }: Writer, standing: Standing, numbering: Numbering): Promise<void> {
  for (const { token_hash, used_at } of standing.invites) {
    if (used_at === null) continue;
    await db.updateTable('invites').set({ used_at }).where('token_hash', '=', token_hash).execute();
  }
  const withdrawn = db.selectFrom('withdrawn').select('mark');
  const marks = new Set((await withdrawn.execute()).map(({ mark }) => mark));
  const badges = standing.badges
    .filter(({ hash, person }) => numbering.has(person) && !marks.has(hash))
    .map((badge) => ({ ...badge, person: numbering.get(badge.person)! }));
  for (const { person } of badges)
    await db.deleteFrom('badges').where('person', '=', person).execute();
  await insertRows(db, 'badges', badges);
  await db.deleteFrom('badges').where('hash', 'in', withdrawn).execute();
  await db.deleteFrom('invites').where('token_hash', 'in', withdrawn).execute();
}

/** Returns how many the backup did not have as suspended. */
async function suspendAgain(
  writer: Writer,
  standing: Standing,
  numbering: Numbering,
): Promise<number> {
  let count = 0;
  for (const { person, ...suspender } of standing.suspensions) {
    const no = numbering.get(person);
    if (no !== undefined) count += (await suspend(writer, [no], suspender)).length;
  }
  const all = await writer.db.selectFrom('suspensions').select('person').execute();
  await refuseKeysOf(
    writer,
    all.map(({ person }) => person),
  );
  return count;
}

/** So that no bundle, from before the backup or after it, keeps a tie that does not count now. */
async function outdateBundles(writer: Writer, standing: Standing): Promise<void> {
  const { db, changes } = writer;
  const seeds = new Map<string, number>();
  const restored = await db.selectFrom('items').selectAll().where('app', 'in', SEEDS).execute();
  for (const { app, person, value } of [...restored, ...standing.items]) {
    const key = `${app} ${person} ${value}`;
    if (SEEDS.includes(app) && !seeds.delete(key)) seeds.set(key, person);
  }
  await renewSeedsOf(writer, [...new Set(seeds.values())]);
  if (!standing.graph) return;
  const graph = await loadGraph(db);
  for (const { no: a } of standing.people) {
    const kept = new Set(graph.neighbours(a));
    for (const b of standing.graph.neighbours(a)) {
      if (a < b && !kept.has(b)) changes.push({ kind: 'tie', a, b });
    }
  }
}

async function continueLog(db: Db, standing: Standing): Promise<void> {
  const keyOf = ({ taken_at, operator, kind, person, detail }: Standing['actions'][0]): string =>
    JSON.stringify([taken_at, operator, kind, person, detail]);
  const restored = await db.selectFrom('actions').selectAll().orderBy('no').execute();
  const known = new Set(restored.map(keyOf));
  const next = (restored.at(-1)?.no ?? 0) + 1;
  const later = standing.actions
    .filter((row) => !known.has(keyOf(row)))
    .sort((x, y) => x.no - y.no);
  await insertRows(
    db,
    'actions',
    later.map((row, i) => ({ ...row, no: next + i })),
  );
}

/** How many people have been shut out since the backup, in each way. */
export interface Carried {
  erased: number;
  suspended: number;
  /** These are back in the list, but not their devices, badges or invites. */
  removed: number;
}

/** Runs on the restored tables. @throws {SoPaLError} `event-ended`. */
export async function carryForward(writer: Writer, standing: Standing): Promise<Carried> {
  const { db } = writer;
  if (
    (metaOf<number>(standing, ENDED_EVENTS) ?? 0) >
    ((await readMeta<number>(db, ENDED_EVENTS)) ?? 0)
  ) {
    throw new SoPaLError(
      'event-ended',
      'the event was ended after this backup, and its people erased: it can only be restored elsewhere',
    );
  }
  const { numbering, absent } = await matchPeople(db, standing);
  const sizes = [metaOf<number>(standing, 'nextPerson'), await readMeta<number>(db, 'nextPerson')];
  await writeMeta(db, 'nextPerson', Math.max(...sizes.map((size) => size ?? 0)));
  for (const table of ADDED) await insertRows(db, table, standing[table]);
  const erased = await eraseAgain(writer, standing, absent);
  for (const [no, was] of numbering) if (erased.has(was)) numbering.delete(no);
  await revokeAgain(writer, standing);
  await spendAgain(writer, standing, numbering);
  const suspended = await suspendAgain(writer, standing, numbering);
  const cut = standing.removed_ties.filter(({ a, b }) => numbering.has(a) && numbering.has(b));
  await insertRows(
    db,
    'removed_ties',
    cut.map(({ a, b }) => ({ ...tieOf(numbering.get(a)!, numbering.get(b)!) })),
  );
  await outdateBundles(writer, standing);
  await continueLog(db, standing);
  const gone = new Set(absent.values());
  for (const was of [...numbering.values(), ...erased]) gone.delete(was);
  const barred = standing.departed.filter((row) => row.barred && gone.delete(row.person));
  return { erased: erased.size, suspended, removed: barred.length };
}
