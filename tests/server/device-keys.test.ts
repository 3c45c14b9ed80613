import { expect, test } from 'vitest';
import { applyMigrations } from '../../server/db/migrate.js';
import { openDatabase } from '../../server/db/open.js';
import { createInvites } from '../../server/group/invites.js';
import { closing } from '../support/cleanup.js';
import { locate } from '../support/database.js';
import { startGroup } from '../support/group.js';
import { enrol, randomKey, redeem } from '../support/http.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const DAY_MS = 24 * 3600 * 1000;

/** The four texts that decode to a key's bytes, its own first. */
const spellingsOf = (key) =>
  [0, 1, 2, 3].map((bits) => key.slice(0, 42) + ALPHABET[ALPHABET.indexOf(key[42]) + bits]);

test('a revoked key is refused in every spelling', async () => {
  let now = Date.now();
  const group = await startGroup('ada-bob bob-eve', { now: () => now });
  const [kept, lost] = [await enrol(group, 'ada'), await enrol(group, 'ada')];
  await kept.send(`DELETE /v1/account/devices/${lost.id}`);
  const [invite] = await createInvites(group.store, ['eve']);
  for (const days of [0, 5]) {
    now += days * DAY_MS;
    for (const publicKey of [lost.publicKey, kept.publicKey].flatMap(spellingsOf)) {
      expect((await redeem(group, invite, { publicKey })).json.code).toBe('bad-request');
    }
  }
  expect((await redeem(group, invite)).status).toBe(201);
});

test('an upgrade gives stored keys one spelling, and drops a device that had copied one', async () => {
  const { transact, dialect } = closing(await openDatabase(await locate(), true));
  const [honest, odd, stolen] = [randomKey(), randomKey(), randomKey()].map(spellingsOf);
  const keys = { honest: honest[0], copy: honest[1], odd: odd[3], thief: stolen[1] };
  await transact(async (db) => {
    await applyMigrations(db, dialect, 0, 4);
    for (const [id, public_key] of Object.entries(keys)) {
      const row = { id, kind: 'kiosk', name: id, token_hash: id, created_at: 0, seen_at: 0 };
      await db
        .insertInto('devices')
        .values({ ...row, public_key })
        .execute();
    }
    await db.insertInto('revoked_keys').values({ public_key: stolen[2], expires_at: 1 }).execute();
    await applyMigrations(db, dialect, 4, 5);

    expect(
      await db.selectFrom('devices').select(['id', 'public_key']).orderBy('id').execute(),
    ).toEqual([
      { id: 'honest', public_key: honest[0] },
      { id: 'odd', public_key: odd[0] },
    ]);
    const revoked = await db.selectFrom('revoked_keys').select('public_key').execute();
    expect(revoked.map(({ public_key }) => public_key).sort()).toEqual(
      [honest[1], odd[3], ...stolen.slice(0, 3)].sort(),
    );
  }, 10_000);
});

test('adding and revoking devices cannot grow bundles without bound', async () => {
  let now = Date.now();
  const group = await startGroup('eve-bob', { now: () => now });
  const [eve, bob] = [await enrol(group, 'eve'), await enrol(group, 'bob')];
  const add = async () => redeem(group, (await eve.send('POST /v1/account/invites')).json.invite);
  let last;
  for (let round = 0; round < 40; round++) {
    last = (await add()).json;
    if (last.code) break;
    await eve.send(`DELETE /v1/account/devices/${last.device}`);
  }
  expect(last).toMatchObject({
    code: 'too-many-devices',
    message: expect.stringMatching(/in \d+ h/),
  });
  expect((await bob.bundle()).header.revoked).toHaveLength(32);

  now += 2 * DAY_MS;
  expect((await add()).status).toBe(201);
  expect((await bob.bundle()).header.revoked).toEqual([]);
});
