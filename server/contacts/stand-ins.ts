import { sql } from 'kysely';
import type { Db } from '../db/schema.js';

/** A stand-in is only a hashed address that members list. Nobody could be invited as one. */
export const NO_STAND_IN = sql<boolean>`not exists (
  select 1 from stand_ins where stand_ins.person = people.no)`;

export async function countPeople(db: Db): Promise<{ people: number; members: number }> {
  const { rows } = await sql<{ people: number; members: number }>`select
    (select count(*) from people) - (select count(*) from stand_ins) as people,
    (select count(*) from people where joined_at is not null) as members`.execute(db);
  return { people: Number(rows[0]!.people), members: Number(rows[0]!.members) };
}
