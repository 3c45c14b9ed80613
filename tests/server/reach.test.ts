import { expect, test, vi } from 'vitest';
import { Graph } from '../../server/graph/graph.js';
import { readSettings, updateSettings } from '../../server/group/settings.js';
import { presentOutlook } from '../../server/reach/outlook.js';
import { fittingLength, survey } from '../../server/reach/survey.js';
import { discover, joinAs } from '../support/clients.js';
import { addTies, startGroup } from '../support/group.js';
import { enrol } from '../support/http.js';
import { adjacencyOf, distancesFrom } from '../support/oracle.js';
import { orgChart } from '../support/org-chart.js';

const line = (ties) => Array.from({ length: ties }, (_, i) => [`p${i}`, `p${i + 1}`]);
const choose = (group, maxLength) =>
  group.store.write((writer) => updateSettings(writer, { maxLength }));
const reachOf = async (group) => (await readSettings(group.store.read)).maxLength;

/** The share of all pairs that lie within `length`. */
function shareWithin(ties, length) {
  const graph = adjacencyOf(ties);
  const found = [...graph.keys()]
    .flatMap((id) => [...distancesFrom(graph, id).values()])
    .filter((distance) => distance > 0 && distance <= length);
  return found.length / (graph.size * (graph.size - 1));
}

test('every length up to 16 is found, and 17 is not', async () => {
  const group = await startGroup(line(17), { maxLength: 16 });
  const first = await joinAs(group, 'p0');
  const lengths = [];
  for (const far of [8, 9, 12, 15, 16, 17]) {
    lengths.push(discover(first, await joinAs(group, `p${far}`)).map(({ length }) => length));
  }
  expect(lengths).toEqual([8, 9, 12, 15, 16, null].map((length) => [length, length]));
});

test('a device that does not say how far it can read gets at most 8', async () => {
  const group = await startGroup(line(17), { maxLength: 16 });
  const { header } = await (await enrol(group, 'p0')).bundle();
  expect([header.group.maxLength, header.sizes.length]).toEqual([8, 4]);
});

test('auto is the shortest length that finds 99% of pairs, and the outlook gives the true share', async () => {
  const ties = orgChart(200);
  const group = await startGroup(ties);
  const before = await presentOutlook(group.context);
  expect(before).toMatchObject({ reach: 4, step: 'auto' });
  expect(before.share).toBeCloseTo(shareWithin(ties, 4), 6);
  await choose(group, 'auto');
  const { reach, step, share } = await presentOutlook(group.context);
  expect([shareWithin(ties, reach - 2) < 0.99, share >= 0.99, step]).toEqual([true, true, null]);
  expect(share).toBeCloseTo(shareWithin(ties, reach), 6);
});

test.each([
  ['a-b b-c d e', '40% of people have no tie'],
  ['a-b b-c d-e', 'fall into parts'],
])('the outlook for %s says why more ties would help', async (ties, why) => {
  const { step, lines } = await presentOutlook((await startGroup(ties)).context);
  expect([step, lines[1]]).toEqual(['ties', expect.stringContaining(why)]);
});

test('auto follows ties that come one by one, and a chosen number stays', async () => {
  const group = await startGroup(line(3), { maxLength: 'auto' });
  expect(await reachOf(group)).toBe(4);
  await addTies(group.store, line(10));
  await vi.waitFor(async () => expect(await reachOf(group)).toBe(10), 30_000);
  await choose(group, 6);
  expect(await readSettings(group.store.read)).toMatchObject({ maxLength: 6, autoLength: false });
});

test('auto does not go back and forth on a graph at the line', async () => {
  // Tails of two ties on a hub are 4 apart. Each tail of three is further from the others.
  const lengths = [];
  for (const long of [0, 6, 2, 1, 2, 1, 0]) {
    const tails = Array.from({ length: 100 }, (_, i) => [
      [0, 1 + i],
      [1 + i, 101 + i],
    ]).flat();
    const ends = Array.from({ length: long }, (_, i) => [101 + i, 201 + i]);
    const people = [...Array(201 + long).keys()];
    const found = await survey(Graph.fromPairs(people.length, [...tails, ...ends]), people);
    lengths.push([fittingLength(found), fittingLength(found, lengths.at(-1)?.[1])]);
  }
  expect(lengths.map(([fresh]) => fresh)).toEqual([4, 6, 4, 4, 4, 4, 4]);
  expect(lengths.map(([, kept]) => kept)).toEqual([4, 6, 6, 4, 4, 4, 4]);
});

test('auto stops short of a typical bundle of 2 MB', async () => {
  // From the end of one of these tails, the third step takes in 70,000 people.
  const tails = Array.from({ length: 70_000 }, (_, i) => [
    [0, 1 + i],
    [1 + i, 70_001 + i],
  ]).flat();
  const further = Array.from({ length: 20_000 }, (_, i) => [70_001 + i, 140_001 + i]);
  const people = [...Array(160_001).keys()];
  const found = await survey(Graph.fromPairs(people.length, [...tails, ...further]), people);
  expect([found.prospects[1].ofLinked < 0.99, fittingLength(found)]).toEqual([true, 4]);
});
