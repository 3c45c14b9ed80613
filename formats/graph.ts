import { addAuthors } from './authors.js';
import { readPeopleFile } from './people-file.js';

/** People numbered from 0, in the order in which the file first names them. */
export interface Graph {
  ids: string[];
  names: (string | null)[];
  /** Distinct undirected pairs of those numbers, flat and sorted, the smaller number first. */
  edges: Uint32Array;
}

/** The people and ties in an operator's file of any kind. It throws as `readPeopleFile` does. */
export async function readGraph(path: string): Promise<Graph> {
  const file = await readPeopleFile(path);
  addAuthors(file.people);
  const { ids, names } = file.people;
  const { starts, others } = await file.people.distinctTies();
  const edges = new Uint32Array(others.length * 2);
  for (let a = 0, at = 0; at < others.length; at++) {
    while (starts[a + 1]! <= at) a++;
    edges[at * 2] = a;
    edges[at * 2 + 1] = others[at]!;
  }
  return {
    ids: Array.from({ length: ids.length }, (_, person) => ids.at(person)),
    names: Array.from({ length: ids.length }, (_, person) => names.at(person)),
    edges,
  };
}
