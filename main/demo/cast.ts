import { SoPaLError } from '../../protocol/errors.js';
import type { Graph } from '../../server/graph/graph.js';

const PEERS = 11;
/** How many people the search for a good "me" may visit in all. */
const SEARCH_BUDGET = 50_000_000;

/** Others by their length from `me`, and lastly some with no path. Empty groups are left out. */
function groupsAround(graph: Graph, size: number, me: number, maxLength: number): Int32Array[] {
  const { people, ends } = graph.layers(me, maxLength)!;
  const groups = ends.slice(1).map((end, i) => people.subarray(ends[i], end));
  const reached = new Uint8Array(size);
  for (const person of people) reached[person] = 1;
  const beyond: number[] = [];
  for (let at = reached.indexOf(0); at >= 0 && beyond.length < 2; at = reached.indexOf(0, at + 1)) {
    beyond.push(at);
  }
  return [...groups, Int32Array.from(beyond)].filter((group) => group.length > 0);
}

/**
 * Picks "me", first in the result, and about a dozen others, so that every length and no path
 * occur if the graph allows. People are numbered from 0 to below `size`.
 * @throws {SoPaLError} `too-few-people`.
 */
export function pickCast(graph: Graph, size: number, maxLength: number): number[] {
  if (size < 2)
    throw new SoPaLError('too-few-people', 'the demo needs a file with two people or more');
  // Someone with a handful of ties makes a better picture than a hub or a leaf.
  const oddness = (person: number): number => Math.abs(graph.neighbours(person).length - 6);
  const candidates = Array.from({ length: size }, (_, person) => person)
    .sort((a, b) => oddness(a) - oddness(b))
    .slice(0, Math.ceil(SEARCH_BUDGET / size));
  let best = { me: 0, groups: [] as Int32Array[] };
  for (const me of candidates) {
    const groups = groupsAround(graph, size, me, maxLength);
    if (groups.length > best.groups.length) best = { me, groups };
    if (groups.length > maxLength) break;
  }

  const peers: number[] = [];
  for (let round = 0; round < PEERS; round++) {
    // Going from both ends of a group in turn gives people who are less alike.
    const index = round % 2 === 0 ? round / 2 : -(round + 1) / 2;
    for (const group of best.groups) if (round < group.length) peers.push(group.at(index)!);
  }
  return [best.me, ...peers.slice(0, Math.max(PEERS, best.groups.length))];
}
