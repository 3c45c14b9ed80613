import { countPeople } from '../contacts/stand-ins.js';
import { readMeta, writeMeta } from '../db/meta.js';
import { SCHEMA_VERSION, tablesOf } from '../db/migrate.js';
import type { Tables } from '../db/schema.js';
import { scrub } from '../db/scrub.js';
import type { Store } from '../db/store.js';
import { refuseKeys } from '../group/refused-keys.js';
import { ENDED_EVENTS } from '../group/withdrawn.js';
import { forgetLastImport } from '../import/journal.js';
import { type Operator, recordAction } from './action-log.js';

/** These name nobody, or keep someone out. Any other table is emptied, whichever feature's. */
const KEPT: (keyof Tables)[] = [
  'meta',
  'changes',
  'servers',
  'providers',
  'console_tokens',
  'actions',
  'erased',
  'erased_aliases',
  'revoked_keys',
];

/**
 * Erases everyone, with all that is theirs, and revokes every kiosk. Nobody is kept out, so the
 * next event's list can be imported. Returns how many people there were.
 */
export async function endEvent(store: Store, by: Operator): Promise<number> {
  const erased = await store.write(async (writer) => {
    const { db } = writer;
    const { people } = await countPeople(db);
    const devices = await db.selectFrom('devices').select('public_key').execute();
    await refuseKeys(
      writer,
      devices.map(({ public_key }) => public_key),
    );
    await writeMeta(db, ENDED_EVENTS, ((await readMeta<number>(db, ENDED_EVENTS)) ?? 0) + 1);
    for (const table of tablesOf(SCHEMA_VERSION).reverse()) {
      if (!KEPT.includes(table)) await db.deleteFrom(table).execute();
    }
    await forgetLastImport(writer);
    writer.changes.push({ kind: 'everything' });
    await recordAction(writer, by, { kind: 'end-event', detail: `${people} people` });
    return people;
  });
  await scrub(store.database);
  return erased;
}
