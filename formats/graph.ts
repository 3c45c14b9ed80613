import { decodeLines } from './decode.js';
import { openDelimited } from './delimited.js';
import { badRow, Findings } from './findings.js';
import { personId } from './identifiers.js';
import { openInput, readChunks, reading } from './input.js';
import { PairList, pairBatches } from './pairs.js';
import { TextSet } from './text-list.js';

/** People numbered from 0, in the order in which the file first names them. */
export interface Graph {
  ids: string[];
  names: (string | null)[];
  /** Distinct undirected pairs of those numbers, flat and sorted, the smaller number first. */
  edges: Uint32Array;
}

/** The people and ties in an operator's file of any kind. */
export function readGraph(path: string): Promise<Graph> {
  return reading(path, async () => {
    const input = await openInput(path, 2 ** 31);
    const table = await openDelimited(decodeLines(readChunks(input), new Findings()));
    const people = new TextSet();
    const pairs = new PairList();
    for await (const { first, rows } of table.rows(true)) {
      for (const [at, row] of rows.entries()) {
        const [a, b] = row.length === 1 ? row[0]!.trim().split(/\s+/) : row;
        if (!a && !b) continue;
        if (!a || !b) throw badRow(first + at, 'names one person, and a tie needs two');
        if (people.length === 0 && /^(a|source|from|(id|node)_?1)$/i.test(a)) continue;
        const [one, other] = [people.push(personId(a)), people.push(personId(b))];
        if (one !== other) pairs.add(one, other);
      }
    }
    const [edges = new Uint32Array()] = pairBatches(await pairs.sort(people.length), 2 ** 31);
    const ids = Array.from({ length: people.length }, (_, index) => people.at(index));
    return { ids, names: ids.map(() => null), edges };
  });
}
