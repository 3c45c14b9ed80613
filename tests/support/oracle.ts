// What a result should be, by plain breadth-first search. It shares no code with the product.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

/** Each person's neighbours, from pairs of IDs. */
export function adjacencyOf(pairs) {
  const graph = new Map();
  for (const [a, b] of pairs) {
    for (const id of [a, b]) if (!graph.has(id)) graph.set(id, new Set());
    if (a === b) continue;
    graph.get(a).add(b);
    graph.get(b).add(a);
  }
  return graph;
}

/** Reads an edge list of whole numbers, gzipped or not. */
export function readAdjacency(path) {
  const bytes = readFileSync(path);
  const text = String(path.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  return adjacencyOf([...text.matchAll(/^(\d+)[ ,](\d+)/gm)].map(([, a, b]) => [a, b]));
}

export function distancesFrom(graph, start) {
  const distances = new Map([[start, 0]]);
  for (const [id, distance] of distances) {
    for (const next of graph.get(id)) if (!distances.has(next)) distances.set(next, distance + 1);
  }
  return distances;
}

/** What `me` should learn of `peer`, given each one's `distancesFrom`. `common` is sorted. */
export function expectedFrom(mine, theirs, peer, maxLength) {
  const length = mine.get(peer);
  if (length === undefined || length > maxLength) return { length: null, common: [], via: 0 };
  if (length === 0) return { length, common: [], via: 0 };
  const [near, far] = length <= 2 ? [1, 1] : [Math.floor(length / 2), Math.ceil(length / 2)];
  const between = [];
  for (const [id, distance] of mine) {
    if (distance > near) break;
    if (distance === near && theirs.get(id) === far) between.push(id);
  }
  return { length, common: length <= 2 ? between.sort() : [], via: between.length };
}

export function expectedResult(graph, me, peer, maxLength = 4) {
  return expectedFrom(distancesFrom(graph, me), distancesFrom(graph, peer), peer, maxLength);
}
