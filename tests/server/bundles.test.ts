import { describe, expect, test, vi } from 'vitest';
import { addPerson } from '../../server/group/identifiers.js';
import { updateSettings } from '../../server/group/settings.js';
import { addTies, startGroup } from '../support/group.js';
import { enrol, randomKey, send, tieIds } from '../support/http.js';

const DAY = 24 * 3600 * 1000;

/** The capabilities of a degree in the bundle's first or second epoch, in hex. */
function held(bundle, degree, which = 0) {
  const { items, size } = bundle.set(bundle.header.epochs[which].start, degree);
  return items.toString('hex', 0, 16 * size).match(/.{32}/g);
}

const upload = (device, renew) =>
  device.send('PUT /v1/apps/capabilities', { body: { seed: randomKey(), renew } });

describe.each(['capabilities', 'signed-sets'])('a conditional GET of %s', (app) => {
  test('gets 304 until something within reach changes', async () => {
    let now = Date.now();
    const group = await startGroup('ada-bob bob-cy cy-dee dee-eve', { now: () => now });
    const [ada, cy] = [await enrol(group, 'ada'), await enrol(group, 'cy')];
    let etag = '';
    const status = async () => {
      const reply = await ada.send(`GET /v1/apps/${app}`, { headers: { 'if-none-match': etag } });
      etag = reply.headers.etag;
      expect(reply.bytes.length === 0).toBe(reply.status === 304);
      return reply.status;
    };
    expect([await status(), await status()]).toEqual([200, 304]);
    await addTies(group.store, 'cy-eve');
    expect(await status()).toBe(304);
    for (const change of [
      () => addTies(group.store, 'bob-eve'),
      () => addTies(group.store, 'ada-cy'),
      () => upload(cy, true),
      () => group.store.write((writer) => updateSettings(writer, { maxLength: 6 })),
      () => (now += DAY),
    ]) {
      await change();
      expect([await status(), await status()]).toEqual([200, 304]);
    }
  });
});

test('a new name reaches the bundle', async () => {
  const group = await startGroup('ada-bob');
  const ada = await enrol(group, 'ada');
  expect((await ada.bundle()).header.ties).toEqual([{ id: 'bob', name: 'bob' }]);
  await group.store.write((writer) => addPerson(writer, 'bob', 'Robert'));
  expect((await ada.bundle()).header.ties).toEqual([{ id: 'bob', name: 'Robert' }]);
});

test('a first seed waits for an epoch not yet issued, and a renewal applies at once', async () => {
  let now = Date.now();
  const group = await startGroup('ada-bob', { now: () => now });
  const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
  const bobs = async (which) => held(await ada.bundle(), 0, which)[1];
  const before = [await bobs(0), await bobs(1)];
  now += DAY;
  const third = await bobs(1);
  now -= DAY;

  await upload(bob, false);
  expect([await bobs(0), await bobs(1)]).toEqual(before);
  now += DAY;
  const seeded = await bobs(1);
  expect([await bobs(0), seeded === third]).toEqual([before[1], false]);
  await upload(bob, false);
  expect(await bobs(1)).toBe(seeded);

  await upload(bob, true);
  expect(await bobs(0)).not.toBe(before[1]);
  expect(await bobs(0)).toBe(held(await bob.bundle(), 0)[0]);
});

test('past degree 0, each download has the same sets in another order', async () => {
  const star = Array.from({ length: 30 }, (_, i) => `ada-n${i} n${i}-f${i}`).join(' ');
  const ada = await enrol(await startGroup(star), 'ada');
  const [one, other] = [held(await ada.bundle(), 1), held(await ada.bundle(), 1)];
  for (const [from, to] of [
    [0, 31],
    [31, 61],
  ]) {
    expect(one.slice(from, to)).not.toEqual(other.slice(from, to));
    expect(one.slice(from, to).sort()).toEqual(other.slice(from, to).sort());
  }
  expect(new Set(one).size).toBe(61);
});

test("downloads go on across an epoch's end, and each is whole", async () => {
  const end = Math.ceil(Date.now() / DAY) * DAY;
  let now = end - 60;
  const ada = await enrol(await startGroup('ada-bob bob-cy', { now: () => now }), 'ada');
  const next = held(await ada.bundle(), 1, 1).sort();
  const bundles = await Promise.all(
    Array.from({ length: 4 }, async () => {
      const own = [];
      for (; now < end + 60; now += 5) own.push(await ada.bundle());
      return own;
    }),
  );
  const places = bundles.flat().map((bundle) => {
    const which = bundle.header.epochs.findIndex(({ start }) => 1000 * start === end);
    expect(held(bundle, 1, which).sort()).toEqual(next);
    return which;
  });
  expect(new Set(places)).toEqual(new Set([0, 1]));
});

describe('following changes', () => {
  test('a tie changes the graph in place', async () => {
    const group = await startGroup('ada-bob');
    const ada = await enrol(group, 'ada');
    const { graph } = group.context.replica;
    await addTies(group.store, 'ada-cy');
    expect(tieIds(await ada.bundle())).toEqual(['bob', 'cy']);
    expect(group.context.replica.graph).toBe(graph);
  });

  test('a second instance has every write at once, and follows unasked', async () => {
    const one = await startGroup('ada-bob');
    const other = await startGroup('', { dataDir: one.dataDir });
    const [ada, lost] = [await enrol(one, 'ada'), await enrol(one, 'ada')];
    expect(held(await lost.bundle(other), 0)).toEqual(held(await ada.bundle(one), 0));
    await ada.send(`DELETE /v1/account/devices/${lost.id}`);
    expect((await send(other, 'GET /v1/apps/capabilities', { token: lost.token })).status).toBe(
      401,
    );
    await addTies(one.store, 'ada-cy');
    await expect.poll(() => other.context.replica.graph.tieCount, { timeout: 20_000 }).toBe(2);
  });

  test('an instance that the log has left behind reads everything again', async () => {
    const group = await startGroup('ada-bob');
    const [ada, bob] = [await enrol(group, 'ada'), await enrol(group, 'bob')];
    await bob.send('PUT /v1/apps/cards', { body: { desk: '7', phone: '', workingOn: '' } });
    expect((await ada.send('GET /v1/apps/cards')).json.ties).toHaveLength(1);
    await group.store.write(async ({ db }) => {
      await db.deleteFrom('items').execute();
      await db.updateTable('people').set({ name: 'Robert' }).where('id', '=', 'bob').execute();
      await db.insertInto('changes').values({ seq: 1000, list: '[]' }).execute();
    });
    expect((await ada.bundle()).header.ties).toEqual([{ id: 'bob', name: 'Robert' }]);
    expect((await ada.send('GET /v1/apps/cards')).json.ties).toEqual([]);
  });

  /** Makes each reading of the graph wait, once it has its ties, until `release` is called. */
  function holdReloads(group) {
    const { read } = group.store;
    const select = read.selectFrom.bind(read);
    const { promise, release } = gate();
    const spy = vi
      .spyOn(read, 'selectFrom')
      .mockImplementation((table) =>
        table === 'removed_ties'
          ? { selectAll: () => ({ execute: () => promise.then(() => []) }) }
          : select(table),
      );
    return { release, held: () => spy.mock.calls.some(([table]) => table === 'removed_ties') };
  }

  function gate() {
    let release;
    const promise = new Promise((resolve) => {
      release = resolve;
    });
    return { promise, release };
  }

  const importing = (group, ties) =>
    group.store.write(async (writer) => {
      for (const [a, b] of ties) {
        const ends = [await addPerson(writer, a), await addPerson(writer, b)].sort((x, y) => x - y);
        await writer.db.insertInto('ties').values({ a: ends[0], b: ends[1], source: 1 }).execute();
      }
      writer.changes.push({ kind: 'everything' });
    });

  test.each(['a tie', 'a large import'])(
    'bundles are fresh during a reload, and %s made meanwhile is kept',
    async (kind) => {
      const group = await startGroup('ada-bob');
      const ada = await enrol(group, 'ada');
      const { replica } = group.context;
      const reloads = holdReloads(group);
      await importing(group, [
        ['ada', 'cy'],
        ['cy', 'dee'],
      ]);
      expect(tieIds(await ada.bundle())).toEqual(['bob', 'cy']);
      await expect.poll(reloads.held, { timeout: 20_000 }).toBe(true);
      await (kind === 'a tie'
        ? addTies(group.store, 'ada-eve')
        : importing(group, [['ada', 'eve']]));
      const during = await ada.send('GET /v1/apps/capabilities');
      expect(replica.reloading).toBe(true);

      reloads.release();
      await replica.catchUp();
      expect([replica.reloading, replica.graph.tieCount]).toEqual([false, 4]);
      expect(tieIds(await ada.bundle())).toEqual(['bob', 'cy', 'eve']);
      expect((await ada.send('GET /v1/apps/capabilities')).headers.etag).toBe(during.headers.etag);
    },
  );

  test('downloads go on during a long write, and see none of it', async () => {
    const group = await startGroup('ada-bob');
    const ada = await enrol(group, 'ada');
    const [begun, ending] = [gate(), gate()];
    const write = group.store.write(async ({ db, changes }) => {
      await db.deleteFrom('ties').execute();
      changes.push({ kind: 'everything' });
      begun.release();
      await ending.promise;
    });
    await begun.promise;
    expect(tieIds(await ada.bundle())).toEqual(['bob']);
    ending.release();
    await write;
    expect(tieIds(await ada.bundle())).toEqual([]);
  });
});
