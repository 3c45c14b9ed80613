import { randomBytes, randomUUID } from 'node:crypto';
import { toBase64Url } from '../../protocol/bytes.js';
import type { SeedItem } from '../../server/apps/seeds.js';
import { seededRandom } from '../../server/coverage/random.js';
import { openDatabase } from '../../server/db/open.js';
import { hashToken, newToken } from '../../server/group/tokens.js';

const PER_STATEMENT = 1000;

/**
 * Gives each of `ids`, or everyone, what joining would: a device and a seed. It writes the rows
 * in bulk, before a server starts, since joining is not what is measured. Returns the tokens, in a seeded random order.
 */
export async function enrolAll(dataDir: string, ids?: string[]): Promise<string[]> {
  // Opening it as a group would bring the release's data up to date.
  const database = await openDatabase({ dataDir }, false);
  const tokens: string[] = [];
  const now = Date.now();
  await database.transact(async (db) => {
    const everyone =
      ids ?? (await db.selectFrom('people').select('id').execute()).map(({ id }) => id);
    for (let at = 0; at < everyone.length; at += PER_STATEMENT) {
      const people = await db
        .updateTable('people')
        .set({ joined_at: now })
        .where('id', 'in', everyone.slice(at, at + PER_STATEMENT))
        .returning('no as person')
        .execute();
      const devices = people.map(({ person }) => {
        tokens.push(newToken());
        const keys = { public_key: newToken(), token_hash: hashToken(tokens.at(-1)!) };
        const times = { created_at: now, seen_at: now };
        return {
          id: randomUUID(),
          kind: 'member' as const,
          person,
          name: 'Laptop',
          ...keys,
          ...times,
        };
      });
      const items = people.map(({ person }) => {
        const item: SeedItem = { seed: toBase64Url(randomBytes(16)), from: 0 };
        return { app: 'capabilities', person, value: JSON.stringify(item) };
      });
      await db.insertInto('devices').values(devices).execute();
      await db.insertInto('items').values(items).execute();
    }
  }, 0);
  await database.close();
  const random = seededRandom('members');
  return tokens
    .map((token) => ({ token, place: random() }))
    .sort((one, other) => one.place - other.place)
    .map(({ token }) => token);
}
