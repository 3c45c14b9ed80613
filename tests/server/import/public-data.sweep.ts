// Real org charts and proceedings, against readings that share no code with the product.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../server/coverage/random.js';
import { listTies } from '../../../server/group/ties.js';
import { importFile } from '../../../server/import/import-file.js';
import { allBadges } from '../../../server/kiosks/badges.js';
import { read, refusal, tie } from '../../formats/read.js';
import { discover, joinAs } from '../../support/clients.js';
import { saved } from '../../support/files.js';
import { startGroup } from '../../support/group.js';
import { needData } from '../../support/needs.js';
import { adjacencyOf, distancesFrom } from '../../support/oracle.js';
import { newGroup } from './group.js';

/** Every cell is quoted. A row goes by its address if that is its alone, and else by its post. */
function readOrganogram(path) {
  const lines = readFileSync(path, 'utf8').trim().split(/\r?\n/).slice(1);
  const rows = lines.map((line) => JSON.parse(`[${line}]`));
  const isOwn = (email) => email.includes('@') && rows.filter((row) => row[7] === email).length < 2;
  const posts = rows.map(({ 0: post, 7: email, 8: above }) => ({
    id: isOwn(email) ? email : post,
    post,
    above,
  }));
  const isTied = (one, other) =>
    one.above === other.post || (one.above === other.above && one.above !== 'XX');
  const ties = posts.flatMap((one) =>
    posts.filter((it) => it !== one && isTied(one, it)).map(({ id }) => tie(one.id, id)),
  );
  return { ids: posts.map(({ id }) => id), ties: [...new Set(ties)].sort() };
}

/** The share of all pairs of `ids` that are linked, and that are within the group's reach. */
async function sharesAmong(group, ids) {
  const graph = adjacencyOf([...(await listTies(group.store.read)), ...ids.map((id) => [id, id])]);
  const random = seededRandom('public data');
  const sample = new Set();
  while (sample.size < 30) sample.add(ids[Math.floor(random() * ids.length)]);
  const devices = new Map();
  let reach;
  // Real bundles, for a sample, must find just what a search within the reach does.
  for (const id of sample) {
    const [device, distances] = [await joinAs(group, id), distancesFrom(graph, id)];
    reach = device.status.group.maxLength;
    for (const [other, theirs] of devices) {
      const length = distances.get(other);
      expect(discover(device, theirs)[0].length).toBe(length <= reach ? length : null);
    }
    devices.set(id, device);
  }
  const lengths = ids.flatMap((id, at) => {
    const distances = distancesFrom(graph, id);
    return ids.slice(0, at).map((other) => distances.get(other));
  });
  const share = (most) => lengths.filter((length) => length <= most).length / lengths.length;
  return { reach, linked: share(Number.POSITIVE_INFINITY), found: share(reach) };
}

test.for([
  ['hmrc-2011.csv', 8, 1],
  ['mod-2016.csv', 6, 0.14],
])(
  '%s needs no options, and 99 linked pairs in 100 get their length',
  async ([name, reach, linked], context) => {
    const path = needData(context, `org-charts/${name}`);
    const { ids, ties } = readOrganogram(path);
    const group = await startGroup('', { maxLength: 'auto' });
    expect(await importFile(group.store, path)).toMatchObject({ people: ids.length, skipped: 0 });
    expect((await listTies(group.store.read)).map((pair) => tie(...pair)).sort()).toEqual(ties);
    const shares = await sharesAmong(group, ids);
    expect(shares).toMatchObject({ reach, linked: expect.closeTo(linked) });
    expect(shares.found / shares.linked).toBeGreaterThanOrEqual(0.99);
  },
);

/** An attendee list of a year's authors: each first and last name once, as a form would have it. */
function attendeesOf(bibliography, year) {
  const names = new Map();
  for (const entry of bibliography.split(/^@/m)) {
    if (!new RegExp(`^\\s*year\\s*=\\s*\\W?${year}`, 'im').test(entry)) continue;
    for (const author of /^\s*author\s*=\s*\{(.*)\}/im.exec(entry)[1].split(' and ')) {
      const words = author.split(',').reverse().join(' ').trim().split(/\s+/);
      names.set(`${words[0]} ${words.at(-1)}`.toLowerCase(), words.join(' '));
    }
  }
  const rows = [...names.values()].map((name, at) => `"${name}",a${at}@example.org\n`);
  return `Name,Email\n${rows.join('')}`;
}

test("37% of pairs of NIME's authors of 2026 get a length, whichever file is first", async (context) => {
  const path = needData(context, 'bibliographies/nime-papers.bib.gz');
  const list = saved(attendeesOf(String(gunzipSync(readFileSync(path))), 2026), 'list.csv');
  const [group, reversed] = [await startGroup('', { maxLength: 'auto' }), await newGroup()];
  const { people } = await importFile(group.store, list);
  expect(await importFile(group.store, path)).toMatchObject({ people: 3382, ties: 6412 });
  for (const file of [path, list]) await importFile(reversed.store, file);
  expect(await listTies(reversed.store.read)).toEqual(await listTies(group.store.read));
  const ids = (await allBadges(group.store)).map(({ id }) => id);
  expect(ids).toHaveLength(people);
  const shares = await sharesAmong(group, ids);
  expect(shares).toEqual({ reach: 10, linked: expect.closeTo(0.37), found: expect.closeTo(0.37) });
});

test('each file that version 0.1 misread has its right answer', async (context) => {
  const bytesOf = (name) => readFileSync(needData(context, `misread/${name}`));
  for (const expected of JSON.parse(bytesOf('expected.json'))) {
    const { file, people, ids, names, ties, note } = expected;
    if (expected.refusal) {
      const message = await refusal(bytesOf(file));
      for (const part of expected.refusal.replace('that ', '').split(/,? and /))
        expect(message, file).toContain(part);
      continue;
    }
    const found = await read(bytesOf(file));
    if (note) expect(found.notes.join(), file).toContain(note.replace('that ', ''));
    if (people) expect(Object.keys(found.people), file).toHaveLength(people);
    if (ids) expect(Object.keys(found.people), file).toEqual(ids);
    if (names) expect(Object.values(found.people), file).toEqual(names);
    if (ties) expect(found.ties, file).toEqual(ties.map((pair) => tie(...pair)).sort());
  }
});
