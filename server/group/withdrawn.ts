// What was ended on purpose, and must stay so when a backup that still has it is restored.
import { sql } from 'kysely';
import { batch } from '../db/lists.js';
import type { Writer } from '../db/store.js';

declare module '../db/schema.js' {
  interface Tables {
    /** The hash of a badge or an invite, or the `personMark` of someone erased. */
    withdrawn: { mark: string };
  }
}

/** In `meta`: how often everyone has been erased. */
export const ENDED_EVENTS = 'endedEvents';

/** A number outlasts every change of ID, and says nothing of whose it was. */
export function personMark(person: number): string {
  return `person ${person}`;
}

export async function withdraw(writer: Writer, marks: string[]): Promise<void> {
  if (marks.length === 0) return;
  await sql`insert into withdrawn (mark) select mark from ${batch(writer, { mark: marks })}
    where true on conflict do nothing`.execute(writer.db);
}

/** A person's codes stop working. */
export async function voidBadges(writer: Writer, person: number): Promise<void> {
  const rows = writer.db.deleteFrom('badges').where('person', '=', person).returning('hash');
  await withdraw(
    writer,
    (await rows.execute()).map(({ hash }) => hash),
  );
}
