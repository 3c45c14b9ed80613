import { expect, test } from 'vitest';
import { Bundle } from '../../protocol/bundle.js';
import { seededRandom } from '../../server/coverage/random.js';
import { revokeDevices } from '../../server/group/devices.js';
import { erasePerson } from '../../server/group/erasure.js';
import { addPerson } from '../../server/group/identifiers.js';
import { updateSettings } from '../../server/group/settings.js';
import { BY_OPERATOR, reinstate, suspend } from '../../server/group/suspension.js';
import { removeTie, tieOf } from '../../server/group/ties.js';
import { addTies, startGroup } from '../support/group.js';
import { enrol, randomKey, send } from '../support/http.js';

const HOUR = 3_600_000;
const headers = { 'social-pal-longest': '16' };

/** All that a device would have after downloading everything, with each set in a fixed order. */
async function contents(server, token) {
  const get = (path) => send(server, `GET /v1/${path}`, { token, headers });
  const bundle = new Bundle((await get('apps/capabilities')).bytes);
  const { credential: _, ...header } = bundle.header;
  const sets = header.epochs.flatMap(({ start }) =>
    header.sizes.map(({ near }, degree) => {
      const { items, size } = bundle.set(start, degree);
      const all = items.toString('hex', 0, 16 * size).match(/.{32}/g);
      return [all.slice(0, near).sort(), all.slice(near).sort()];
    }),
  );
  return { header, sets, cards: (await get('apps/cards')).json };
}

test.each([1, 2, 3, 4])(
  'the news is the same exactly when a download would be (seed %i)',
  async (seed) => {
    let now = Date.UTC(2030, 0, 1);
    const options = { now: () => now };
    const size = 40;
    const ring = Array.from({ length: size }, (_, i) => [`p${i}`, `p${(i + 1) % size}`]);
    const group = await startGroup(ring, options);
    const { dataDir, databaseUrl } = group;
    const servers = [group, await startGroup('', { ...options, dataDir, databaseUrl })];
    const random = seededRandom('news', seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const watchers = [await enrol(group, 'p0'), await enrol(group, 'p20')];
    const others = [...Array(size).keys()].filter((i) => i % 20 > 0);
    const members = await Promise.all([1, 3, 10, 22].map((i) => enrol(group, `p${i}`)));
    const write = (action) => pick(servers).store.write(action);
    const person = (writer, i = pick(others), name) => addPerson(writer, `p${i}`, name);
    const changes = [
      () => addTies(group.store, [[`p${pick(others)}`, `p${pick([0, ...others])}`]]),
      () => addTies(group.store, [[`p${pick(others)}`, randomKey()]]),
      (i = pick(others)) =>
        write(async (w) =>
          removeTie(w, tieOf(await person(w, i), await person(w, (i + 1) % size))),
        ),
      () => write((w) => person(w, pick(others), randomKey())),
      () => write(async (w) => suspend(w, [await person(w)], BY_OPERATOR)),
      () => write((w) => reinstate(w, others, 'operator')),
      () => write(async (w) => erasePerson(w, await person(w), false)),
      () =>
        write((w) =>
          updateSettings(w, pick([{ maxLength: pick([2, 4, 6]) }, { name: randomKey() }])),
        ),
      async () => {
        const { id } = await enrol(group, 'p0');
        await write((w) => revokeDevices(w, [id]));
      },
      () => pick(members).send('PUT /v1/apps/cards', { body: { desk: randomKey().slice(0, 9) } }),
      () =>
        pick(members).send('PUT /v1/apps/capabilities', {
          body: { seed: randomKey(), renew: random() < 0.5 },
        }),
      () => (now += 9 * HOUR),
    ];
    const last = [];
    const answers = { same: 0, changed: 0 };
    for (let step = 0; step < 60; step++) {
      await pick(changes)();
      for (const [i, { token }] of watchers.entries()) {
        const { etags } = (await send(pick(servers), 'GET /v1/news', { token, headers })).json;
        const held = await contents(pick(servers), token);
        if (last[i]) {
          const same = JSON.stringify(etags) === JSON.stringify(last[i].etags);
          if (same) expect(held, `step ${step}`).toEqual(last[i].held);
          else expect(held, `step ${step}`).not.toEqual(last[i].held);
          answers[same ? 'same' : 'changed']++;
        }
        last[i] = { etags, held };
      }
    }
    expect(Math.min(answers.same, answers.changed)).toBeGreaterThanOrEqual(20);
  },
);
